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
/// One iteration, or a batch of cheap ones. Exact work is solved here; individuals go to a scenario grain for each
/// evaluation.
/// </summary>
[GrainType("iteration")]
[PinnedPlacement]
[GrainDirectory(NoDirectory.Name)]
internal sealed class IterationGrain(
    SiloProfile profile,
    ModelCache modelCache,
    WorkerPool workers,
    Dispatcher dispatcher,
    ILogger<IterationGrain> log
) : JobGrain("iteration", profile, log), IIterationGrain
{
    private double[] shares = [0];

    protected override double Progress => shares.Average();

    protected override async Task<byte[]> RunAsync(WorkOrder order, Activity? span, CancellationToken cancellation)
    {
        var batch = Batch.FromBytes(order.Batch);
        span?.SetTag("pdsim.iteration", batch.Evaluations[0].Iteration)
            .SetTag("pdsim.evaluations", batch.Evaluations.Count);
        using var study = await modelCache.StudyAsync(order.Study, order.Request, cancellation);
        var outcomes = !study.Value.Study.NeedsShards
            ? await workers.RunAsync(order.Study, () => study.Value.Solve(batch, cancellation), cancellation)
            : await FanOutAsync(order, batch, cancellation);
        Telemetry.Evaluations.Add(batch.Evaluations.Count);
        return outcomes;
    }

    private static byte[] Join(List<byte[]> outcomes)
    {
        var whole = new byte[outcomes.Sum(outcome => outcome.Length)];
        var filled = 0;
        foreach (var outcome in outcomes)
        {
            outcome.CopyTo(whole, filled);
            filled += outcome.Length;
        }

        return whole;
    }

    /// <summary>Outcomes are taken in order, so the fault that is reported is always the first.</summary>
    private async Task<byte[]> FanOutAsync(WorkOrder order, Batch batch, CancellationToken cancellation)
    {
        shares = new double[batch.Evaluations.Count];
        var outcomes = new List<byte[]>();
        var bytes = 0L;
        var inFlight = new Queue<Task<byte[]>>();
        for (var next = 0; next < shares.Length || inFlight.Count > 0; )
        {
            if (next < shares.Length && inFlight.Count < 2 * workers.Threads)
            {
                inFlight.Enqueue(EvaluateAsync(next++));
            }
            else
            {
                outcomes.Add(await inFlight.Dequeue());
                if ((bytes += outcomes[^1].Length) > Array.MaxLength)
                {
                    throw new InputException(
                        "the outcomes of one iteration are over 2 GB; use fewer scenarios or --by strata"
                    );
                }
            }
        }

        return Join(outcomes);

        async Task<byte[]> EvaluateAsync(int index)
        {
            var one = batch with { Evaluations = [batch.Evaluations[index]] };
            var part = order with { Key = $"{order.Key}.{index}", Batch = one.ToBytes() };
            try
            {
                return await dispatcher.RunJobAsync<IScenarioGrain>(
                    part,
                    anywhere: false,
                    share => shares[index] = share,
                    cancellation
                );
            }
            catch (RefusalException refusal) when (refusal.Kind == Refusal.BadInput && one.Evaluations[0].MayFail)
            {
                return Outcome.Pack([Outcome.Failed(refusal.Problems)]);
            }
            finally
            {
                shares[index] = 1;
            }
        }
    }
}
