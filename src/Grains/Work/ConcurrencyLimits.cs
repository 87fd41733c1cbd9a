using PdSim.Grains.Computing;
using PdSim.Grains.Placement;

namespace PdSim.Grains.Work;

/// <summary>
/// Bounds the bound models and the people that this silo's coordinators keep in memory, however many studies are
/// running.
/// </summary>
/// <remarks>Two for each thread keep a worker busy while the other's messages travel.</remarks>
internal sealed class ConcurrencyLimits(SiloProfile profile, SiloRegistry registry)
{
    /// <summary>An evaluation may last minutes, so some places are kept for studies that arrive meanwhile.</summary>
    public FairGate Scenarios { get; } = new(() => 2 * profile.Threads, reserve: 16);

    public FairGate LocalShards { get; } = new(() => 2 * profile.Threads, reserve: profile.Threads);

    public FairGate SpreadShards { get; } = new(() => 2 * registry.PeerThreads, reserve: profile.Threads);
}
