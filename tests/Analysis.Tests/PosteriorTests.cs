using System.Text;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using PdSim.Analysis.Fitting;
using PdSim.Modeling.Reading;

namespace PdSim.Analysis.Tests;

public class PosteriorTests
{
    private const string Base = """
        format: 1
        time: {cycles: 1}
        states: {health: [well, dead]}
        dead: [dead]
        cycle: [{die: {from: alive, to: dead, probability: risk}}]
        formulas: {risk: 0}

        """;

    private const string TwoNormals =
        """parameters: {x: {distribution: "normal(mean=0, sd=1)"}, y: {distribution: "normal(mean=0, sd=1)"}}""";

    [Fact]
    public void A_normal_prior_and_one_observation_give_the_conjugate_posterior_and_predicted_interval()
    {
        var result = Sample.Run(
            Request("""parameters: {x: {distribution: "normal(mean=8, sd=2)"}}""", "x", 10, 1, "x")
        );

        var (mean, sd) = (9.6, Math.Sqrt(0.8));
        Assert.Equal(mean, result.Posterior!["x"].Mean, 0.07);
        Assert.Equal(sd, result.Posterior["x"].Sd, 0.05);
        Assert.Equal(mean + (1.96 * sd), result.Posterior["x"].High, 0.2);
        Assert.Equal(mean - (1.96 * Math.Sqrt(1.8)), result.Rows[0].Low!.Value, 0.25);
        Assert.InRange(result.EffectiveSampleSize!.Value, 1400, 2000);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(0.001)]
    public void It_follows_a_narrow_curved_ridge(double se)
    {
        var result = Sample.Run(Request(TwoNormals, "y - x ^ 2 + 2", 1, se, "x", "y"));

        // On the ridge y = x² - 1, the density of x is the prior's.
        double Density(double x) => Math.Exp(-((x * x) + Math.Pow((x * x) - 1, 2)) / 2);
        var variance =
            Integrate.OnClosedInterval(x => x * x * Density(x), -4, 4) / Integrate.OnClosedInterval(Density, -4, 4);
        Assert.Equal(0, result.Posterior!["x"].Mean, 0.08);
        Assert.Equal(Math.Sqrt(variance), result.Posterior["x"].Sd, 0.04);
        Assert.Equal(variance - 1, result.Posterior["y"].Mean, 0.07);
        Assert.Equal(se, result.Draws!["x"].Zip(result.Draws["y"], (x, y) => y - (x * x)).StandardDeviation(), se / 10);
        Assert.Contains("curved ridge", Assert.Single(result.Warnings));
        Assert.Equal(result.Values["y"], Math.Pow(result.Values["x"], 2) - 1, se);
    }

    [Fact]
    public void It_keeps_two_modes_in_their_true_shares()
    {
        var result = Sample.Run(
            Request("""parameters: {x: {distribution: "normal(mean=0.4, sd=1)"}}""", "x ^ 2", 4, 0.02, "x")
        );

        Assert.Equal(1 / (1 + Math.Exp(1.6)), result.Draws!["x"].Average(x => x < 0 ? 1 : 0), 0.035);
    }

    [Fact]
    public void Ten_parameters_that_are_seen_only_as_a_sum_share_it_and_are_negatively_correlated()
    {
        string[] names = [.. Enumerable.Range(0, 10).Select(index => $"p{index}")];
        var parameters = string.Join(
            ", ",
            names.Select(name => $$"""{{name}}: {distribution: "normal(mean=0, sd=1)"}""")
        );
        var result = Sample.Run(Request($"parameters: {{{parameters}}}", string.Join(" + ", names), 5, 0.01, names));

        Assert.All(result.Posterior!.Values, found => Assert.Equal(0.5, found.Mean, 0.09));
        Assert.All(result.Posterior.Values, found => Assert.Equal(Math.Sqrt(0.9), found.Sd, 0.07));
        Assert.Equal(-1.0 / 9, result.Correlations!["p0"].Values.Average()!.Value, 0.01);
    }

    [Fact]
    public void Where_the_model_is_invalid_there_is_no_weight_and_the_points_are_counted()
    {
        var request = Request("parameters: {x: {value: 0.5, range: [-1, 1]}}", "1 + 0 * sqrt(x)", 1, 1, "x");
        var result = Sample.Run(request);

        Assert.Equal(0.5, result.Posterior!["x"].Mean, 0.03);
        Assert.Equal(Math.Sqrt(1.0 / 12), result.Posterior["x"].Sd, 0.02);
        Assert.InRange(result.InvalidPoints!.Value, 900, result.Points!.Value / 2);
        Assert.Contains(result.Warnings, warning => warning.Contains("no weight"));
    }

