using System.Diagnostics;
using PdSim.Analysis;
using PdSim.Engine;
using PdSim.Engine.Markov.Exact;
using PdSim.Engine.Markov.Individuals;
using PdSim.Engine.Markov.Kernel;
using PdSim.Engine.Randomness;
using PdSim.Modeling.Files;

namespace PdSim.Bench;

/// <summary>Times the engine in this process, with no grains, beside the cost of its random numbers alone.</summary>
internal static class KernelParts
{
    public static void Run(BenchRig rig)
    {
        Console.WriteLine(
            "| Model | Exact, ms | Thresholds, ms | People, ms | Pricing, ms | Top bytes alone, ms | At 1%, "
                + "ms | Scalar twin, times slower |\n|---|---|---|---|---|---|---|---|"
        );
        foreach (
            var (name, scenario) in new[]
            {
                ("dementia-england", "pd-50"),
                ("dementia-adults-35", "pd-50"),
                ("dementia-seven-factor-corrected", "growth"),
            }
        )
        {
            var study = Study.Prepare(new RunRequest(ModelFiles.Load(name)));
            var solver = new Solver(study.Model, study.Options);
            var evaluation = new Evaluation(scenario, Iteration: 1);
            var random = new RandomSource(1, 0, 0);
            var moveThresholds = MoveThresholds.Of(solver.BindMarkov(new Evaluation(scenario)), default);
            var everyone = new MarkovSimulation(moveThresholds, random, 1, null);
            var sample = new MarkovSimulation(moveThresholds, random, 0.01, null);
            var counts = everyone.Count(moveThresholds.Kernels, default);
            double[] times =
            [
                Milliseconds(() => ExactSolver.Solve(solver.BindMarkov(evaluation), default)),
                Milliseconds(() => MoveThresholds.Of(solver.BindMarkov(evaluation), default)),
                Milliseconds(() => everyone.Count(moveThresholds.Kernels, default)),
                Milliseconds(() => counts.ToOutcome()),
                Milliseconds(() => DrawTopBytes(everyone)),
                Milliseconds(() =>
                    new MarkovSimulation(
                        MoveThresholds.Of(solver.BindMarkov(evaluation), default),
                        random,
                        0.01,
                        null
                    ).Run(default)
                ),
            ];
            var twin =
                Milliseconds(() =>
                    sample.Count(
                        [.. moveThresholds.Bound.BySex.Select(compiled => new ScalarKernel(compiled))],
                        default
                    )
                )
                * 100
                / times[2];
            Console.WriteLine(
                $"| {name} | "
                    + $"{string.Join(" | ", times.Select(time => time.ToString(time < 100 ? "0.0" : "0")))} | "
                    + $"{twin:0} |"
            );
        }
    }

    /// <summary>The quickest run in about a second, by which time the code is fully compiled.</summary>
    private static double Milliseconds(Action work)
    {
        var least = double.MaxValue;
        var all = Stopwatch.StartNew();
        for (var run = 0; run < 2 || all.Elapsed.TotalSeconds < 1; run++)
        {
            var start = Stopwatch.GetTimestamp();
            work();
            least = Math.Min(least, Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        }

        return least;
    }

    private static unsafe void DrawTopBytes(MarkovSimulation simulation)
    {
        const int Run = WideRandomStream.RunPeople;
        var buffer = stackalloc byte[Run + WideRandomStream.Slack];
        var numbers = CacheLine.FirstIn(buffer);
        var bytes = simulation
            .MoveThresholds.Arrivals.Zip(simulation.Sizes)
            .Sum(group =>
                (double)group.Second
                * (
                    simulation.Bound.Model.Traits.Count
                    + group.First.Row.Layout.Steps.Length
                    + (
                        simulation.Bound.BySex[group.First.Sex].Cycle.Steps.Length
                        * (simulation.Cycles + 1 - Math.Max(group.First.Group.Cycle, 1))
                    )
                )
            );
        for (var run = 0u; run < bytes / Run; run++)
        {
            var origin = new StreamOrigin(0, run, 0);
            new WideRandomStream(1, &origin, 0).Fill(null, Run, numbers);
        }
    }
}
