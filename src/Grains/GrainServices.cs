using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.Runtime.Hosting;

namespace PdSim.Grains;

internal static class GrainServices
{
    /// <summary>Adds what the grains need, except their <see cref="IStudyStore"/>.</summary>
    public static ISiloBuilder AddStudyGrains(this ISiloBuilder silo, SiloProfile profile)
    {
        silo.Services
            .AddSingleton(profile)
            .AddSingleton(_ => new Workers(profile.Threads))
            .AddSingleton<Workbench>()
            .AddSingleton<Roster>()
            .AddSingleton<Dispatcher>()
            .AddSingleton<Admission>()
            .AddPlacementDirector<PinnedPlacement, PinnedDirector>();
        return silo
            .AddGrainDirectory(NoDirectory.Name, (_, _) => new NoDirectory())

            // Work grains live for milliseconds, and a cache of the usual million addresses would fill with them.
            .Configure<GrainDirectoryOptions>(directory => directory.CacheSize = 4096)
            .Configure<GrainCollectionOptions>(collection => (collection.CollectionQuantum, collection.CollectionAge) = (TimeSpan.FromSeconds(15), TimeSpan.FromSeconds(45)));
    }
}
