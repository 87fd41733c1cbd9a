using MathNet.Numerics.Statistics;
using static PdSim.Engine.Tests.People.PeopleRig;

namespace PdSim.Engine.Tests.People;

/// <summary>The standard error that one run gives matches the spread between seeds.</summary>
public class StandardErrorTests
{
    private const string Entering =
        Idle
        + """
            time: {cycles: 100}
            parameters: {entrants: 20}
            attributes: {need: "uniform(min=0, max=100)"}
            costs: {care: {per_entry: need + 300 * male}}

            """;

    [Theory]
    [InlineData("entrants: {total: 20, sample: {file: s.csv}}")]
    [InlineData("entrants: {ages: 50, people: 0.5}")]
    [InlineData("entrants: {ages: 50, people: 0.9 - 0.8 * male}")]
    public void Each_cycle_takes_its_own_entrants(string entrants)
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 2_000).Select(_ => $"50,F,{random.Next(100)}\n");

        var runs = Runs(
            Entering + $"population: {{sexes: [female, male], baseline: {{people: 0}}, {entrants}}}",
            ("s.csv", "age,sex,need\n" + string.Concat(rows))
        );

        AssertMatches(runs.Select(run => run.Scenarios["base"]).Select(one => (one.Totals, one.StandardErrors)));
    }

    [Fact]
    public void A_scenario_with_more_entrants_stays_paired_with_the_reference()
    {
        var runs = Runs(
            Entering
                + "population: {baseline: {people: 0}, entrants: {people: entrants}}\n"
                + "scenarios: {usual: {}, more: {entrants: 21}}"
        );

        AssertMatches(runs.Select(run => run.Comparison["more"]).Select(one => (one.Differences, one.StandardErrors)));
    }

    private static List<RunResult> Runs(string model, params (string Name, string Text)[] files)
    {
        var request = new RunRequest(Sample.Bundle(model, files)) { Scale = 1 };
        return [.. Enumerable.Range(1, 40).Select(seed => Sample.Run(request with { Seed = seed }))];
    }

    private static void AssertMatches(
        IEnumerable<(IReadOnlyDictionary<string, double?> Totals, IReadOnlyDictionary<string, double?>? Errors)> runs
    )
    {
        var costs = runs.Select(run => (Total: run.Totals["cost"]!.Value, Error: run.Errors!["cost"]!.Value)).ToList();
        var spread = costs.Select(cost => cost.Total).StandardDeviation();
        Assert.InRange(spread / costs.Average(cost => cost.Error), 0.7, 1.3);
    }
}
