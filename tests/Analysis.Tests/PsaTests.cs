using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using PdSim.Analysis.Framing;
using PdSim.Analysis.Probabilistic;
using PdSim.Modeling.Reading;

namespace PdSim.Analysis.Tests;

public class PsaTests
{
    private const string Normals = """
          a: {distribution: "normal(mean=0, sd=1)"}
          b: {distribution: "normal(mean=0, sd=1)"}
          idle: {distribution: "lognormal(meanlog=0, sdlog=1)"}
        """;

    private const string Mortal = """
        format: 1
        time: {cycles: 6}
        parameters:
          risk: {distribution: "uniform(min=0.18, max=0.22)"}
        population: {baseline: {people: 400}}
        states: {health: [well, dead]}
        dead: [dead]
        cycle:
          - die: {from: well, to: dead, probability: risk}
        outcomes: {odd: deaths / entrants}
        """;

    [Fact]
    public void A_linear_net_benefit_with_normal_inputs_has_its_closed_form_value_of_information()
    {
        // Net benefit is 100 + 400a - 300b.
        var request = Choice(Normals, cost: "900 + 300 * b", qaly: "1 + 0.4 * a") with
        {
            Iterations = 20_000,
            Groups = Groups("a,b", "a,idle"),
        };

        var result = Sample.Run(request);

        var at = result.Thresholds["1000"];
        Assert.Equal(NormalLoss(100, 500), at.Evpi, 6.0);
        Assert.Equal(Normal.CDF(0, 1, 0.2), at.ProbabilityBest["new"], 0.012);
        Assert.Equal(at.ProbabilityBest["new"], result.Comparison["new"].ProbabilityCostEffective["1000"]);
        Assert.Equal(500, result.Comparison["new"].NetBenefit["1000"].Sd!.Value, 8.0);
        Assert.Equal(("new", 0), (at.Best, at.Evppi["idle"]));
        foreach (var (name, sd) in new[] { ("a", 400), ("b", 300), ("a,b", 500), ("a,idle", 400) })
        {
            Assert.InRange(at.EvppiSe[name]!.Value, 1, 3);
            Assert.Equal(NormalLoss(100, sd), at.Evppi[name]!.Value, 3.5 * at.EvppiSe[name]!.Value);
        }

        var curves = result.Acceptability;
        Assert.Equal(at.Evpi, curves.Evpi[curves.Thresholds.ToList().IndexOf(1000)]);
        Assert.Equal(("old", "new"), (curves.Best[0], curves.Best[^1]));
        Assert.Equal(
            result.Comparison["new"].NetBenefit["1000"].Mean!.Value,
            result.Convergence.Comparison["new"]["net_benefit"][^1],
            1e-8
        );
    }

    [Fact]
    public void The_standard_error_of_an_evppi_is_its_spread_over_seeds()
    {
        var results = Enumerable
            .Range(1, 40)
            .Select(seed =>
                Sample
                    .Run(Choice(Normals, "700 + 300 * b", "1 + 0.4 * a") with { Seed = seed, Iterations = 500 })
                    .Thresholds["1000"]
            )
            .ToList();

        Assert.InRange(
            results.Select(at => at.Evppi["a"]).StandardDeviation() / results.Average(at => at.EvppiSe["a"]!.Value),
            0.7,
            1.3
        );
        Assert.InRange(results.Count(at => at.Evppi["idle"] > 0), 0, 1);
    }

    [Theory]
    [InlineData("a ^ 2 - 1", "a", 0.48394)] // 2φ(1)
    [InlineData("abs(a) - 1", "a", 0.16663)] // 2φ(1) - 2Φ(-1)
    [InlineData("a * b", "a,b", 0.31831)] // 1 / π
    [InlineData("a * b", "a", 0)]
    public void Information_has_its_value_where_net_benefit_is_not_a_line(string gain, string about, double expected)
    {
        var at = Sample.Run(Choice(Normals, "0", gain) with { Iterations = 10_000, Groups = Groups("a,b") }).Thresholds[
            "1000"
        ];

        Assert.Equal(expected, at.Evppi[about]!.Value / 1000, 0.025);
    }

