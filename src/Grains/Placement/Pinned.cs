using Orleans.GrainDirectory;
using Orleans.Placement;
using Orleans.Runtime.Placement;

namespace PdSim.Grains.Placement;

/// <summary>
/// A work grain's key begins with its silo. Its caller chooses that, knowing each silo's build and load.
/// </summary>
internal static class Pinned
{
    public static string Key(SiloAddress silo, string rest) => $"{silo.ToParsableString()}/{rest}";

    public static SiloAddress SiloOf(string key) => SiloAddress.FromParsableString(key[..key.IndexOf('/')]);
}

[GenerateSerializer]
[Immutable]
[Alias("pinned")]
internal sealed class PinnedPlacement : PlacementStrategy;

[AttributeUsage(AttributeTargets.Class)]
internal sealed class PinnedPlacementAttribute() : PlacementAttribute(new PinnedPlacement());

internal sealed class PinnedDirector(SiloRegistry registry) : IPlacementDirector
{
    public Task<SiloAddress> OnAddActivation(
        PlacementStrategy strategy,
        PlacementTarget target,
        IPlacementContext context
    )
    {
        var silo = Pinned.SiloOf(target.GrainIdentity.Key.ToString()!);
        return registry.IsActive(silo)
            ? Task.FromResult(silo)
            : throw new SiloUnavailableException($"silo {silo} has left the cluster");
    }
}

/// <summary>
/// A key that names its silo needs no directory, whose entries would cost two calls to another silo for each shard.
/// </summary>
internal sealed class NoDirectory : IGrainDirectory
{
    public const string Name = "pinned";

    public Task<GrainAddress?> Register(GrainAddress address) => Task.FromResult<GrainAddress?>(address);

    public Task<GrainAddress?> Lookup(GrainId grainId) => Task.FromResult<GrainAddress?>(null);

    public Task Unregister(GrainAddress address) => Task.CompletedTask;

    public Task UnregisterSilos(List<SiloAddress> siloAddresses) => Task.CompletedTask;
}
