using PdSim.Analysis.Comparing;

namespace PdSim.Analysis.Tests;

public class DecisionTests
{
    private const string Choice = """
        format: 1
        time: {cycles: 4, start: 2030, counting: start}
        discount: {costs: 0.25, qalys: 0}
        thresholds: [100]
        parameters: {c: 10, q: 0.5}
        population: {sexes: [female, male], baseline: {ages: [63, 64]}}
        traits: {frail: 0.25}
        states: {health: [well]}
        cycle: []
        costs: {care: {per_cycle: c * (1 + male)}, travel: {per_cycle: 1}}
        qalys: {patient: {per_year: q * (1 + frail)}}
        perspectives: {payer: [cost.care, qaly.patient], everyone: [cost.care, cost.travel, qaly.patient]}
        scenarios: {usual: {}, "a:b": {c: 20, q: 0.6}}

        """;

    private const double Annuity = 1 + 0.8 + 0.64 + 0.512;

    private readonly RunRequest request = new(Sample.Bundle(Choice));

    [Theory]
    [InlineData(10, 2, Verdict.CostlierBetter, 5.0)]
    [InlineData(-10, -2, Verdict.CheaperWorse, 5.0)]
    [InlineData(-10, 2, Verdict.Dominant, null)]
    [InlineData(0, 2, Verdict.Dominant, null)]
    [InlineData(-10, 0, Verdict.Dominant, null)]
    [InlineData(10, -2, Verdict.Dominated, null)]
    [InlineData(10, 0, Verdict.Dominated, null)]
    [InlineData(0, 0, Verdict.Same, null)]
    public void Only_a_trade_off_has_a_ratio(double cost, double qaly, Verdict verdict, double? icer) =>
        Assert.Equal((verdict, icer), (Frontier.VerdictOf(cost, qaly), Frontier.Icer(cost, qaly)));

    [Fact]
    public void The_efficient_scenarios_are_those_that_are_best_at_some_threshold()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 200; trial++)
        {
            var scenarios = Enumerable
                .Range(0, 7)
                .Select(index => (Name: $"s{index}", Cost: random.NextDouble(), Qaly: random.NextDouble()))
                .ToList();
            var ratios =
                from a in scenarios
                from b in scenarios
                where a.Qaly > b.Qaly && a.Cost > b.Cost
                select (a.Cost - b.Cost) / (a.Qaly - b.Qaly) * (1 + 1e-9);
            var best = ratios
                .Append(0)
                .Select(threshold => scenarios.MaxBy(scenario => (threshold * scenario.Qaly) - scenario.Cost).Name)
                .Distinct()
                .Order();

            Assert.Equal(
                best,
                Frontier
                    .Of(scenarios)
                    .Where(point => point.Status == FrontierStatus.Efficient)
                    .Select(point => point.Scenario)
                    .Order()
            );
        }
    }

    [Fact]
    public void Net_benefit_is_given_in_money_and_in_health()
    {
        var comparison = Sample.Run(request with { Thresholds = [0, 200] }).Comparison["a:b"];

        Assert.Equal((200 * 2) - (60 * Annuity), comparison.NetBenefit["200"]!.Value, 1e-9);
        Assert.Equal(2 - (60 * Annuity / 200), comparison.NetHealthBenefit["200"]!.Value, 1e-9);
        Assert.Null(comparison.NetHealthBenefit["0"]);
        Assert.Equal(240, comparison.Undiscounted.Totals["cost"]!.Value, 1e-9);
    }

    [Fact]
    public void A_perspective_chooses_what_is_added_up() =>
        Assert.Equal(
            64 * Annuity,
            Sample.Run(request with { Perspective = "everyone" }).Scenarios["usual"].Totals["cost"]!.Value,
            1e-9
        );

    [Fact]
    public void Years_limit_totals_but_not_discounting() =>
        Assert.Equal(
            60 * (0.8 + 0.64),
            Sample.Run(request with { Years = new(2031, 2032) }).Scenarios["usual"].Totals["cost"]!.Value,
            1e-9
        );

    [Fact]
    public void A_pair_may_name_a_scenario_that_holds_a_colon() =>
        Assert.Equal(
            Verdict.CheaperWorse,
            Sample.Run(request with { Compare = ["usual:a:b"] }).Pairs!["usual:a:b"].Verdict
        );

    [Fact]
    public void A_subgroup_has_its_own_ratio_and_a_band_of_age_has_none()
    {
        var subgroups = Sample.Run(request with { By = ["sex", "frail"] }).Comparison["a:b"].Strata!;
        var bands = Sample.Run(request with { By = ["age"] }).Comparison["a:b"].Strata!;

        Assert.Equal(
            ["female no", "female yes", "male no", "male yes"],
            subgroups.Select(stratum => string.Join(' ', stratum.Keys!.Values))
        );
        Assert.Equal([25.0, 12.5, 50, 25], subgroups.Select(stratum => Math.Round(stratum.Icer!.Value / Annuity, 9)));
        Assert.Equal(["60-64", "65+"], bands.Select(stratum => stratum.Keys!["age"]));
        Assert.All(bands, stratum => Assert.Null(stratum.Icer));
    }

    [Theory]
    [InlineData("age=80,65", "rising")]
    [InlineData("frial", "did you mean \"frail\"")]
    public void A_stratum_that_cannot_be_made_is_refused(string by, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Sample.Run(request with { By = [by] })).Message);

    [Fact]
    public void Years_outside_the_horizon_are_refused() =>
        Assert.Contains(
            "from 2030 to 2033",
            Assert.Throws<InputException>(() => Sample.Run(request with { Years = new(2031, 2040) })).Message
        );
}
