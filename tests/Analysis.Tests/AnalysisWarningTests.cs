using PdSim.Analysis.Checking;
using PdSim.Modeling.Reading;

namespace PdSim.Analysis.Tests;

public class AnalysisWarningTests
{
    private const string Town =
        "tables: {population: {rows: \"sex,age,people_per_year_of_age\\nfemale,65-100,1000\\nmale,65-100,900\"}}\n";

    [Theory]
    [InlineData("costs: {programme: {per_year: 100}}", "cost.programme is in no perspective")]
    [InlineData(
        "cycle: [{onset: {from: normal, to: mild, rate: onset_rate}}]",
        "which drops dementia_death, other_death"
    )]
    [InlineData(Town, "68,400 people are rescaled to the inherited total of 10.8m")]
    [InlineData("parameters: {population_size: 100000}", "more than half of the baseline population of 100,000")]
    [InlineData("parameters: {horizon: 3}", "still alive at the horizon")]
    public void A_likely_slip_in_extending_a_model_gets_a_warning(string addition, string warning) =>
        Assert.Contains(Warnings(addition), found => found.Contains(warning));

    [Theory]
    [InlineData("costs: {programme: {per_year: 100}}\nperspectives: {societal: [inherited, cost.programme]}")]
    [InlineData("cycle: [inherited, {discharge: {from: institution, to: home, probability: 0.1}}]")]
    [InlineData(Town + "population: {baseline: {total: null}}\nparameters: {entrants_per_year: 4000}")]
    [InlineData(Town + "parameters: {population_size: 50000, entrants_per_year: 4000}")]
    public void The_same_change_made_whole_gets_none(string addition) =>
        Assert.DoesNotContain(Warnings(addition), found => !found.Contains("still alive"));

    [Fact]
    public void A_scenarios_own_override_wins_and_says_so()
    {
        var request = Sample.Request("cvd-therapy");

        var result = Sample.Run(request with { Set = new Dictionary<string, string> { ["treated"] = "1" } });

        Assert.Equal(Verdict.Same, result.Comparison["treated"].Verdict);
        Assert.Contains(result.Warnings, warning => warning.Contains("treated is overridden by the scenario treated"));
    }

    [Fact]
    public void Scenarios_with_discount_rates_of_their_own_are_named()
    {
        var request = new RunRequest(
            Sample.Bundle(
                """
                format: 1
                time: {cycles: 10}
                discount: {costs: 0.035, qalys: health_rate}
                parameters: {health_rate: 0.035, price: 100}
                states: {health: [well, ill]}
                cycle: [{fall_ill: {from: well, to: ill, probability: 0.1}}]
                costs: {care: {per_year: price}}
                scenarios: {usual: {}, dearer: {price: 200}, patient: {health_rate: 0.015}}
                """
            )
        );

        Assert.Contains(
            "rates of usual, and they differ in patient (costs 3.5%, QALYs 1.5%), so",
            Assert.Single(Sample.Run(request).Warnings)
        );
        Assert.Empty(Sample.Run(request with { Scenarios = ["usual", "dearer"] }).Warnings);
    }

    [Fact]
    public void Correlations_that_a_child_drops_are_named()
    {
        const string Parent = "format: 1\nextends: cvd-therapy\ncorrelations: [[stroke_rate, mi_rate, 0.5]]";

        var model = ModelReader.Read(
            Sample.Bundle("extends: parent.yaml\ncorrelations: [[death_rate, mi_rate, 0.2]]", ("parent.yaml", Parent))
        );

        Assert.Contains("drops mi_rate with stroke_rate", Assert.Single(model.Warnings));
    }

    [Fact]
    public void Correlations_that_the_last_file_lists_again_are_not_dropped()
    {
        const string First = "[stroke_rate, mi_rate, 0.5]";
        const string Second = "[death_rate, mi_rate, 0.2]";

        var model = ModelReader.Read(
            Sample.Bundle(
                $"extends: [cvd-therapy, a.yaml, b.yaml]\ncorrelations: [{First}, {Second}]",
                ("a.yaml", $"correlations: [{First}]"),
                ("b.yaml", $"correlations: [{Second}]")
            )
        );

        Assert.Empty(model.Warnings);
    }

    [Theory]
    [InlineData("cycles: 4, cycle_length: 5", 2020, 2021, "1 whole cycle from 2020, or 5 years")]
    [InlineData("cycles: 4, cycle_length: 5", 2022, 2026, "1 whole cycle from 2025, or 5 years")]
    [InlineData("cycles: 30, cycle_length: 1/12", 2022, 2022, "6 whole cycles from 2022, or 0.5 years")]
    [InlineData("cycles: 4, cycle_length: 5", 2025, 2034, null)]
    [InlineData("cycles: 30, cycle_length: 1/12", 2021, 2021, null)]
    [InlineData("cycles: 200, cycle_length: 7/365.25", 2021, 2022, null)]
    [InlineData("cycles: 4, clock: end", 2021, 2024, null)]
    public void Totals_say_when_their_cycles_are_not_the_years_asked_for(string time, int from, int to, string? covered)
    {
        var model = Sample.Bundle($"format: 1\ntime: {{start: 2020, {time}}}\nstates: {{health: [well]}}\ncycle: []");

        var warning = Sample.Run(new RunRequest(model) { Years = new(from, to) }).Warnings.SingleOrDefault();

        Assert.Equal(covered, warning?.Split("Totals are of ")[1].Replace(" in all.", ""));
    }

    [Fact]
    public void A_short_horizon_is_queried_wherever_the_only_icer_stands()
    {
        // The reference is dominated by both of the others in the first model, and dominates both in the second.
        static ModelBundle Three(string cost, string qaly) =>
            Sample.Bundle(
                $"extends: two.yaml\nscenarios: {{more: {{chosen: 2}}}}",
                ("two.yaml", System.Text.Encoding.UTF8.GetString(OneYear.Of("", cost, qaly).Files["model.yaml"]))
            );

        var onFrontier = ModelCheck.Run(
            Three("-100 / max(chosen, 1) ^ 2", "0.1"),
            new Dictionary<string, string>(),
            default
        );
        var inPair = Sample.Run(new RunRequest(Three("100 / max(chosen, 1) ^ 2", "-0.1")) { Compare = ["more:new"] });

        Assert.Contains(onFrontier.Warnings, warning => warning.Contains("still alive at the horizon"));
        Assert.Contains(inPair.Warnings, warning => warning.Contains("still alive at the horizon"));
    }

    [Fact]
    public void A_tornado_says_when_its_net_benefit_is_not_the_models_own()
    {
        var model = OneYear.Of(
            "  price: {value: 5, range: [4, 7]}",
            "price",
            "0.1",
            "outcomes: {net_benefit: 50000 * difference(qaly) - difference(cost)}"
        );

        Assert.Contains(Sample.Run(new OneWayRequest(model)).Warnings, warning =>
            warning.Contains("not the model's measure of that name")
        );
    }

    private static IReadOnlyList<string> Warnings(string addition) =>
        Sample
            .Run(
                new RunRequest(Sample.Bundle($"format: 1\nextends: dementia-england\n{addition}"))
                {
                    Method = Method.Exact,
                }
            )
            .Warnings;
}