    [Fact]
    public void An_iteration_is_the_same_however_many_there_are_and_whatever_else_is_drawn()
    {
        var few = Sample.Run(Choice(Normals, "a", "b") with { Iterations = 5 });
        var many = Sample.Run(
            Choice("  first: {distribution: \"uniform(min=0, max=1)\"}\n" + Normals, "a", "b") with
            {
                Iterations = 50,
            }
        );

        Assert.Equal(few.Draws.Scenarios["new"]["cost"], many.Draws.Scenarios["new"]["cost"].Take(5));
        Assert.Equal(few.Draws.Parameters["a"], few.Draws.Scenarios["new"]["cost"]);
        Assert.Null(few.Thresholds["1000"].Evppi["a"]);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(41)]
    [InlineData(777)]
    public void A_summary_is_that_of_the_draws(int iterations)
    {
        var result = Sample.Run(new PsaRequest(Sample.Bundle(Mortal)) { Iterations = iterations });

        var draws = result.Draws.Parameters["risk"].Select(risk => 400 * Math.Pow(1 - risk!.Value, 6)).ToArray();
        var scenario = result.Scenarios["base"];
        var summary = scenario.Summary["alive"];
        var band = scenario.ByCycle["alive"];
        Assert.Equal(draws.Mean(), summary.Mean!.Value, 1e-9);
        Assert.Equal(draws.StandardDeviation(), summary.Sd!.Value, 1e-9);
        Assert.Equal(draws.StandardDeviation() / Math.Sqrt(iterations), summary.McSe!.Value, 1e-9);
        Assert.Equal(draws.QuantileCustom(0.025, QuantileDefinition.R7), summary.Low!.Value, 1e-9);
        Assert.Equal(draws.QuantileCustom(0.975, QuantileDefinition.R7), summary.High!.Value, 1e-9);
        Assert.Equal((summary.Mean, summary.Low, summary.High), (band.Mean[^1], band.Low[^1], band.High[^1]));
        Assert.Equal(new Summary(), scenario.Summary["odd"]);
    }

    [Fact]
    public void Percentiles_hold_where_many_draws_are_equal()
    {
        var result = Sample.Run(Choice(Normals, "floor(2 * a)", "0") with { Iterations = 3000 });

        var draws = result.Draws.Scenarios["new"]["cost"];
        var summary = result.Comparison["new"].Summary["cost"];
        Assert.Equal(
            (draws.QuantileCustom(0.025, QuantileDefinition.R7), draws.QuantileCustom(0.975, QuantileDefinition.R7)),
            (summary.Low, summary.High)
        );
    }

    [Fact]
    public async Task Intervals_by_cycle_are_the_same_in_one_pass_or_in_many()
    {
        var request = new PsaRequest(Sample.Bundle(Mortal))
        {
            Iterations = 60,
            People = 100,
            Replicates = 2,
        };
        var context = AnalysisContext.Of(request, ModelReader.Read(request.Model));

        var sliced = await new PsaAnalysis(request, context, context.Model) { BytesForCycles = 1 }.RunAsync(
            Sample.Runner(context.Model, context.Options),
            CancellationToken.None
        );

        Assert.Equal(PdSimJson.Write(Sample.Run(request)), PdSimJson.Write(sliced));
    }

    [Fact]
    public void Replicates_tell_binomial_noise_from_parameter_uncertainty()
    {
        var result = Sample.Run(
            new PsaRequest(Sample.Bundle(Mortal))
            {
                Iterations = 600,
                Method = Method.Individuals,
                Replicates = 4,
                Years = new(0, 0),
            }
        );

        var deaths = result.Scenarios["base"].Summary["deaths"];
        Assert.Equal(Math.Sqrt(400 * 0.2 * 0.8), deaths.NoiseSd!.Value, 0.5);
        Assert.Equal(400 * 0.04 / Math.Sqrt(12), deaths.ParameterSd!.Value, 0.7);
        Assert.Contains(result.Warnings, warning => warning.StartsWith("Sampling noise is", StringComparison.Ordinal));
    }

    [Fact]
    public void Scenarios_that_differ_in_nothing_share_the_chance_of_being_best()
    {
        var result = Sample.Run(Choice(Normals, "0", "0") with { Iterations = 50 });

        Assert.Equal((0.5, 0), (result.Thresholds["1000"].ProbabilityBest["new"], result.Thresholds["1000"].Evpi));
        Assert.Equal((1, null), (result.Comparison["new"].Quadrants["same"], result.Comparison["new"].Icer));
    }

