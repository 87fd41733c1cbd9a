namespace PdSim.Analysis.Tests;

/// <summary>An ICER that is the threshold is a tie in every analysis, whichever way its sums round.</summary>
public class TieTests
{
    public static TheoryData<double> Gains => [0.01, 0.03, 0.07, 0.11, 0.29, -0.13];

    [Theory]
    [MemberData(nameof(Gains))]
    public void A_tie_has_no_net_benefit_and_goes_to_the_first_scenario(double gain)
    {
        var model = Tied(gain);

        var run = Sample.Run(new RunRequest(model)).Comparison["b"];
        var sweep = Sample.Run(new SweepRequest(model) { Vary = [new("utility", [0.3, 0.5, 0.7])] });
        var psa = Sample.Run(new PsaRequest(model) { Iterations = 50 });

        Assert.Equal((0, 0), (run.NetBenefit["20000"], run.NetHealthBenefit["20000"]));
        Assert.All(sweep.Cases, one =>
            Assert.Equal(("a", 0), (one.Best["20000"], one.Comparison["b"].NetBenefit["20000"]))
        );
        var decision = psa.Thresholds["20000"];
        Assert.Equal(("a", 0.5, 0), (decision.Best, decision.ProbabilityBest["b"], decision.Evpi));
        Assert.Equal(0, psa.Comparison["b"].ProbabilityCostEffective["20000"]);
        Assert.Equal(0, psa.Comparison["b"].NetBenefit["20000"].Sd);
    }

    [Fact]
    public void A_tie_at_the_end_of_the_range_is_the_break_even_value() =>
        Assert.Equal(200, Sample.Run(new BreakEvenRequest(Tied(0.01), new("price", 50, 200))).BreakEven["b"]["20000"]);

    [Theory]
    [InlineData(1000, true)]
    [InlineData(1200, false)]
    public void A_lead_within_Monte_Carlo_error_is_too_close_to_call(int price, bool isClose)
    {
        var model = OneYear.Of(
            $"  price: {{value: {price}, distribution: \"normal(sd=300)\"}}\n  idle: {{value: 1, distribution: "
                + "\"normal(sd=1)\"}",
            "price",
            "1"
        );

        var psa = Sample.Run(new PsaRequest(model) { Iterations = 400 });

        var decision = psa.Thresholds["1000"];
        Assert.Equal(isClose, decision.TooCloseToCall is [_]);
        Assert.Equal(isClose, psa.Warnings.Any(warning => warning.Contains("too close to call with these draws")));
        Assert.Equal((0, null), (decision.Evppi["idle"], decision.EvppiSe["idle"]));
        Assert.True(decision.EvppiSe["price"] > 0);
    }

    // Each scenario's own net benefit is near 0, so that its rounding error is large beside it.
    private static ModelBundle Tied(double gain) =>
        Sample.Bundle(
            $$$"""
            format: 1
            time: {cycles: 10}
            thresholds: [20000]
            parameters:
              chosen: 0
              price: 20000 * {{{gain}}}
              utility: {value: 0.5, distribution: "uniform(min=0.3, max=0.7)"}
            states: {health: [well, dead]}
            dead: [dead]
            cycle:
              - die: {from: alive, to: dead, probability: 0.1}
            costs: {care: {per_year: 20000 * utility + chosen * price}}
            qalys: {patient: {per_year: utility + chosen * {{{gain}}} }}
            scenarios: {a: {}, b: {chosen: 1}}
            """
        );
}
