using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using PdSim.Statistics.Epidemiology;
using PdSim.Statistics.Inference;

namespace PdSim.Statistics.Tests;

public class BayesianTests
{
    private const string TwoTests = "a,b,n|1,1,16|1,0,26|0,1,31|0,0,203";
    private const string TwoPriors = "sensitivity,a,80,20|specificity,a,90,10";

    [Theory]
    [InlineData("a", null, false, "not identifiable: the data give 1 degree of freedom for 3 parameters")]
    [InlineData(
        "a,b",
        "prevalence,,1,1|sensitivity,a,8,2",
        false,
        "At least 2 priors must differ from Beta(1, 1), and 1 does"
    )]
    [InlineData("a,b", TwoPriors, true, "At least 4 priors")]
    [InlineData("b", TwoPriors, false, "Priors not used")]
    [InlineData("a", TwoPriors, true, "exactly two tests")]
    [InlineData("a", "sensitivity,a,0,2", false, "must be above 0")]
    [InlineData("a", "sensitivity,,8,2", false, "must name the test")]
    [InlineData("a", "accuracy,a,8,2", false, "is not prevalence, sensitivity or specificity")]
    [InlineData("a", "sensitivity,a,8,2|sensitivity,a,9,2", false, "repeats the prior on line 2")]
    public void A_latent_class_model_needs_enough_sound_priors(
        string tests,
        string? priors,
        bool dependence,
        string message
    ) => Refused(() => Latent(TwoTests, tests, priors, dependence), message);

    [Fact]
    public void A_shortfall_and_unused_priors_are_both_reported()
    {
        var result = Latent(TwoTests, "a", TwoPriors + "|sensitivity,c,5,5");

        Assert.Equal(("c", 4), (Assert.Single(result.UnusedPriors).Test, result.UnusedPriors[0].Line));
        Assert.Contains(result.Notes, note => note.Contains("rests on the priors"));
    }