    [Fact]
    public void Bounds_cut_a_distribution_short()
    {
        var result = Sample.Run(Request(TwoNormals, "1", 1, 1) with { Vary = [new("x", 0, 99)] });

        Assert.Equal(Math.Sqrt(2 / Math.PI), result.Posterior!["x"].Mean, 0.05);
    }

    [Fact]
    public void With_individuals_their_sampling_variance_is_added_to_the_rows()
    {
        var model = Base.Replace("formulas: {risk: 0}", "parameters: {risk: {value: 0.9, range: [0, 1]}}");
        var result = Sample.Run(
            new CalibrateRequest(Sample.Bundle(model), [Observed("deaths,se\n0.3,0.001")], [new("risk")])
            {
                Posterior = true,
                Draws = 500,
                People = 2000,
            }
        );

        var noise = Math.Sqrt(0.3 * 0.7 / 2000);
        Assert.Equal(noise, result.Rows[0].SamplingSe!.Value, 0.3 * noise);
        Assert.Equal(noise, result.Posterior!["risk"].Sd, 0.4 * noise);
        Assert.Equal(0.3, result.Posterior["risk"].Mean, 3 * noise);
    }

    [Fact]
    public void A_correlated_prior_passes_the_data_on_and_the_calibrated_file_draws_the_posterior()
    {
        const string Parameters = """
            parameters:
              x: {value: 0}
              y: {value: 0}
              a: {distribution: "normal(mean=0, sd=1)"}
              b: {distribution: "normal(mean=0, sd=1)"}
            covariances: {both: {names: [x, y], matrix: [[1], [0.8, 1]]}}
            correlations: [[a, b, 0.5]]
            """;
        var request = Request(Parameters, "x", 2, 1, "x", "y", "a", "b") with { Draws = 1000 };
        var result = Sample.Run(request);
        Assert.Equal(0.8, result.Posterior!["y"].Mean, 0.1);
        Assert.Equal(0.5, result.Correlations!["a"]["b"]!.Value, 0.1);

        var rows = result
            .Draws!["x"]
            .Select((_, row) => string.Join(',', result.Draws.Values.Select(column => column[row])));
        var calibrated = Sample.Bundle(
            Encoding.UTF8.GetString(CalibratedModel.Write(request, result, "parent.yaml")),
            ("parent.yaml", Encoding.UTF8.GetString(request.Model.Files["model.yaml"])),
            ("posterior.csv", string.Join('\n', rows.Prepend("x,y,a,b")))
        );
        var psa = Sample.Run(new PsaRequest(calibrated) { Iterations = 1000 });

        Assert.Equal(result.Posterior["x"].Mean, psa.Scenarios["base"].Summary["cost"].Mean!.Value, 1e-12);
        Assert.Equal(result.Posterior["x"].Sd, psa.Scenarios["base"].Summary["cost"].Sd!.Value, 1e-12);
        Assert.Empty(ModelReader.Read(calibrated).Correlations.Names);
        Assert.Empty(ModelReader.Read(calibrated).Warnings);
        Assert.Contains(
            "give --vary for each",
            Assert.Throws<InputException>(() => Sample.Run(request with { Vary = [new("x")] })).Message
        );
    }

    [Fact]
    public void Data_that_no_draw_fits_and_a_prior_that_holds_them_back_are_told()
    {
        var result = Sample.Run(
            Request("parameters: {x: {value: 0.5, range: [0, 1]}}", "x", 1.1, 0.01, "x") with
            {
                Draws = 200,
            }
        );

        Assert.Contains(result.Warnings, warning => warning.Contains("misses the data"));
        Assert.Contains(result.Warnings, warning => warning.Contains("edge of its prior"));
        Assert.Contains(result.Warnings, warning => warning.Contains("effective sample size"));
    }

    [Fact]
    public void A_row_with_no_standard_error_is_an_error_at_its_line()
    {
        var request = Request(TwoNormals, "x", 1, 1, "x") with { Observed = [Observed("cost\n1")] };

        Assert.Contains("seen.csv:2", Assert.Throws<InputException>(() => Sample.Run(request)).Message);
    }

    private static DataFile Observed(string text) => new("seen.csv", Encoding.UTF8.GetBytes(text));

    private static CalibrateRequest Request(
        string parameters,
        string cost,
        double seen,
        double se,
        params string[] varied
    ) =>
        new(
            Sample.Bundle($"{Base}{parameters}\ncosts: {{all: {{per_cycle: \"{cost}\"}}}}"),
            [Observed($"cost,se\n{seen},{se}")],
            [.. varied.Select(name => new Variation(name))]
        )
        {
            Posterior = true,
        };
}
