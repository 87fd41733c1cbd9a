using PdSim.Grains.Abstractions;
using PdSim.Grains.Abstractions.Work;

namespace PdSim.Grains.Placement;

/// <summary>The active silos, with the build and the threads of each. A silo that joins is asked once.</summary>
internal sealed class SiloRegistry(
    IClusterMembershipService membership,
    ILocalSiloDetails local,
    SiloProfile profile,
    IGrainFactory grains
)
{
    private readonly Lock gate = new();
    private Dictionary<SiloAddress, Task<Member>> others = [];
    private ClusterMembershipSnapshot? seen;

    public Member Self { get; } = new(local.SiloAddress, profile.Fingerprint, profile.Threads);

    /// <summary>The silos of this silo's build, with this one first.</summary>
    public IReadOnlyList<Member> Peers => [Self, .. Known(Ask(), Self.Fingerprint)];

    public int PeerThreads => Peers.Sum(peer => peer.Threads);

    public bool IsActive(SiloAddress silo) =>
        silo.Equals(Self.Silo) || membership.CurrentSnapshot.GetSiloStatus(silo) == SiloStatus.Active;

    /// <summary>Waits a moment for the silos that have not yet described themselves.</summary>
    public async Task SettleAsync() =>
        await ((Task)Task.WhenAll(Ask())).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>Another silo, of the given build.</summary>
    public async Task<SiloAddress?> FindAsync(string fingerprint)
    {
        await SettleAsync().ConfigureAwait(false);
        return Known(Ask(), fingerprint).Shuffle().FirstOrDefault()?.Silo;
    }

    private static IEnumerable<Member> Known(IEnumerable<Task<Member>> answers, string fingerprint) =>
        answers
            .Where(answer => answer.IsCompletedSuccessfully)
            .Select(answer => answer.Result)
            .Where(member => member.Fingerprint == fingerprint);

    private Dictionary<SiloAddress, Task<Member>>.ValueCollection Ask()
    {
        lock (gate)
        {
            var snapshot = membership.CurrentSnapshot;
            if (snapshot != seen || others.Values.Any(answer => answer.IsFaulted))
            {
                seen = snapshot;
                others = snapshot
                    .Members.Keys.Where(silo => !silo.Equals(Self.Silo) && IsActive(silo))
                    .ToDictionary(
                        silo => silo,
                        silo =>
                            others.GetValueOrDefault(silo) is { IsFaulted: false } answer
                                ? answer
                                : Task.Run(() => DescribeAsync(silo))
                    );
            }

            return others.Values;
        }
    }

    private async Task<Member> DescribeAsync(SiloAddress silo)
    {
        try
        {
            return await grains
                .GetGrain<IMemberGrain>(Pinned.Key(silo, "member"))
                .DescribeAsync()
                .WaitAsync(Transient.ReplyTime);
        }
        catch (Exception error)
        {
            // The pause keeps a silo that is gone, but not yet declared dead, from being asked without end.
            await Task.Delay(TimeSpan.FromMilliseconds(500));
            throw new SiloUnavailableException($"silo {silo} does not answer", error);
        }
    }
}
