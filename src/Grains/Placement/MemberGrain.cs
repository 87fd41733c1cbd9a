using Orleans.GrainDirectory;

namespace PdSim.Grains;

[GrainType("member")]
[PinnedPlacement]
[GrainDirectory(NoDirectory.Name)]
internal sealed class MemberGrain(SiloProfile profile, ILocalSiloDetails silo) : Grain, IMemberGrain
{
    public Task<Member> DescribeAsync() => Task.FromResult(new Member(silo.SiloAddress, profile.Fingerprint, profile.Threads));
}
