using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using PdSim.Analysis.Checking;
using PdSim.Numerics.Distributions;

namespace PdSim.Analysis.Tests;

/// <summary>The value of sample information, against conjugate pairs whose posterior mean is known.</summary>
public class TrialValueTests
{
    private const int Draws = 20_000;

    private const string Response = """
          p: {distribution: "beta(alpha=3, beta=7)"}
          price: {distribution: "normal(mean=320, sd=50)"}
        """;

    private const string Trial = """
        trials:
          rct:
            sizes: [10, 60]
            data: {responders: "binomial(n=size, p=p)"}
            cost: 5000 + 20 * size
            people_affected: 1000 - size
        """;

    [Theory]
    [InlineData(4)]
    [InlineData(100)]
    public void A_normal_mean_is_worth_its_unit_normal_loss(int size)
    {
        var model = OneYear.Of(
            """  gain: {distribution: "normal(mean=0.5, sd=2)"}""",
            "0",
            "gain",
            $$"""trials: {rct: {sizes: [{{size}}], data: {seen: "normal(mean=gain, sd=5 / sqrt(size))"} } }"""
        );

        AssertNear(NormalGain(500, 4000 / Math.Sqrt(4 + (25.0 / size))), Evsi(model)[$"{size}"]);
    }

    [Fact]
    public void Responders_are_worth_the_sum_over_their_beta_binomial()
    {
        var sizes = Evsi(OneYear.Of(Response, "price", "p", Trial));

        foreach (var size in new[] { 10, 60 })
        {
            var found = sizes[$"{size}"];
            AssertNear(Counts(size, 3, 7).Sum(x => x.Chance * Math.Max(0, (1000 * x.Mean) - 320)), found);
            Assert.Equal(found.Value * (1000 - size), found.Population);
            Assert.Equal(found.Population - 5000 - (20 * size), found.Net);
        }
    }

    [Fact]
    public void Two_arms_are_worth_the_sum_over_both_counts()
    {
        var model = OneYear.Of(
            """
              usual: {distribution: "beta(alpha=4, beta=16)"}
              better: {distribution: "beta(alpha=3, beta=7)"}
            """,
            "120",
            "better - usual",
            """
            trials:
              rct:
                sizes: [80]
                data:
                  control: binomial(n=size / 2, p=usual)
                  treated: binomial(n=size / 2, p=better) / (size / 2)
            """
        );
        var gains =
            from usual in Counts(40, 4, 16)
            from better in Counts(40, 3, 7)
            select usual.Chance * better.Chance * Math.Max(0, (1000 * (better.Mean - usual.Mean)) - 120);

        AssertNear(gains.Sum(), Evsi(model)["80"]);
    }

    [Fact]
    public void A_count_of_events_is_worth_the_sum_over_its_negative_binomial()
    {
        var model = OneYear.Of(
            """  falls: {distribution: "gamma(shape=4, rate=10)"}""",
            "450",
            "falls",
            """trials: {rct: {sizes: [25], data: {events: "poisson(mean=size * falls)"}}}"""
        );
        var gains = Enumerable
            .Range(0, 300)
            .Select(x => NegativeBinomial.PMF(4, 10.0 / 35, x) * Math.Max(0, (1000.0 * (4 + x) / 35) - 450));

        AssertNear(gains.Sum(), Evsi(model)["25"]);
    }

    [Fact]
    public void A_trial_of_a_surrogate_teaches_through_its_correlation()
    {
        var model = OneYear.Of(
            """
              gain: {distribution: "normal(mean=0.5, sd=2)"}
              marker: {distribution: "normal(mean=0, sd=1)"}
            """,
            "0",
            "gain",
            """
            correlations: [[gain, marker, 0.8]]
            trials: {rct: {sizes: [4], data: {seen: "normal(mean=marker, sd=1 / sqrt(size))"}}}
            """
        );

        AssertNear(NormalGain(500, 0.8 * 2000 / Math.Sqrt(1.25)), Evsi(model)["4"]);
    }

