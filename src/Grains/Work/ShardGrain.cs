using Orleans.Concurrency;
using Orleans.GrainDirectory;
using PdSim.Engine;
using PdSim.Grains.Abstractions;
using PdSim.Grains.Abstractions.Work;
using PdSim.Grains.Computing;
using PdSim.Grains.Placement;

namespace PdSim.Grains.Work;

/// <summary>Owns a block of people. It stores nothing: they can be simulated again from any tick's request.</summary>
[GrainType("shard")]
[PinnedPlacement]
[GrainDirectory(NoDirectory.Name)]
internal sealed class ShardGrain(SiloProfile profile, ModelCache modelCache, WorkerPool workers)
    : Grain,
        IShardGrain,
        IDisposable
{
    private Lease<ISimulation>? simulation;
    private ShardCursor? people;

    public async Task<Immutable<int[]>> TickAsync(WorkOrder order, int shard, int cycle)
    {
        try
        {
            order.Require(profile.Fingerprint);
            simulation ??= await modelCache.SimulationAsync(order);
            ArgumentOutOfRangeException.ThrowIfLessThan(cycle, 1);
            ArgumentOutOfRangeException.ThrowIfGreaterThan(cycle, simulation.Value.Cycles);
            var cursor = people ??= new ShardCursor(simulation.Value, shard);
            var counts = cursor.Find(cycle);
            while (counts is null)
            {
                counts = await workers.RunAsync(order.Study, () => cursor.Approach(cycle), CancellationToken.None);
            }

            if (cycle == simulation.Value.Cycles)
            {
                await ReleaseAsync();
            }

            return new(counts);
        }
        catch (Exception error) when (error is not RefusalException)
        {
            DeactivateOnIdle();
            throw RefusalException.From(error);
        }
    }

    public Task ReleaseAsync()
    {
        Dispose();
        DeactivateOnIdle();
        return Task.CompletedTask;
    }

    public void Dispose()
    {
        people?.Dispose();
        simulation?.Dispose();
        people = null;
        simulation = null;
    }
}
