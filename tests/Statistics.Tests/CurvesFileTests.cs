using MathNet.Numerics.Statistics;
using PdSim.Modeling.Reading;
using PdSim.Modeling.Scenarios;
using PdSim.Statistics.Parameters;
using PdSim.Statistics.Survival;
using static PdSim.Statistics.Tests.SurvivalFitTests;

namespace PdSim.Statistics.Tests;

/// <summary>Models that extend a file of fitted curves.</summary>
public class CurvesFileTests
{
    [Theory]
    [InlineData("apart", 30)]
    [InlineData("together", 30)]
    [InlineData("cure", 10)]
    public void Each_curve_gives_a_model_the_survival_that_was_fitted(string kind, int curves)
    {
        var request = kind switch
        {
            "apart" => Adjusted(30) with { Together = false, Unit = TimeUnit.Days },
            "together" => Adjusted() with { Terms = ["age", "sex", "arm:age", "age:sex"], Unit = TimeUnit.Months },
            _ => Request(Ideal(200, 0.3)) with { Cure = true, Unit = TimeUnit.Weeks },
        };
        var result = Fit(request with { Landmarks = [ReportingTimes.InAYear(request.Unit) / 4] });

        var fitted = (
            from fit in result.Fits.Values.SelectMany(fits => fits)
            from arm in fit.Value.Predictions
            select (Curve: $"os_{arm.Key}_{fit.Key.Replace('-', '_')}", Survival: arm.Value.Survival[0]!.Value)
        ).ToList();

        Assert.Equal(curves, fitted.Count);
        Assert.All(fitted, one => Assert.Equal(one.Survival, SurvivalInModel(result, one.Curve), 1e-7));
    }

    [Fact]
    public void An_arm_s_own_name_is_its_best_curve_and_a_term_can_be_overridden()
    {
        var result = Fit(Adjusted() with { Unit = TimeUnit.Years, Families = ["exponential"] });
        double Estimated(string key) => result.Fits["all"]["exponential"].Parameters[key].Linked;

        var survival = SurvivalInModel(result, "os_b", "parameters: {os_age: 70, os_sex_m: 0}");

        Assert.Equal(
            Math.Exp(-Math.Exp(Estimated("rate") + Estimated("b") + (70 * Estimated("age"))) / 4),
            survival,
            1e-12
        );
    }

    [Fact]
    public void Draws_of_an_arm_s_log_rate_have_the_variance_of_one_over_its_events()
    {
        var result = Fit(Adjusted() with { Unit = TimeUnit.Years, Terms = [], Families = ["exponential"] });
        var model = ModelReader.Read(Extending(result, "os_b", ""));
        var resolved = ResolvedScenario.Of(model, model.Scenarios.Keys.Last(), []);
        var random = new Random(8);

        var logRates = Enumerable
            .Range(1, 2000)
            .Select(iteration => new ParameterValues(
                resolved,
                new ParameterDraw(model, iteration, _ => random.NextDouble(), rowOf: _ => 0)
            ))
            .Select(values => values["os_all_exponential_log_rate"] + values["os_all_exponential_b"]);

        Assert.Equal(1.0 / result.KaplanMeier["b"].Events, logRates.Variance(), 0.002);
    }

    [Fact]
    public void Terms_are_centred_and_a_person_s_log_rate_keeps_the_variance_of_the_fit()
    {
        var result = Fit(
            Adjusted() with
            {
                Unit = TimeUnit.Years,
                Terms = ["age", "arm:age"],
                Families = ["exponential"],
            }
        );
        var model = ModelReader.Read(Extending(result, "os_b", ""));
        var values = ParameterValues.OwnOf(model);
        var age = result.Means["age"];
        double Sd(string key)
        {
            var limits = values.CentralInterval(model.Definitions[$"os_all_exponential_{key}"])!.Value;
            return (limits.High - limits.Low) / (2 * 1.959963984540054);
        }

        double Correlation(string one, string other) =>
            one == other
                ? 1
                : model
                    .Correlations.PartnersOf($"os_all_exponential_{one}")
                    .Single(partner => partner.Name == $"os_all_exponential_{other}")
                    .Correlation;

        // Someone aged 80 in arm b.
        var fit = result.Fits["all"]["exponential"];
        double[] asFitted =
        [
            .. fit.Parameters.Keys.Select(key =>
                key switch
                {
                    "rate" or "b" => 1,
                    "age" or "b:age" => 80.0,
                    _ => 0,
                }
            ),
        ];
        (string Key, double Weight)[] asWritten = [("log_rate", 1), ("b", 1), ("age", 80 - age), ("b_x_age", 80 - age)];

        Assert.Equal(
            asFitted.Index().Sum(i => asFitted.Index().Sum(j => i.Item * j.Item * fit.Covariance[i.Index][j.Index])),
            asWritten.Sum(i =>
                asWritten.Sum(j => i.Weight * j.Weight * Sd(i.Key) * Sd(j.Key) * Correlation(i.Key, j.Key))
            ),
            1e-8
        );
        Assert.InRange(Correlation("log_rate", "age"), -0.5, 0.5);
    }

    [Fact]
    public void Arms_that_would_share_a_name_are_refused()
    {
        var result = Fit(Request("t,e,arm|1,1,a b|2,1,a-b") with { Arm = "arm", Unit = TimeUnit.Years });

        Refused(() => new CurvesFile(result, "os_"), "two things \"os_a_b\"");
    }

    private static double SurvivalInModel(SurvivalResult result, string curve, string more = "") =>
        1 - Sample.Run(new RunRequest(Extending(result, curve, more))).Scenarios["base"].Totals["death"]!.Value;

    private static ModelBundle Extending(SurvivalResult result, string curve, string more) =>
        Sample.Bundle(
            $$"""
            format: 1
            extends: curves.yaml
            time: {cycles: 1, cycle_length: 0.25}
            states: {health: [well, dead]}
            dead: [dead]
            cycle:
              - death: {from: well, to: dead, curve: {{curve}}, since: start}
            {{more}}
            """,
            ("curves.yaml", new CurvesFile(result, "os").Text)
        );
}