    [Fact]
    public void A_trial_sees_the_row_of_draws_that_the_model_sees()
    {
        var model = OneYear.Of(
            """  p: {distribution: "draws(table=chain, column=p)"}""",
            "500",
            "p",
            """
            draws: {chain: {rows: "p\n0.1\n0.9\n"}}
            trials: {rct: {sizes: [1], data: {responds: bernoulli(p=p)}}}
            """
        );

        // Half the time the one person responds, and the mean of p is then 0.82.
        AssertNear(0.5 * (820 - 500), Evsi(model)["1"]);
    }

    [Fact]
    public void With_three_options_the_best_of_all_is_chosen_once_the_data_are_in()
    {
        var parent = Text(OneYear.Of("""  gain: {distribution: "normal(mean=0, sd=2)"}""", "0", "gain"));
        var model = Sample.Bundle(
            """
            extends: parent.yaml
            scenarios: {opposite: {chosen: -1}}
            trials: {rct: {sizes: [4], data: {seen: "normal(mean=gain, sd=2)"}}}
            """,
            ("parent.yaml", parent)
        );

        AssertNear(2 * NormalGain(0, 4000 / Math.Sqrt(8)), Evsi(model)["4"]);
    }

    [Fact]
    public void A_child_changes_part_of_a_trial_and_the_other_sizes_keep_their_values()
    {
        var parent = OneYear.Of(Response, "price", "p", Trial);
        ModelBundle Child(string trials) =>
            Sample.Bundle($"extends: parent.yaml\ntrials: {trials}", ("parent.yaml", Text(parent)));

        var changed = Evsi(Child("{rct: {sizes: [200, 60], cost: null}}"), 500);

        Assert.Equal(["60", "200"], changed.Keys);
        Assert.Equal(Evsi(parent, 500)["60"] with { Cost = null, Net = null }, changed["60"]);
        Assert.Null(Psa(Child("{rct: null}"), 20).Thresholds["1000"].Evsi);
    }

    [Fact]
    public void With_too_few_draws_a_trial_has_no_value_rather_than_0()
    {
        var found = Evsi(OneYear.Of(Response, "price", "p", Trial), 15)["60"];

        Assert.Equal((null, null, null), (found.Value, found.Population, found.Net));
    }

    [Theory]
    [InlineData("trials:", "population: {baseline: {people: 50}}\ntrials:", "is of 50 people and not of one person")]
    [InlineData("p=p)", "p=0.3)", "can teach nothing")]
    [InlineData("people_affected: 1000 - size", "", "no net value")]
    [InlineData("  price:", "  size: 3\n  price:", "size is the trial's size")]
    public void What_would_mislead_draws_a_warning_from_psa_and_check(string right, string wrong, string warning)
    {
        var model = Changed(right, wrong);

        Assert.Contains(Psa(model, 50).Warnings, said => said.Contains(warning));
        Assert.Contains(Check(model).Warnings, said => said.Contains(warning));
    }

    [Fact]
    public void A_parameter_that_only_a_trial_reads_is_in_use()
    {
        var model = OneYear.Of(Response + "\n  each: 20\n  spare: 1", "price", "p", Trial.Replace("20", "each"));

        Assert.Contains("spare", Assert.Single(Check(model).Warnings, warning => warning.Contains("unused")));
    }

