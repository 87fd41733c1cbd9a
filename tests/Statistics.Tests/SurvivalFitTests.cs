using PdSim.Numerics.Distributions;
using PdSim.Statistics.Pages;
using PdSim.Statistics.Parameters;
using PdSim.Statistics.Survival;

namespace PdSim.Statistics.Tests;

public class SurvivalFitTests
{
    /// <summary>Three arms, an age, a sex, late entry and heavy ties, by a rule that R can follow too.</summary>
    internal static string ThreeArms(double scale = 1) => Rows("t,e,arm,age,sex,entry", 150, i =>
        {
            var time = Math.Ceiling(-Math.Log(((i * 37 % 151) + 0.5) / 151) * (8 + (3 * (i % 3)) + (i % 7)));
            var entry = i % 4 == 3 ? Math.Floor(time / 3) : 0;
            var covariates = $"{"abc"[i % 3]},{50 + (i % 7 * 4)},{"fm"[i % 2]}";
            return $"{time * scale},{(i % 5 > 0 ? 1 : 0)},{covariates},{entry * scale}";
        });

    internal static SurvivalRequest Request(string rows) => new("t", "e") { File = Table(rows) };

    internal static SurvivalRequest Adjusted(double scale = 1) =>
        Request(ThreeArms(scale)) with
        {
            Arm = "arm",
            Together = true,
            Terms = ["age", "sex"],
            Entry = "entry",
        };

    internal static SurvivalResult Fit(SurvivalRequest request) => SurvivalFit.Estimate(request, default);

    /// <summary>Quantiles of a Weibull of shape 1.5 and scale 10, with a share cured, followed until 60.</summary>
    internal static string Ideal(int people, double cured) =>
        Rows("t,e", people, i =>
            (((i + 0.5) / people) - cured) / (1 - cured) is > 0 and var survival
                ? $"{10 * Math.Pow(-Math.Log(survival), 1 / 1.5)},1"
                : "60,0"
        );

    [Fact]
    public void A_column_of_times_has_one_number_of_decimals_and_no_fitted_survival_is_shown_as_zero()
    {
        var result = Fit(Adjusted(scale: 100) with { Landmarks = [1e7] });

        var rows = StatisticsPage.Of(result).Results.Single(table => table.Name == "Fits").Rows;
        var fits = rows.Where(row => !row.IsHeading && row.Cells[1].Value is not null).ToList();
        Assert.Contains(fits, row => row.Cells[3].Value < 1000);
        Assert.Contains(fits, row => row.Cells[3].Value > 1000);
        Assert.All(fits, row => Assert.Matches(@"^[\d,]+\.\d$", row.Cells[3].Text));
        Assert.Equal("<0.01%", fits.First(row => row.Cells[5].Value == 0).Cells[5].Text);
    }

    [Fact]
    public void An_exponential_rate_is_the_events_over_the_time_at_risk()
    {
        var result = Fit(
            Request("t,e,entry|2,1,0|5,0,1|7,1,3|0,0,0") with
            {
                Entry = "entry",
                Horizon = 10,
                Landmarks = [5],
            }
        );

        var fit = result.Fits["all"]["exponential"];
        Assert.Equal(0.2, fit.Parameters["rate"].Estimate!.Value, 1e-7);
        Assert.Equal(0.2 / Math.Sqrt(2), fit.Parameters["rate"].Se!.Value, 1e-5);
        Assert.Equal(Math.Log(4) - (2 * ((2 * Math.Log(0.2)) - 2)), fit.Bic!.Value, 1e-9);
        Assert.Equal(5 * Math.Log(2), fit.Predictions["all"].Median!.Value, 1e-6);
        Assert.Equal(5 * (1 - Math.Exp(-2)), fit.Predictions["all"].RestrictedMean!.Value, 1e-6);
        Assert.Equal(Math.Exp(-1), fit.Predictions["all"].Survival[0]!.Value, 1e-7);
    }

    [Fact]
    public void Three_arms_with_terms_ties_and_late_entry_agree_with_R()
    {
        var result = Fit(Adjusted());

        // From coxph, cox.zph, flexsurvreg and flexsurvspline.
        Assert.Equal(0.6637773, result.Cox!.HazardRatio["c"]!.Value, 1e-6);
        Assert.Equal(0.9942668, result.Cox.HazardRatio["age"]!.Value, 1e-6);
        Assert.Equal(1.3536711, result.Cox.ProportionalHazards!.ChiSquared, 1e-5);
        Assert.Equal(-0.0057497, result.Cox.Coefficients["age"].Residuals.Value[^1]!.Value, 1e-5);
        Assert.Equal(-450.7353453, result.Fits["all"]["gengamma"].LogLikelihood!.Value, 1e-3);
        Assert.Equal(-451.3338093, result.Fits["all"]["spline-1"].LogLikelihood!.Value, 1e-3);
        Assert.Equal(0.0106600, result.Fits["all"]["weibull"].Parameters["age"].Se!.Value, 1e-5);
        Assert.Equal(2, result.LogRank!.Df);
    }

