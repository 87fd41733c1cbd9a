using System.Text;

namespace PdSim.Analysis.Tests;

/// <summary>A number in place of an expression, through which a scenario had its effect.</summary>
public class LostOverrideTests
{
    private const string Lost = "the scenario drug sets for hr no longer reaches it";

    [Fact]
    public void Every_way_to_give_a_number_warns_that_the_effect_of_treatment_is_lost()
    {
        var text = Model("{value: 0.2 * hr, range: [0.1, 0.5]}");
        var model = Sample.Bundle(text);
        var values = new Dictionary<string, double> { ["risk"] = 0.3 };
        var seen = new DataFile("seen.csv", Encoding.UTF8.GetBytes("year,alive,se\n0,0.7,0.02"));
        var calibration = new CalibrateRequest(model, [seen], [new("risk")]);
        var set = Sample.Run(new RunRequest(model) { Set = new Dictionary<string, string> { ["risk"] = "0.3" } });
        StudyResult[] results =
        [
            set,
            Sample.Run(new OneWayRequest(model)),
            Sample.Run(new SweepRequest(model) { Cases = [values] }),
            Sample.Run(new BreakEvenRequest(model, new("risk"))),
            Sample.Run(calibration),
            Sample.Run(calibration with { Posterior = true, Draws = 100 }),
            Sample.Run(new PsaRequest(model) { Iterations = 5, Cases = [new() { Values = values }] }),
            Sample.Run(new AppraiseRequest(model) { Iterations = 5 }),
            Sample.Run(
                new RunRequest(
                    Sample.Bundle("{format: 1, extends: parent.yaml, parameters: {risk: 0.3}}", ("parent.yaml", text))
                )
            ),
        ];

        Assert.Equal(0.7, set.Scenarios["drug"].ByCycle!["alive"][^1]!.Value, 1e-12);
        Assert.All(results, result => Assert.Contains(Lost, Assert.Single(result.Warnings, IsOfLoss)));
        Assert.Contains("risk_base * hr", set.Warnings.Single(IsOfLoss));
    }

    [Theory]
    [InlineData("0.2 * effect", "0.3", "", true)]
    [InlineData("{distribution: \"normal(mean=0.2 * hr, sd=0.01)\"}", "0.3", "", true)]
    [InlineData("0.2 * hr", "0.3", "risk: risk / 2", true)]
    [InlineData("0.2 * hr", "0.3", "risk: 0.1", false)]
    [InlineData("0.2 * hr", "0.3 * effect", "", false)]
    [InlineData("0.2 * hr", "risk * 1.5", "", false)]
    [InlineData("{value: 0.2, distribution: \"beta(sd=hr / 100)\"}", "0.3", "", false)]
    public void A_value_that_is_set_warns_only_if_it_loses_an_override(string risk, string set, string drug, bool warns)
    {
        var request = new RunRequest(Sample.Bundle(Model(risk, drug)))
        {
            Set = new Dictionary<string, string> { ["risk"] = set },
        };

        Assert.Equal(warns, Sample.Run(request).Warnings.Any(IsOfLoss));
    }

    [Fact]
    public void The_limits_of_a_distribution_follow_each_scenario_and_lose_nothing()
    {
        var model = Sample.Bundle(Model("{value: 0.2 * hr, distribution: \"gamma(cv=0.1)\"}"));

        Assert.DoesNotContain(Sample.Run(new OneWayRequest(model)).Warnings, IsOfLoss);
    }

    private static bool IsOfLoss(string warning) => warning.Contains("no longer reaches");

    private static string Model(string risk, string drug = "") =>
        $$"""
            format: 1
            time: {cycles: 1}
            parameters:
              hr: 1
              effect: hr
              price: {distribution: "normal(mean=100, sd=10)"}
              risk: {{risk}}
            states: {health: [well, dead]}
            dead: [dead]
            cycle: [{die: {from: well, to: dead, probability: risk} }]
            costs: {care: {per_year: price} }
            qalys: {own: {per_year: 0.8} }
            scenarios: {usual: {}, drug: {hr: 0.7, {{drug}} } }
            """;
}
