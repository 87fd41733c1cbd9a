using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using PdSim.Analysis;
using PdSim.Analysis.Running;
using PdSim.Engine;
using PdSim.Grains.Computing;
using PdSim.Silo.Tests.Rig;

namespace PdSim.Bench;

/// <summary>
/// Simulates a large cluster in one process. The silos, messages, checkpoints and summaries are real, but each
/// evaluation holds its worker for as long as a real one takes, and then gives the exact solver's outcome, which is the
/// same size.
/// </summary>
internal static class HundredCores
{
    private const short Silos = 25;
    private const int Workers = 4;
    private const int Iterations = 5000;
    private static readonly TimeSpan StorageLatency = TimeSpan.FromMilliseconds(10);

    public static async Task RunAsync()
    {
        var request = new PsaRequest(ModelBundle.Load("dementia-england"))
        {
            Iterations = Iterations,
            Method = Method.Individuals,
        };
        var study = Study.Prepare(request);
        var length = TimeOne(study);
        var exact = new Solver(study.Model, study.Options with { Method = Method.Exact });
        var outcomes = (
            from iteration in Enumerable.Range(1, Iterations).AsParallel()
            from scenario in study.Model.Scenarios.Keys
            select new Evaluation(scenario, iteration)
        ).ToDictionary(
            evaluation => (evaluation.Scenario, evaluation.Iteration),
            evaluation => exact.Solve([evaluation], default)[0]
        );

        await using var cluster = await GrainCluster.StartAsync(Silos, threads: Workers);
        cluster.Store.Latency = StorageLatency;
        Console.WriteLine(
            "| An evaluation, s | With no coordination, s | Until the last evaluation, s | Until the "
                + "result, s | Efficiency |\n|---|---|---|---|---|"
        );

        // The first, short one pays for compiling. The last stands for a processor that is twice as fast.
        await TimeAsync(cluster, request with { Iterations = 200 }, length / 4, outcomes);
        foreach (var wait in (TimeSpan[])[length, length / 2])
        {
            var (evaluated, finished) = await TimeAsync(cluster, request, wait, outcomes);
            var ideal = outcomes.Count * wait.TotalSeconds / (Silos * Workers);
            Console.WriteLine(
                $"| {wait.TotalSeconds:0.00} | {ideal:0.0} | {evaluated:0.0} | {finished:0.0} | "
                    + $"{ideal / finished:0.0%} |"
            );
        }
    }

    private static TimeSpan TimeOne(Study study)
    {
        var solver = new Solver(study.Model, study.Options);
        return Enumerable
            .Range(1, 5)
            .Min(iteration =>
            {
                var start = Stopwatch.GetTimestamp();
                solver.Solve([new(study.Model.Reference, iteration)], default);
                return Stopwatch.GetElapsedTime(start);
            });
    }

    private static async Task<(double Evaluated, double Finished)> TimeAsync(
        GrainCluster cluster,
        PsaRequest request,
        TimeSpan wait,
        Dictionary<(string, int), Outcome> outcomes
    )
    {
        var (id, bytes) = (StudyId.New(), PdSimJson.Write(request));
        var standIn = new StandIn(Study.Prepare(request), wait, outcomes);
        var sha256 = Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(bytes));
        var leases = await Task.WhenAll(
            cluster.Silos.Select(silo =>
                silo.ServiceProvider.GetRequiredService<ModelCache>().AdoptAsync(id, sha256, standIn)
            )
        );

        var start = Stopwatch.GetTimestamp();
        await cluster.Gateway.SubmitAsync(id, bytes, default);
        await cluster.ResultAsync(id);
        var finished = Stopwatch.GetElapsedTime(start);
        Array.ForEach(leases, lease => lease.Dispose());
        return (Stopwatch.GetElapsedTime(start, standIn.LastEnded).TotalSeconds, finished.TotalSeconds);
    }

    private sealed class StandIn(Study study, TimeSpan wait, Dictionary<(string, int), Outcome> outcomes)
        : PreparedStudy(study)
    {
        public long LastEnded { get; private set; }

        public override ISimulation Simulate(Batch batch, CancellationToken cancellation = default) =>
            new TimedWait(
                () =>
                {
                    Thread.Sleep(wait);
                    LastEnded = Stopwatch.GetTimestamp();
                },
                outcomes[(batch.Evaluations[0].Scenario, batch.Evaluations[0].Iteration)]
            );
    }

    /// <summary>One shard with one tick. A real evaluation's ticks stay within its silo.</summary>
    private sealed class TimedWait(Action wait, Outcome outcome) : ISimulation, IShard, IPartialSum
    {
        public long People => 1;

        public int Cycles => 1;

        public int Shards => 1;

        public int Cycle => 0;

        public long LongestPartial(int shard) => 0;

        public IShard Open(int shard) => this;

        public IPartialSum NewSum() => this;

        public IEnumerable<HistoryRow> Histories() => [];

        public Outcome Run(CancellationToken cancellation) => outcome;

        public CycleBlock Advance()
        {
            wait();
            return new CycleBlock(
                1,
                [
                    [],
                ],
                0
            );
        }

        public void Add(int shard, int cycle, ReadOnlySpan<int> words) { }

        public Outcome ToOutcome() => outcome;

        public void Dispose() { }
    }
}