    [Fact]
    public void One_test_s_posterior_matches_integration_over_a_grid_where_it_beats_chance()
    {
        double[] grid = [.. Enumerable.Range(0, 100).Select(index => (index + 0.5) / 100)];
        var cells = (
            from prevalence in grid
            from se in grid
            from sp in grid
            let positive = (prevalence * se) + ((1 - prevalence) * (1 - sp))
            let allowed = Math.Abs(se + sp - 1) < 1e-9 ? 0.5
            : se + sp > 1 ? 1
            : 0
            select (
                prevalence,
                se,
                Weight: allowed * se * sp * sp * (1 - sp) * Math.Pow(positive, 6) * Math.Pow(1 - positive, 14)
            )
        ).ToList();
        var total = cells.Sum(cell => cell.Weight);

        var result = Latent("a,n|1,6|0,14", "a", "sensitivity,a,2,1|specificity,a,3,2", draws: 10_000);

        Assert.Equal(cells.Sum(cell => cell.prevalence * cell.Weight) / total, result.Prevalence.Mean, 0.006);
        Assert.Equal(cells.Sum(cell => cell.se * cell.Weight) / total, result.Tests["a"].Sensitivity.Mean, 0.006);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Two_tests_posterior_matches_draws_from_the_priors_weighted_by_their_likelihood(bool dependence)
    {
        var random = new Random(6);
        var total = 0.0;
        var prevalence = 0.0;
        var serial = 0.0;
        for (var draw = 0; draw < 300_000; draw++)
        {
            var share = random.NextDouble();
            var seA = Beta.Sample(random, 3, 1);
            var seB = Beta.Sample(random, 2, 1);
            var spA = Beta.Sample(random, 4, 1);
            var spB = Beta.Sample(random, 2, 2);
            double Covariance(double a, double b) => dependence ? random.NextDouble() * (Math.Min(a, b) - (a * b)) : 0;
            var ill = Covariance(seA, seB);
            var well = Covariance(spA, spB);
            var both = (share * ((seA * seB) + ill)) + ((1 - share) * (((1 - spA) * (1 - spB)) + well));
            var onlyA = (share * seA) + ((1 - share) * (1 - spA)) - both;
            var onlyB = (share * seB) + ((1 - share) * (1 - spB)) - both;
            var weight =
                seA + spA > 1 && seB + spB > 1
                    ? Math.Pow(both, 3) * onlyA * onlyB * onlyB * Math.Pow(1 - both - onlyA - onlyB, 6)
                    : 0;
            total = total + weight;
            prevalence = prevalence + (weight * share);
            serial = serial + (weight * (1 - ((1 - spA) * (1 - spB)) - well));
        }

        var result = Latent(
            "a,b,n|1,1,3|1,0,1|0,1,2|0,0,6",
            "a,b",
            "sensitivity,a,3,1|sensitivity,b,2,1|specificity,a,4,1|specificity,b,2,2",
            dependence,
            draws: 8000
        );

        Assert.Equal(prevalence / total, result.Prevalence.Mean, 0.006);
        Assert.Equal(serial / total, result.Tests["serial"].Specificity.Mean, 0.003);
    }

    [Theory]
    [InlineData("a", false)]
    [InlineData("a,b", false)]
    [InlineData("a,b", true)]
    public void Chains_mix_though_a_million_people_leave_the_model_unidentified(string tests, bool dependence) =>
        Assert.Empty(
            Latent(
                "a,b,n|1,1,120000|1,0,80000|0,1,100000|0,0,700000",
                tests,
                "sensitivity,a,8,2|specificity,a,18,2|sensitivity,b,8,2|specificity,b,18,2",
                dependence,
                draws: 5000
            ).Warnings
        );

    [Fact]
    public void Three_tests_on_many_people_need_no_priors()
    {
        double[] se = [0.9, 0.8, 0.7];
        double[] sp = [0.95, 0.85, 0.9];
        double Chance(int pattern, Func<int, double> positive) =>
            Enumerable
                .Range(0, 3)
                .Aggregate(1.0, (all, test) =>
                    all * ((pattern >> test & 1) == 1 ? positive(test) : 1 - positive(test))
                );
        var rows = Rows("a,b,c,n", 8, pattern =>
            $"{pattern & 1},{pattern >> 1 & 1},{pattern >> 2},"
            + $"{Math.Round(1e6 * ((0.2 * Chance(pattern, test => se[test])) + (0.8 * Chance(pattern, test => 1 - sp[test]))))}"
        );

        var result = Latent(rows, "a,b,c");

        Assert.Equal(0.2, result.Prevalence.Median, 0.001);
        Assert.Equal(0.7, result.Tests["c"].Sensitivity.Median, 0.001);
        Assert.Equal(0.95 * 0.85 * 0.9, result.Tests["parallel"].Specificity.Median, 0.001);
        Assert.Empty(result.Notes.Concat(result.Warnings));
    }

    [Fact]
    public void The_same_seed_gives_the_same_bytes_and_another_does_not()
    {
        var first = Latent(TwoTests, "a,b", TwoPriors, draws: 200, seed: 5);

        Assert.Equal(
            StatisticsJson.Write(first),
            StatisticsJson.Write(Latent(TwoTests, "a,b", TwoPriors, draws: 200, seed: 5))
        );
        Assert.NotEqual(first.Prevalence, Latent(TwoTests, "a,b", TwoPriors, draws: 200, seed: 6).Prevalence);
        Assert.Equal(
            StatisticsJson.Write(Ratio("g,x,n,d,t|a,5,50,9,99|b,7,50,9,99", "g", draws: 200)),
            StatisticsJson.Write(Ratio("g,x,n,d,t|a,5,50,9,99|b,7,50,9,99", "g", draws: 200))
        );
    }

    [Fact]
    public void Too_few_draws_bring_a_warning() =>
        Assert.Contains(Latent(TwoTests, "a,b", TwoPriors, draws: 20).Warnings, warning =>
            warning.Contains("below 400")
        );

    // With a coefficient to each row, its prevalence is Beta(x, n - x + 1) and its incidence Gamma(d, T),
    // independently.
    [Theory]
    [InlineData(3, 40, 5)]
    [InlineData(1, 1000, 50_000)]
    [InlineData(8, 10, 50_000)]
    [InlineData(6, 6, 2)]
    public void A_saturated_exact_ratio_has_the_moments_of_a_log_beta_less_a_log_gamma(int x, int n, int d)
    {
        static double Trigamma(double value) =>
            (SpecialFunctions.DiGamma(value + 1e-4) - SpecialFunctions.DiGamma(value - 1e-4)) / 2e-4;
        var mean =
            SpecialFunctions.DiGamma(x) - SpecialFunctions.DiGamma(n + 1) - SpecialFunctions.DiGamma(d) + Math.Log(1e6);
        var sd = Math.Sqrt(Trigamma(x) - Trigamma(n + 1) + Trigamma(d));

        var result = Ratio($"g,x,n,d,t|a,{x},{n},{d},1000000|b,50,900,40,700", "g", draws: 15_000);

        Assert.Equal(mean, result.Posteriors!["intercept"].Mean, 0.04 * sd);
        Assert.Equal(sd, result.Posteriors["intercept"].Sd, 0.05 * sd);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void With_large_counts_the_two_likelihoods_agree_on_a_trend_in_calendar_years()
    {
        var rows = Rows("year,x,n,d,t", 4, index =>
            $"{2000 + index},{20_000 + (index * 900)},900000,{15_000 + (index * 50)},1000000"
        );

        var exact = Ratio(rows, "year");
        var normal = Ratio(rows, "year", Likelihood.Normal);

        var intercept = normal.Regression!.Coefficients["intercept"];
        Assert.Equal(intercept.Estimate, exact.Regression!.Coefficients["intercept"].Estimate, 0.05 * intercept.Se);
        Assert.Equal(normal.Fitted![3].Ratio.High!.Value, exact.Fitted![3].Ratio.High!.Value, 0.002);
    }

    [Theory]
    [InlineData(
        "g,x,n,d,t|a,5,50,9,99|b,7,50,0,99",
        false,
        "data.csv:3:4: \"0\" in column \"d\" leaves this row with no new cases"
    )]
    [InlineData(
        "g,x,n,d,t|a,5,50,9,99|b,0,50,9,99|b,0,50,9,99",
        false,
        "\"b\" in column \"g\" is a level with no cases: \"x\" is 0"
    )]
    [InlineData("g,x,n,d,t|0,5,50,9,99|1,0,50,9,99", false, "keep growing")]
    [InlineData(
        "g,x,n,d,t|a,5,50,9,99|b,0,50,9,99|b,3,50,9,99",
        true,
        "data.csv:3:2: \"0\" in column \"x\" has no logarithm"
    )]
    public void A_ratio_regression_with_no_proper_posterior_is_refused(string rows, bool normal, string message) =>
        Refused(() => Ratio(rows, "g", normal ? Likelihood.Normal : Likelihood.Exact), message);

    [Fact]
    public void A_row_with_no_prevalent_cases_has_no_crude_limits_but_still_informs_the_exact_fit()
    {
        Assert.Equal(new Interval(0, null, null), Ratio("x,n,d,t|0,50,9,99").All.Ratio);
        Assert.Equal(Interval.Undefined, Ratio("x,n,d,t|5,50,0,99").All.Ratio);

        // At one known incidence, 0 of 50 and 3 of 50 are 3 of 100.
        var fit = Ratio("g,x,n,d,t|a,0,50,1e6,1e8|a,3,50,1e6,1e8|b,5,50,9,99", "g").Posteriors!["intercept"];
        Assert.Equal(SpecialFunctions.DiGamma(3) - SpecialFunctions.DiGamma(101) + Math.Log(100), fit.Mean, 0.03);
    }

    [Theory]
    [InlineData(0, 1, 0, false)]
    [InlineData(1, 1, 0, true)]
    [InlineData(0, 3, 0, true)]
    [InlineData(0, 1, 2, true)]
    public void R_hat_flags_chains_that_lie_apart_differ_in_spread_or_drift(
        double shift,
        double spread,
        double drift,
        bool flagged
    )
    {
        var random = new Random(4);
        double[] draws =
        [
            .. Enumerable
                .Range(0, 4000)
                .Select(index =>
                    Normal.Sample(
                        random,
                        (index < 1000 ? shift : 0) + (drift * (index % 1000) / 1000),
                        index < 1000 ? spread : 1
                    )
                ),
        ];

        Assert.Equal(
            flagged,
            new Posteriors(["q"], [draws], 0.95, default)
                .Warnings()
                .Any(warning => warning.Contains("R-hat is above 1.01 for q"))
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.8)]
    public void The_effective_size_of_an_autoregression_is_its_closed_form(double correlation)
    {
        var random = new Random(5);
        var draws = new double[80_000];
        for (var index = 1; index < draws.Length; index++)
        {
            draws[index] = Normal.Sample(random, correlation * draws[index - 1], 1);
        }

        var ess = new Posteriors(["q"], [draws], 0.95, default)["q"].Ess!.Value;

        Assert.InRange(ess / (draws.Length * (1 - correlation) / (1 + correlation)), 0.9, 1.1);
    }
}
