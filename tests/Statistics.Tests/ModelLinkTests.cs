using MathNet.Numerics.Statistics;
using PdSim.Modeling.Reading;
using PdSim.Modeling.Scenarios;
using PdSim.Statistics.Diagnosis;
using PdSim.Statistics.Parameters;

namespace PdSim.Statistics.Tests;

/// <summary>Models that extend a file of estimates.</summary>
public class ModelLinkTests
{
    [Fact]
    public void A_model_runs_on_a_fitted_rate_and_draws_it_with_its_standard_error()
    {
        // The fit is saturated, so the rate in 2001 is 0.25, and its log has variance 1 / 25.
        var bundle = Extending(
            PoissonFit("year,d,t|2000,10,100|2001,25,100", "year"),
            "exp(log_rate_intercept + 2001 * log_rate_year)"
        );

        var logRates = Draws(bundle, 2000)
            .Select(values => values["log_rate_intercept"] + (2001 * values["log_rate_year"]));

        Assert.Equal(
            1 - Math.Exp(-0.25),
            Sample.Run(new RunRequest(bundle)).Scenarios["base"].Totals["onset"]!.Value,
            1e-9
        );
        Assert.Equal(0.2, logRates.StandardDeviation(), 0.01);
    }

    [Fact]
    public void Every_command_s_estimates_can_be_extended_and_drawn_about_their_values()
    {
        const string Strata = "g,x,n,d,t|a,50,500,90,990|b,70,500,90,990";
        const string Scores = "y,a,n|1,1,30|1,0,10|0,1,15|0,0,60";
        (StatisticsResult Result, string Name)[] estimates =
        [
            (Rate("g,d,t|<65,0,90|90+,30,70", "g"), "rate_90_plus"),
            (Proportion("d,n|30,70"), "proportion"),
            (Standardised("age,d,t|65-69,30,900|70+,50,400"), "standardized_rate"),
            (Ratio(Strata), "ratio"),
            (Ratio(Strata, "g", draws: 500), "log_ratio_intercept"),
            (AccuracyOf(Scores, "a,a<1", "n"), "sensitivity_a_lt_1"),
            (LogisticFit(Scores, "a", "n"), "log_odds_a"),
            (RocOf(Scores, "a", "n"), "auc_a"),
            (Latent(Scores, "a", "sensitivity,a,80,20|specificity,a,90,10", draws: 500), "prevalence"),
        ];

        Assert.All(estimates, estimate =>
        {
            var bundle = Extending(estimate.Result, estimate.Name);
            var value = -Math.Log(1 - Sample.Run(new RunRequest(bundle)).Scenarios["base"].Totals["onset"]!.Value);
            var draws = Draws(bundle, 400).Select(values => values[estimate.Name]!.Value).ToList();
            Assert.InRange(value, draws.Quantile(0.35), draws.Quantile(0.65));
            Assert.True(draws.StandardDeviation() > 0);
        });
    }

    [Fact]
    public void The_manual_s_walk_ends_in_the_decision_that_it_states()
    {
        var accuracy = LatentClass.Estimate(
            new(["ad8", "mmse"])
            {
                File = Example("screening-education.csv"),
                Count = "count",
                Priors = Example("priors-dementia.csv"),
                Dependence = true,
            },
            default
        );
        var bundle = Sample.Bundle(
            File.ReadAllText(Repository.PathOf("examples/statistics/screening-decision.yaml")),
            ("accuracy.yaml", EstimatesFile.Of(accuracy).Text)
        );

        var result = Sample.Run(new RunRequest(bundle));

        Assert.Equal(
            accuracy.Tests["serial"].Sensitivity.Mean,
            Draws(bundle, 400).Average(values => values["sensitivity_serial"]!.Value),
            0.01
        );
        var best = Assert.Single(result.Frontier, point => point.Status == FrontierStatus.Efficient).Scenario;
        var gain = result.Comparison[best].Differences;
        Assert.Contains(
            $"`{best}` saves ${-gain["cost"]:N0} a person and adds {gain["qaly"]:0.000} QALYs",
            File.ReadAllText(Repository.PathOf("docs/statistics.md"))
        );
    }

    private static ModelBundle Extending(StatisticsResult result, string rate) =>
        Sample.Bundle(
            $$"""
            format: 1
            extends: estimates.yaml
            time: {cycles: 1}
            states: {health: [well, ill]}
            cycle:
              - onset: {from: well, to: ill, rate: {{rate}} }
            """,
            ("estimates.yaml", EstimatesFile.Of(result).Text)
        );

    private static IEnumerable<ParameterValues> Draws(ModelBundle bundle, int count)
    {
        var model = ModelReader.Read(bundle);
        var random = new Random(8);
        var resolved = ResolvedScenario.Of(model, model.Scenarios.Keys.Last(), []);
        return Enumerable
            .Range(1, count)
            .Select(iteration => new ParameterValues(
                resolved,
                new ParameterDraw(model, iteration, _ => random.NextDouble(), rowOf: _ => 0)
            ));
    }
}
