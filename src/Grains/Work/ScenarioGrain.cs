using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Orleans.GrainDirectory;
using PdSim.Analysis.Running;
using PdSim.Engine;
using PdSim.Grains.Abstractions;
using PdSim.Grains.Abstractions.Work;
using PdSim.Grains.Computing;
using PdSim.Grains.Placement;

namespace PdSim.Grains.Work;

/// <summary>
/// The coordinator of one evaluation: it ticks a bounded wave of shards through the cycles and adds up their partial
/// results.
/// </summary>
[GrainType("scenario")]
[PinnedPlacement]
[GrainDirectory(NoDirectory.Name)]
internal sealed class ScenarioGrain(
    SiloProfile profile,
    ModelCache modelCache,
    WorkerPool workers,
    Dispatcher dispatcher,
    ConcurrencyLimits limits,
    ILogger<ScenarioGrain> log
) : JobGrain("scenario", profile, log), IScenarioGrain
{
    private long ticks = 1;
    private long ticksDone;

    protected override double Progress => (double)ticksDone / ticks;

    protected override async Task<byte[]> RunAsync(WorkOrder order, Activity? span, CancellationToken cancellation)
    {
        using var place = await limits.Scenarios.EnterAsync(order.Study, cancellation);
        using var bound = await modelCache.SimulationAsync(order, cancellation);
        var simulation = bound.Value;
        var evaluation = Batch.FromBytes(order.Batch).Evaluations[0];
        span?.SetTag("pdsim.scenario", evaluation.Scenario)
            .SetTag("pdsim.people", simulation.People)
            .SetTag("pdsim.shards", simulation.Shards);
        ticks = Math.Max(1, (long)simulation.Shards * simulation.Cycles);

        var sum = await SumAsync(
            order with
            {
                Spread = order.Spread && IsWorthSpreading(simulation),
            },
            simulation,
            cancellation
        );
        return await workers.RunAsync(
            order.Study,
            () => Outcome.Pack([evaluation.NamingFaults(sum.ToOutcome)]),
            cancellation
        );
    }

    /// <summary>
    /// A lone shard gains nothing by being far from its coordinator, and a tick's answer must fit in a message.
    /// </summary>
    private static bool IsWorthSpreading(ISimulation simulation) =>
        simulation.Shards > 1
        && Enumerable
            .Range(0, simulation.Shards)
            .All(shard => simulation.LongestPartial(shard) <= MessageSize.TickCounts);

    private async Task<IPartialSum> SumAsync(WorkOrder order, ISimulation simulation, CancellationToken cancellation)
    {
        var sum = simulation.NewSum();
        var (gate, threads) = order.Spread
            ? (limits.SpreadShards, dispatcher.Registry.PeerThreads)
            : (limits.LocalShards, workers.Threads);
        var wave = new ParallelOptions { MaxDegreeOfParallelism = 2 * threads, CancellationToken = cancellation };
        await Parallel.ForAsync(0, simulation.Shards, wave, async (shard, stop) =>
        {
            using var place = await gate.EnterAsync(order.Study, stop);
            await dispatcher.RunShardAsync(
                order,
                shard,
                simulation.Cycles,
                (cycle, words) => Add(shard, cycle, words),
                stop
            );
        });
        return sum;

        void Add(int shard, int cycle, int[] words)
        {
            sum.Add(shard, cycle, words);
            Interlocked.Increment(ref ticksDone);
        }
    }
}
