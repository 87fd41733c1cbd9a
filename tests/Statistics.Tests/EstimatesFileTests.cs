using MathNet.Numerics.LinearAlgebra;
using PdSim.Statistics.Diagnosis;
using PdSim.Statistics.Epidemiology;
using PdSim.Statistics.Parameters;
using YamlDotNet.Serialization;
using YamlDotNet.Serialization.NamingConventions;

namespace PdSim.Statistics.Tests;

public class EstimatesFileTests
{
    [Fact]
    public void A_rate_is_written_for_one_person_year_whatever_it_was_shown_per()
    {
        var part = Read(
            Rates.Estimate(
                new("d")
                {
                    File = Table("d,t|30,1500"),
                    PersonYears = "t",
                    Per = 1000,
                }
            ),
            "onset_"
        );

        var rate = part.Parameters["onset_rate"];
        Assert.Equal((1, "gamma(shape=30, rate=1500)"), (part.Format, rate.Distribution));
        Assert.Equal(0.02, rate.Value, 1e-15);
        Assert.InRange(0.02, rate.Range[0], rate.Range[1]);
        Assert.Equal("epi rates on data.csv: 30 cases in 1500 person-years, all rows", rate.Source);
    }

    [Fact]
    public void A_perfect_test_keeps_its_uncertainty() =>
        Assert.Equal(
            "beta(alpha=10.5, beta=0.5)",
            Read(AccuracyOf("y,a,n|1,1,10|0,0,20", "a", "n")).Parameters["sensitivity_a"].Distribution
        );

    [Fact]
    public void Any_labels_become_distinct_valid_names_and_stay_text_in_the_source()
    {
        var part = Read(Rate("g,d,t|<65,1,9|>=65,1,9|90+,1,9|a b,1,9|a-b,1,9|-1,1,9|女,1,9|\"x\"\": \\ #\",1,9", "g"));

        Assert.Equal(
            [
                "rate",
                "rate_lt_65",
                "rate_ge_65",
                "rate_90_plus",
                "rate_a_b",
                "rate_a_b_2",
                "rate_minus_1",
                "rate_u5973",
                "rate_x_x",
            ],
            part.Parameters.Keys
        );
        Assert.EndsWith("g=x\": \\ #", part.Parameters["rate_x_x"].Source);
    }

    [Fact]
    public void An_undefined_estimate_is_left_out_with_a_warning()
    {
        var result = Rate("g,d,t|a,0,0|b,1,5", "g");

        Assert.Equal(["rate", "rate_b"], Read(result).Parameters.Keys);
        Assert.Contains("rate a", Assert.Single(EstimatesFile.Of(result).Warnings));
    }

    [Fact]
    public void Correlated_coefficients_give_a_prediction_its_true_variance()
    {
        // The fit is saturated, so the log rate in 2001 has variance 1 / 25.
        var part = Read(PoissonFit("year,d,t|2000,10,100|2001,25,100", "year"));

        double Sd(string name) => double.Parse(part.Parameters[name].Distribution.Split("sd=")[1].TrimEnd(')'));
        var intercept = Sd("log_rate_intercept");
        var slope = 2001 * Sd("log_rate_year");
        var correlation = double.Parse(Assert.Single(part.Correlations)[2]);
        Assert.Equal(1 / 25.0, (intercept * intercept) + (slope * slope) + (2 * correlation * intercept * slope), 1e-6);
    }

    [Theory]
    [InlineData(2000)]
    [InlineData(10)]
    public void Posterior_correlations_are_positive_definite_even_with_combined_tests(int draws)
    {
        var part = Read(
            LatentClass.Estimate(
                new(["ad8", "mmse"])
                {
                    File = Example("screening.csv"),
                    Count = "count",
                    Priors = Example("priors-dementia.csv"),
                    Sampling = new(draws),
                },
                default
            )
        );

        var names = part.Parameters.Keys.ToList();
        var matrix = Matrix<double>.Build.DenseIdentity(names.Count);
        foreach (var pair in part.Correlations)
        {
            var a = names.IndexOf(pair[0]);
            var b = names.IndexOf(pair[1]);
            matrix[a, b] = matrix[b, a] = double.Parse(pair[2]);
        }

        Assert.Equal(9 * 8 / 2, part.Correlations.Count);
        Assert.True(matrix[names.IndexOf("sensitivity_ad8"), names.IndexOf("sensitivity_serial")] > 0.8);
        Assert.True(matrix.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real) > 1e-13);
    }

    private static Part Read(StatisticsResult result, string prefix = "") =>
        new DeserializerBuilder()
            .WithNamingConvention(UnderscoredNamingConvention.Instance)
            .Build()
            .Deserialize<Part>(EstimatesFile.Of(result, prefix).Text);

    private sealed class Part
    {
        public int Format { get; set; }

        public Dictionary<string, Parameter> Parameters { get; set; } = [];

        public List<string[]> Correlations { get; set; } = [];
    }

    private sealed class Parameter
    {
        public double Value { get; set; }

        public double[] Range { get; set; } = [];

        public string Distribution { get; set; } = "";

        public string Source { get; set; } = "";
    }
}
