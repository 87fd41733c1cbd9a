using PdSim.Analysis;
using PdSim.Analysis.Histories;
using PdSim.Engine.People;
using PdSim.Engine.People.Vectors;
using PdSim.Engine.Randomness;

namespace PdSim.Engine.Tests.People;

/// <summary>Runs models on the People engine, and compares what comes out.</summary>
internal static class PeopleRig
{
    public const string Mortal = "format: 1\nstates: {health: [well, dead]}\ndead: [dead]\n";
    public const string Idle = Mortal + "cycle: [{die: {from: alive, to: dead, probability: 0}}]\n";

    public static RunRequest Request(string yaml, long people, params (string Name, string Text)[] files) =>
        new(Sample.Bundle(yaml, files)) { People = people };

    public static ScenarioResult Run(string yaml, long people, params (string Name, string Text)[] files) =>
        Sample.Run(Request(yaml, people, files)).Scenarios.Values.First();

    public static string Fault(string yaml, params (string Name, string Text)[] files) =>
        Assert.Throws<InputException>(() => Run(yaml, 1000, files)).Message;

    public static PeopleSimulation Simulation(RunRequest request, int? shardSize, VectorWidth? width)
    {
        var study = Study.Prepare(request);
        var bound = (BoundPeopleModel)
            new Solver(study.Model, study.Options).Bind(new Evaluation(study.Model.Scenarios.Keys.Last()));
        return new PeopleSimulation(bound, new RandomSource(request.Seed, 0, 0), study.Options.Scale, shardSize)
        {
            Width = width,
        };
    }

    /// <summary>Runs the shards last first, as a cluster might.</summary>
    public static Outcome ByShards(ISimulation simulation)
    {
        var sum = simulation.NewSum();
        foreach (var index in Enumerable.Range(0, simulation.Shards).Reverse())
        {
            using var shard = simulation.Open(index);
            var block = shard.Advance();
            for (var cycle = 1; cycle <= simulation.Cycles; cycle++)
            {
                sum.Add(index, cycle, block.Of(cycle));
            }
        }

        return sum.ToOutcome();
    }

    public static void AssertTwinsAgree(RunRequest request)
    {
        var plain = Outcome.Pack([Simulation(request, null, null).Run(default)]);
        Assert.Equal(plain, Outcome.Pack([Simulation(request, null, VectorWidth.Usual).Run(default)]));
        Assert.Equal(plain, Outcome.Pack([ByShards(Simulation(request, 1, VectorWidth.Best))]));
    }

    public static void AssertSameTotals(ScenarioResult expected, ScenarioResult found, params string[] except)
    {
        foreach (
            var (measure, total) in expected.Totals.Concat(expected.Final).Where(total => !except.Contains(total.Key))
        )
        {
            AssertClose(measure, total, found.Totals.GetValueOrDefault(measure) ?? found.Final[measure]);
        }
    }

    public static void AssertClose(string what, double? expected, double? found) =>
        Assert.True(
            expected == found || Math.Abs((found - expected) ?? double.NaN) <= 1e-9 * (1 + Math.Abs(expected ?? 0)),
            $"{what} is {found}, not {expected}"
        );

    public static List<Dictionary<string, object?>> Histories(RunRequest request)
    {
        var table = new HistoryTable(request, default).Table(default);
        return [.. table.Rows.Select(row => table.Headers.Zip(row).ToDictionary())];
    }

    public static void AssertHistoriesAddUp(RunRequest request)
    {
        var rows = Histories(request);
        foreach (
            var (measure, total) in Sample
                .Run(request)
                .Scenarios.Values.Single()
                .Totals.Where(total => rows[0].ContainsKey(total.Key))
        )
        {
            AssertClose(measure, total, rows.Sum(row => Convert.ToDouble(row["weight"]) * (double)row[measure]!));
        }
    }
}
