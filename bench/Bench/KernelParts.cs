using System.Diagnostics;
using PdSim.Analysis;
using PdSim.Engine;
using PdSim.Modeling;

namespace PdSim.Bench;

/// <summary>Times the engine in this process, with no grains, beside the cost of its random numbers alone.</summary>
internal static class KernelParts
{
    public static void Run(Rig rig)
    {
        Console.WriteLine("| Model | Exact, ms | Odds, ms | People, ms | Pricing, ms | Top bytes alone, ms | At 1%, ms | Scalar twin, times slower |\n|---|---|---|---|---|---|---|---|");
        foreach (var (name, scenario) in new[] { ("dementia-england", "pd-50"), ("dementia-adults-35", "pd-50"), ("dementia-seven-factor-corrected", "growth") })
        {
            var study = Study.Prepare(new RunRequest(ModelFiles.Load(name)));
            var solver = new Solver(study.Model, study.Conditions);
            var (evaluation, luck) = (new Evaluation(scenario, Iteration: 1), new Luck(1, 0, 0));
            var odds = Odds.Of(solver.Bind(new Evaluation(scenario)), default);
            var (everyone, sample) = (new Simulation(odds, luck, 1, null), new Simulation(odds, luck, 0.01, null));
            var tally = everyone.Count(odds.Kernels, default);
            double[] times =
            [
                Milliseconds(() => ExactSolver.Solve(solver.Bind(evaluation), default)),
                Milliseconds(() => Odds.Of(solver.Bind(evaluation), default)),
                Milliseconds(() => everyone.Count(odds.Kernels, default)),
                Milliseconds(() => everyone.Price(tally)),
                Milliseconds(() => DrawTopBytes(everyone)),
                Milliseconds(() => new Simulation(Odds.Of(solver.Bind(evaluation), default), luck, 0.01, null).Run(default)),
            ];
            var twin = Milliseconds(() => sample.Count([.. odds.Chain.Plans.Select(plan => new ScalarKernel(plan))], default)) * 100 / times[2];
            Console.WriteLine($"| {name} | {string.Join(" | ", times.Select(time => time.ToString(time < 100 ? "0.0" : "0")))} | {twin:0} |");
        }
    }

    /// <summary>The quickest run in about a second, by which time the code is fully compiled.</summary>
    private static double Milliseconds(Action work)
    {
        var (least, all) = (double.MaxValue, Stopwatch.StartNew());
        for (var run = 0; run < 2 || all.Elapsed.TotalSeconds < 1; run++)
        {
            var start = Stopwatch.GetTimestamp();
            work();
            least = Math.Min(least, Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        }

        return least;
    }

    private static unsafe void DrawTopBytes(Simulation simulation)
    {
        const int Run = WideLottery.RunPeople;
        var buffer = stackalloc byte[Run + WideLottery.Slack];
        var numbers = CacheLine.FirstIn(buffer);
        var bytes = simulation.Odds.Arrivals.Zip(simulation.Sizes).Sum(group => (double)group.Second * (simulation.Chain.Model.Traits.Count + group.First.Row.Route.Stages.Length
            + (simulation.Chain.Plans[group.First.Sex].Cycle.Stages.Length * (simulation.Cycles + 1 - Math.Max(group.First.Group.Cycle, 1)))));
        for (var run = 0u; run < bytes / Run; run++)
        {
            var origin = new Origin(0, run, 0);
            new WideLottery(1, &origin, 0).Fill(null, Run, numbers);
        }
    }
}
