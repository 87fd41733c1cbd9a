using System.Runtime.CompilerServices;
using PdSim.Analysis.Framing;
using PdSim.Analysis.Running;
using PdSim.Engine;

namespace PdSim.Analysis.Probabilistic;

/// <summary>Evaluates every draw, and adds its totals and cycles to their summaries.</summary>
/// <param name="bytesForCycles">See <see cref="PsaAnalysis.BytesForCycles"/>.</param>
internal sealed class PsaReduction(AnalysisContext context, int iterations, bool withCycles, double bytesForCycles)
{
    private const int DrawsTogether = 32;
    private const long MostBytesWaiting = 16 << 20;

    private readonly MeasureSet measures = context.Measures;

    private int Cycles => context.Bound.Clock.Cycles;

    public async Task<DrawTable> RunAsync(
        StudyRunner runner,
        PsaParts parts,
        PsaAccumulator[] accumulators,
        CancellationToken cancellation
    )
    {
        var table = new DrawTable(context, iterations);
        var units =
            from iteration in Enumerable.Range(1, iterations)
            from replicate in Enumerable.Range(0, context.Replicates)
            select context
                .Scenarios.Select(scenario => new Evaluation(scenario, iteration, replicate)
                {
                    TotalsOnly = !withCycles && context.Request.Years is null,
                })
                .ToArray();
        var bytesOfACycle = accumulators.Sum(accumulator => accumulator.BytesOfACycle);
        var slice = (int)Math.Clamp(bytesForCycles / bytesOfACycle, 1, Cycles);
        for (var first = 1; first <= (withCycles ? Cycles : 1); first += slice)
        {
            var count = withCycles ? Math.Min(slice, Cycles - first + 1) : 0;
            Array.ForEach(accumulators, accumulator => accumulator.OpenCycles(count));
            var waiting = new List<Outcome[]>();
            await foreach (
                var (means, replicates) in IterationsAsync(
                    first == 1
                        ? context.EvaluateAsync(runner, units, cancellation)
                        : context.RecallAsync(runner, units, cancellation)
                )
            )
            {
                if (first == 1)
                {
                    var totals = Totals(means);
                    table.Add(means, totals);
                    parts.Add(means, totals);
                    Array.ForEach(accumulators, accumulator => accumulator.AddTotals(totals, replicates));
                    Array.ForEach(accumulators, accumulator => accumulator.AddNoise(means));
                }

                waiting.Add(means);
                if (
                    waiting.Count == DrawsTogether
                    || means.Sum(outcome => outcome.Bytes) * waiting.Count > MostBytesWaiting
                )
                {
                    AddCycles(accumulators, waiting, first, count);
                }
            }

            AddCycles(accumulators, waiting, first, count);

            Array.ForEach(accumulators, accumulator => accumulator.CloseCycles());
        }

        return table;
    }

    /// <summary>Takes several draws at once, so that a cycle's summaries are fetched from memory only once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCycles(PsaAccumulator[] accumulators, List<Outcome[]> draws, int first, int count)
    {
        double[][] figures = [.. context.Scenarios.Select(_ => new double[measures.Width])];
        for (var index = 0; index < count; index++)
        {
            foreach (var outcomes in draws)
            {
                for (var scenario = 0; scenario < outcomes.Length; scenario++)
                {
                    measures.ReadCycle(outcomes[scenario], first + index, figures[scenario]);
                }

                foreach (var accumulator in accumulators)
                {
                    accumulator.AddCycle(index, figures);
                }
            }
        }

        draws.Clear();
    }

    private double[][] Totals(Outcome[] outcomes) => Array.ConvertAll(outcomes, outcome => measures.Total(outcome));

    /// <summary>Each iteration's mean outcomes by scenario, and each replicate's totals if there are several.</summary>
    private async IAsyncEnumerable<(Outcome[] Means, List<double[][]> Replicates)> IterationsAsync(
        IAsyncEnumerable<Outcome[]> runs
    )
    {
        var sums = Array.Empty<Outcome>();
        var replicates = new List<double[][]>();
        await foreach (var run in runs)
        {
            if (context.Replicates == 1)
            {
                yield return (run, replicates);
                continue;
            }

            sums = replicates.Count == 0 ? run : [.. sums.Zip(run, (sum, more) => sum.Plus(more))];
            replicates.Add(Totals(run));
            if (replicates.Count == context.Replicates)
            {
                yield return (Array.ConvertAll(sums, sum => sum.DividedBy(context.Replicates)), replicates);
                replicates = [];
            }
        }
    }
}