    [Theory]
    [InlineData("[10, 60]", "[10, 60.5]", "a size is a whole number")]
    [InlineData("[10, 60]", "[0]", "a size is a whole number")]
    [InlineData("[10, 60]", "[10, 1e1]", "repeated")]
    [InlineData("[10, 60]", "[]", "at least one size")]
    [InlineData("sizes:", "size:", "did you mean \"sizes\"")]
    [InlineData("{responders: \"binomial(n=size, p=p)\"}", "{}", "at least one summary")]
    [InlineData("binomial(n=size, p=p)", "size * p", "no random call")]
    [InlineData("n=size, p=p", "size, p", "binomial is written binomial(n=, p=)")]
    [InlineData("p=p)", "p=q)", "there is no name \"q\"")]
    [InlineData("p=p)", "p=age / 100)", "only parameters and size")]
    [InlineData("p=p)", "p=price)", "p must be from 0 to 1, and it is 320")]
    [InlineData("n=size,", "n=size / 4,", "when size is 10")]
    [InlineData("binomial(n=size, p=p)", "normal(mean=p, sd=-1)", "sd must not be negative")]
    [InlineData("5000 + 20", "-5000 + 20", "cost must be a number that is not negative")]
    [InlineData("5000 + 20", "binomial(n=3, p=p) + 20", "only in a trial's data")]
    public void A_slip_in_a_trial_is_an_error_with_its_line(string right, string wrong, string message)
    {
        var error = Assert.Throws<InputException>(() => Check(Changed(right, wrong)));

        Assert.Contains(message, error.Message);
        Assert.InRange(Assert.Single(error.Problems).Line, 17, 23);
    }

    [Theory]
    [InlineData("binomial(n=size, p=2 * p)", "p must be from 0 to 1")]
    [InlineData("log(binomial(n=size, p=p))", "not a finite number")]
    public void A_draw_in_which_a_trial_is_invalid_is_named_and_not_dropped(string summary, string message)
    {
        var error = Assert.Throws<InputException>(() => Psa(Changed("binomial(n=size, p=p)", summary), 500));

        Assert.Contains(message, error.Message);
        Assert.Contains("in iteration", error.Message);
    }

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(12, 0.999)]
    [InlineData(400, 0.37)]
    [InlineData(200_000, 0.00001)]
    [InlineData(200_000, 0.5)]
    public void A_binomial_count_is_the_least_whose_summed_mass_reaches_the_probability(int trials, double chance)
    {
        foreach (var probability in new[] { 1e-9, 0.013, 0.31, 0.52, 0.93, 0.999999 })
        {
            var count = -1;
            for (var reached = 0.0; reached < probability; reached += Binomial.PMF(chance, trials, count))
            {
                count++;
            }

            Assert.Equal(count, Quantiles.Binomial(trials, chance, probability));
        }
    }

    private static string Text(ModelBundle model) => System.Text.Encoding.UTF8.GetString(model.Files[model.Entry]);

    private static ModelBundle Changed(string right, string wrong) =>
        Sample.Bundle(Text(OneYear.Of(Response, "price", "p", Trial)).Replace(right, wrong));

    private static CheckResult Check(ModelBundle model) =>
        ModelCheck.Run(model, new Dictionary<string, string>(), CancellationToken.None);

    private static PsaResult Psa(ModelBundle model, int draws) =>
        Sample.Run(new PsaRequest(model) { Iterations = draws });

    private static IReadOnlyDictionary<string, TrialValue> Evsi(ModelBundle model, int draws = Draws) =>
        Psa(model, draws).Thresholds["1000"].Evsi!["rct"];

    /// <summary>What is gained by choosing after a normal posterior mean is seen.</summary>
    private static double NormalGain(double mean, double sd) =>
        (sd * Normal.PDF(0, 1, mean / sd)) - (mean * Normal.CDF(0, 1, -mean / sd));

    /// <summary>Each count's chance under a beta prior, with the posterior mean that it gives.</summary>
    private static IEnumerable<(double Chance, double Mean)> Counts(int size, double alpha, double beta) =>
        from x in Enumerable.Range(0, size + 1)
        let logRatio = SpecialFunctions.BetaLn(alpha + x, beta + size - x) - SpecialFunctions.BetaLn(alpha, beta)
        select (SpecialFunctions.Binomial(size, x) * Math.Exp(logRatio), (alpha + x) / (alpha + beta + size));

    private static void AssertNear(double expected, TrialValue found)
    {
        Assert.InRange(found.Se!.Value, 0.002 * expected, 0.04 * expected);
        Assert.Equal(expected, found.Value!.Value, 3 * found.Se.Value);
    }
}
