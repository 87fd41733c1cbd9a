using PdSim.Grains.Computing;

namespace PdSim.Grains.Placement;

/// <summary>Sends each job to the silo of this build that has the fewest jobs per thread.</summary>
internal sealed class LoadBalancer(SiloRegistry registry)
{
    /// <summary>A silo that has failed looks idle, and would draw all the work until it was declared dead.</summary>
    private static readonly TimeSpan Distrust = TimeSpan.FromSeconds(5);

    private readonly Lock gate = new();
    private readonly Dictionary<SiloAddress, int> loads = [];
    private readonly Dictionary<SiloAddress, DateTime> distrustedUntil = [];

    /// <param name="anywhere">Whether another silo than this may do it.</param>
    public Lease<SiloAddress> Choose(bool anywhere)
    {
        if (!anywhere)
        {
            return new Lease<SiloAddress>(registry.Self.Silo, () => { });
        }

        var peers = registry.Peers;
        var now = DateTime.UtcNow;
        lock (gate)
        {
            // Ties are broken at random, or every silo's small studies would meet on the same one.
            var silo = peers
                .Shuffle()
                .MinBy(peer =>
                    (
                        distrustedUntil.GetValueOrDefault(peer.Silo) > now,
                        (loads.GetValueOrDefault(peer.Silo) + 0.5) / peer.Threads
                    )
                )!
                .Silo;
            loads[silo] = loads.GetValueOrDefault(silo) + 1;
            return new Lease<SiloAddress>(silo, () => Unload(silo));
        }
    }

    public void NoteFailure(SiloAddress silo)
    {
        lock (gate)
        {
            foreach (var gone in distrustedUntil.Keys.Where(known => !registry.IsActive(known)).ToList())
            {
                distrustedUntil.Remove(gone);
            }

            distrustedUntil[silo] = DateTime.UtcNow + Distrust;
        }
    }

    private void Unload(SiloAddress silo)
    {
        lock (gate)
        {
            if (--loads[silo] == 0)
            {
                loads.Remove(silo);
            }
        }
    }
}
