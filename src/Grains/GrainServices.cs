using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.Runtime.Hosting;
using PdSim.Grains.Computing;
using PdSim.Grains.Placement;
using PdSim.Grains.Storage;
using PdSim.Grains.Work;

namespace PdSim.Grains;

internal static class GrainServices
{
    /// <summary>Adds what the grains need, except their <see cref="IStudyStore"/>.</summary>
    public static ISiloBuilder AddStudyGrains(this ISiloBuilder silo, SiloProfile profile)
    {
        silo.Services.AddSingleton(profile)
            .AddSingleton(_ => new WorkerPool(profile.Threads))
            .AddSingleton<ModelCache>()
            .AddSingleton<SiloRegistry>()
            .AddSingleton<Dispatcher>()
            .AddSingleton<ConcurrencyLimits>()
            .AddPlacementDirector<PinnedPlacement, PinnedDirector>();
        return silo.AddGrainDirectory(NoDirectory.Name, (_, _) => new NoDirectory())
            // Work grains live for milliseconds, and a cache of the usual million addresses would fill with them.
            .Configure<GrainDirectoryOptions>(directory => directory.CacheSize = 4096)
            .Configure<GrainCollectionOptions>(collection =>
                (collection.CollectionQuantum, collection.CollectionAge) = (
                    TimeSpan.FromSeconds(15),
                    TimeSpan.FromSeconds(45)
                )
            );
    }
}