    [Theory]
    [InlineData(365.25)]
    [InlineData(1e-3)]
    public void The_unit_of_time_changes_no_curve(double scale)
    {
        var plain = Fit(Adjusted()).Fits["all"];

        var scaled = Fit(Adjusted(scale)).Fits["all"];

        Assert.All(plain, fit =>
            Assert.Equal(
                fit.Value.Predictions["b"].Median!.Value,
                scaled[fit.Key].Predictions["b"].Median!.Value / scale,
                1e-4
            )
        );
    }

    [Theory]
    [InlineData(600)]
    [InlineData(20_000)]
    public void A_cure_model_finds_the_share_cured_and_the_curve_of_the_rest(int people)
    {
        var fits = Fit(Request(Ideal(people, 0.3)) with { Cure = true, Families = ["weibull", "gengamma"] }).Fits[
            "all"
        ];

        var weibull = fits["weibull"].Parameters;
        Assert.Equal(0.3, weibull["cure"].Estimate!.Value, 1e-4);
        Assert.Equal(Math.Sqrt(0.3 * 0.7 / people), weibull["cure"].Se!.Value, 1e-5);
        Assert.Equal(1.5, weibull["shape"].Estimate!.Value, 0.01);
        Assert.Equal(1, fits["gengamma"].Parameters["q"].Estimate!.Value, 0.02);
    }

    [Fact]
    public void A_fit_with_no_maximum_fails_and_the_others_stand()
    {
        var result = Fit(Request("t,e,arm|5,1,a|5,1,a|4,0,a|7,0,b") with { Arm = "arm" });
        var uncured = Fit(Request(Ideal(50, 0)) with { Cure = true, Families = ["weibull"] });

        Assert.Equal(["exponential"], result.Fits["a"].Where(fit => fit.Value.Converged).Select(fit => fit.Key));
        Assert.All(result.Fits["b"].Values, fit => Assert.Equal("there are no events", fit.Failure));
        Assert.Null(result.Cox);
        Assert.Contains("nobody cured", uncured.Fits["all"]["weibull"].Failure);
    }

    [Fact]
    public void A_Kaplan_Meier_curve_that_rests_at_a_half_has_its_median_midway() =>
        Assert.Equal(3, Fit(Request("t,e|1,1|2,1|4,1|9,0")).KaplanMeier["all"].Median);

    [Fact]
    public void The_smoothed_hazard_of_exponential_times_is_level()
    {
        var rows = Rows("t,e", 5000, i => $"{-10 * Math.Log((i + 0.5) / 5000)},1");

        var hazard = Fit(Request(rows) with { Families = ["exponential"] }).KaplanMeier["all"].SmoothedHazard;

        Assert.All(hazard.Value, value => Assert.Equal(0.1, value!.Value, 0.005));
    }

    [Theory]
    [InlineData(0.09)]
    [InlineData(-0.09)]
    [InlineData(0.02)]
    public void A_nearly_lognormal_generalised_gamma_agrees_with_the_incomplete_gamma_function(double q) =>
        Assert.All([-3.0, -1, 0, 0.5, 3], w =>
        {
            var below = IncompleteFunctions.Gamma(1 / (q * q), Math.Exp(q * w) / (q * q));
            Assert.Equal(q > 0 ? 1 - below : below, Math.Exp(-new GeneralisedGamma(q).CumulativeHazard(w)), 1e-9);
        });

    [Fact]
    public void The_reference_arm_is_the_lowest_number_or_the_one_that_is_named()
    {
        var request = Request("t,e,arm|1,2,1|2,2,0|3,2,1|4,1,0|5,2,0") with { Arm = "arm", Positive = ["2"] };

        var ratio = Fit(request).Cox!.HazardRatio["1"]!.Value;

        Assert.Equal(1 / ratio, Fit(request with { ReferenceLevels = ["arm=1"] }).Cox!.HazardRatio["0"]!.Value, 1e-8);
    }

    [Fact]
    public void A_stored_result_gives_the_same_page_and_its_hazard_ratios_as_parameters()
    {
        var result = Fit(Adjusted());

        var read = StatisticsJson.Read(StatisticsJson.Write(result))!;

        Assert.Equal(StatisticsJson.Write(result), StatisticsJson.Write(read));
        Assert.Equal(StatisticsPage.Of(result).Finding, StatisticsPage.Of(read).Finding);
        Assert.Contains("hazard_ratio_sex_m:", EstimatesFile.Of(read).Text);
    }

    [Theory]
    [InlineData("3,1,0|-1,1,0", 3, "is negative")]
    [InlineData("3,1,0|4,1,5", 3, "an entry after the exit")]
    [InlineData("3,1,0|0,1,0", 3, "no time at risk")]
    [InlineData("3,0,0|4,0,0", 2, "no events")]
    [InlineData("3,1,0|4,2,0", 3, "--positive")]
    public void Bad_data_is_refused_with_its_line_and_cause(string rows, int line, string cause)
    {
        var error = Assert.Throws<InputException>(() => Fit(Request("t,e,entry|" + rows) with { Entry = "entry" }));

        Assert.Contains(cause, error.Message);
        Assert.Equal(line, error.Problems[0].Line);
    }
}