    [Fact]
    public void A_parameter_is_read_from_the_scenario_in_which_it_varies()
    {
        var draws = Sample
            .Run(
                Choice("  fee: {value: 100 * chosen, distribution: \"gamma(cv=0.5)\"}", "fee", "0") with
                {
                    Iterations = 20,
                }
            )
            .Draws;

        Assert.Equal(draws.Scenarios["new"]["cost"], draws.Parameters["fee"]);
    }

    [Fact]
    public void A_dirichlet_group_adds_up_to_1_with_the_moments_of_its_counts()
    {
        var shares = string.Join(
            '\n',
            new[] { ("x", 2), ("y", 3), ("z", 5) }.Select(share =>
                $"  {share.Item1}: {{distribution: \"dirichlet(group=g, count={share.Item2})\"}}"
            )
        );

        var result = Sample.Run(Choice(shares, "200", "x") with { Iterations = 5000, Groups = Groups("x,y,z") });

        double[] x = Drawn(result, "x");
        double[] y = Drawn(result, "y");
        double[] z = Drawn(result, "z");
        Assert.All(x.Zip(y, z), draw => Assert.Equal(1, draw.First + draw.Second + draw.Third, 1e-12));
        Assert.Equal(0.2, x.Mean(), 0.006);
        Assert.Equal(0.2 * 0.8 / 11, x.Variance(), 0.001);
        Assert.Equal(-0.2 * 0.5 / 11, x.Covariance(z), 0.001);
        Assert.Equal(result.Thresholds["1000"].Evpi, result.Thresholds["1000"].Evppi["x,y,z"]!.Value, 1e-6);
    }

    [Fact]
    public void Correlated_parameters_keep_their_margins_and_have_the_copulas_rank_correlation()
    {
        var result = Sample.Run(
            Choice(Normals, "0", "a", "correlations: [[a, b, 0.6], [idle, a, -0.5]]") with
            {
                Iterations = 5000,
            }
        );

        Assert.Equal(0.6, Correlation.Pearson(Drawn(result, "a"), Drawn(result, "b")), 0.03);
        Assert.Equal(
            6 / Math.PI * Math.Asin(-0.25),
            Correlation.Spearman(Drawn(result, "a"), Drawn(result, "idle")),
            0.04
        );
        Assert.Equal(0, Correlation.Spearman(Drawn(result, "b"), Drawn(result, "idle")), 0.05);
        Assert.Equal(1, Drawn(result, "idle").Median(), 0.06);
        Assert.Equal(NormalLoss(0, 600), result.Thresholds["1000"].Evppi["b"]!.Value, 25.0);
    }

    [Fact]
    public void A_draw_that_makes_the_model_invalid_is_named_with_its_iteration_and_value()
    {
        var wide = Mortal.Replace("max=0.22", "max=1.1");
        var draws = Drawn(
            Sample.Run(
                new PsaRequest(Sample.Bundle(wide.Replace("probability: risk", "rate: risk"))) { Iterations = 100 }
            ),
            "risk"
        );
        var first = Array.FindIndex(draws, risk => risk > 1);

        var error = Assert.Throws<InputException>(() =>
            Sample.Run(new PsaRequest(Sample.Bundle(wide)) { Iterations = 100 })
        );

        Assert.Contains($"iteration {first + 1} ", error.Message);
        Assert.Matches($"risk.*{$"{draws[first]}"[..4]}", error.Message);
    }

    [Theory]
    [InlineData("  a: 1", "no parameter of this model has a distribution")]
    [InlineData("  a: {value: 1, distribution: \"normal(sd=0)\"}", "a spread of 0")]
    public void A_model_with_nothing_to_draw_gets_a_message(string parameters, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Sample.Run(Choice(parameters, "a", "a"))).Message);

    private static double NormalLoss(double mean, double sd) =>
        (sd * Normal.PDF(0, 1, mean / sd)) - (mean * Normal.CDF(0, 1, -mean / sd));

    private static double[] Drawn(PsaResult result, string name) =>
        [.. result.Draws.Parameters[name].Select(value => value!.Value)];

    private static Dictionary<string, IReadOnlyList<string>> Groups(params string[] lists) =>
        lists.ToDictionary(list => list, IReadOnlyList<string> (list) => list.Split(','));

    private static PsaRequest Choice(string parameters, string cost, string qaly, string more = "") =>
        new(OneYear.Of(parameters, cost, qaly, more));
}
