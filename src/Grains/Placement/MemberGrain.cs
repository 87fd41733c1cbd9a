using Orleans.GrainDirectory;
using PdSim.Grains.Abstractions.Work;

namespace PdSim.Grains.Placement;

[GrainType("member")]
[PinnedPlacement]
[GrainDirectory(NoDirectory.Name)]
internal sealed class MemberGrain(SiloProfile profile, ILocalSiloDetails silo) : Grain, IMemberGrain
{
    public Task<Member> DescribeAsync() =>
        Task.FromResult(new Member(silo.SiloAddress, profile.Fingerprint, profile.Threads));
}
