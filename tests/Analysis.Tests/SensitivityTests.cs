using PdSim.Modeling.Files;

namespace PdSim.Analysis.Tests;

public class SensitivityTests
{
    private const string Parameters = """
          price: {value: 500, range: [400, 700]}
          gain: {value: 0.2, range: [-0.3, 0.4]}
          fee: 50
          share: 0.9
        """;

    private static readonly ModelBundle Model = OneYear.Of(Parameters, "price + fee + sqrt(1 - share) * 0", "gain");

    private static readonly Dictionary<string, (StudyRequest Request, string Message)> Refusals = new()
    {
        ["one iteration"] = (new PsaRequest(Model) { Iterations = 1 }, "iterations must be from 2"),
        ["too many draws"] = (
            new PsaRequest(ModelFiles.Load("dementia-screening")) { Iterations = 1_000_000 },
            "this result would hold"
        ),
        ["a null group"] = (
            new PsaRequest(ModelFiles.Load("cvd-therapy"))
            {
                Groups = new Dictionary<string, IReadOnlyList<string>> { ["g"] = null! },
            },
            "needs the names"
        ),
        ["a null variation"] = (new OneWayRequest(Model) { Vary = [null!] }, "needs its name"),
        ["a misspelling"] = (new OneWayRequest(Model) { Vary = [new("prise")] }, "did you mean \"price\""),
        ["no range"] = (new OneWayRequest(Model) { Vary = [new("fee")] }, "has no range"),
        ["a range backwards"] = (
            new OneWayRequest(Model) { Vary = [new("fee", 2, 1)] },
            "from a lower number to a higher"
        ),
        ["a parameter twice"] = (new OneWayRequest(Model) { Vary = [new("price"), new("price")] }, "varied twice"),
        ["a null measure"] = (new OneWayRequest(Model) { Measures = [null!] }, "there is no measure"),
        ["an empty sweep"] = (new SweepRequest(Model), "either a grid"),
        ["a null case"] = (new SweepRequest(Model) { Cases = [null!] }, "may not be null"),
        ["a null axis"] = (new SweepRequest(Model) { Vary = [null!] }, "needs a name"),
        ["not a number"] = (new SweepRequest(Model) { Vary = [new("fee", [double.NaN])] }, "finite numbers"),
        ["a huge grid"] = (
            new SweepRequest(Model) { Vary = [new("fee", new double[100_000]), new("price", new double[100_000])] },
            "this result would hold"
        ),
        ["no rival"] = (new BreakEvenRequest(Model, new("price")) { Scenarios = ["old"] }, "only one is run"),
        ["no traits"] = (new AttributeRequest(Model, "cost"), "no traits"),
        ["no data"] = (new ValidateRequest(Model, [null!]), "observed files"),
        ["a fitted horizon"] = (
            new CalibrateRequest(Model, [new("a.csv", [.. "alive\n1"u8])], [new("horizon", 1, 5)]),
            "cannot be calibrated"
        ),
        ["no starts"] = (
            new CalibrateRequest(Model, [new("a.csv", [.. "alive\n1"u8])], [new("price")]) { Starts = 0 },
            "starts must be"
        ),
    };

    public static TheoryData<string> Refused => [.. Refusals.Keys];

    [Theory]
    [MemberData(nameof(Refused))]
    public void A_request_that_cannot_be_answered_is_refused_before_any_work(string name) =>
        Assert.Contains(
            Refusals[name].Message,
            Assert.Throws<InputException>(() => Study.Prepare(Refusals[name].Request)).Message
        );

    [Fact]
    public void Parameters_are_ranked_by_net_benefit_even_where_the_ratio_changes_quadrant()
    {
        var result = Sample.Run(new OneWayRequest(Model));
        var byRatio = Sample.Run(new OneWayRequest(Model) { Measures = ["icer"] });

        Assert.Equal(
            [("gain", 700), ("price", 300)],
            result.Parameters.Select(one => (one.Key, Math.Round(one.Value.Swing!.Value, 9)))
        );
        Assert.Null(byRatio.Parameters["gain"].Swing);
        Assert.Contains(byRatio.Warnings, warning =>
            warning.Contains("another quadrant of the plane within the range of gain", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_percentage_gives_a_range_to_those_with_none_and_names_what_it_leaves_out()
    {
        var result = Sample.Run(new OneWayRequest(Model) { Percent = 20 });

        Assert.Equal(
            [("gain", -0.3, 0.4), ("price", 400, 700), ("fee", 40, 60)],
            result.Parameters.Select(one => (one.Key, one.Value.Low.Value!.Value, one.Value.High.Value!.Value))
        );
        Assert.Contains(result.Warnings, warning =>
            warning.EndsWith("chosen, horizon and first_year.", StringComparison.Ordinal)
        );
        Assert.Contains(result.Warnings, warning =>
            warning.StartsWith(
                "share is not varied, since the model is not valid from 0.72 to 1.08",
                StringComparison.Ordinal
            )
        );
    }

    [Fact]
    public void The_years_asked_for_are_found_on_each_cases_own_clock()
    {
        var request = new SweepRequest(OneYear.Of("", "cycle", "0"))
        {
            Vary = [new("first_year", [2020, 2018])],
            Years = new(2021, 2022),
            Set = new Dictionary<string, string> { ["horizon"] = "5" },
        };

        Assert.Equal([2 + 3, 4 + 5], Sample.Run(request).Cases.Select(one => one.Scenarios["new"].Totals["cost"]));
        Assert.Contains(
            "when horizon is 2",
            Assert.Throws<InputException>(() => Sample.Run(request with { Vary = [new("horizon", [2])] })).Message
        );
    }

    [Fact]
    public void A_case_by_individuals_is_the_run_with_those_values_set()
    {
        var model = ModelFiles.Load("cvd-therapy");

        var sweep = Sample.Run(
            new SweepRequest(model)
            {
                Vary = [new("stroke_rate", [0.01, 0.05])],
                People = 2000,
                Replicates = 3,
            }
        );
        var run = Sample.Run(
            new RunRequest(model)
            {
                Set = new Dictionary<string, string> { ["stroke_rate"] = "0.05" },
                People = 2000,
                Replicates = 3,
            }
        );

        Assert.Equal(run.Comparison["treated"].Icer!.Value, sweep.Cases[1].Comparison["treated"].Icer!.Value, 1e-6);
    }

    [Theory]
    [InlineData("exp(x)", 6.907755278982137)]
    [InlineData("if(x < 3.21, 0, 5000)", 3.21)]
    [InlineData("200 * x", 5.0)]
    [InlineData("1004 - (x - 4.1) ^ 2", 2.1)]
    [InlineData("x", null)]
    public void The_decision_changes_at_the_first_zero_of_net_benefit(string cost, double? expected)
    {
        var result = Sample.Run(new BreakEvenRequest(OneYear.Of("  x: 1", cost, "1"), new("x", 0, 10)));

        Assert.Equal(expected ?? double.NaN, result.BreakEven["new"]["1000"] ?? double.NaN, 1e-9);
        Assert.Equal(
            expected == 2.1,
            result.Warnings.Any(warning => warning.Contains("more than once", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void A_horizon_breaks_even_at_the_first_whole_cycle_that_repays_the_outlay() =>
        Assert.Equal(
            38,
            Sample
                .Run(new BreakEvenRequest(OneYear.Of("", "37500 * (cycle == 1)", "1"), new("horizon", 1, 100)))
                .BreakEven["new"]["1000"]
        );

    [Fact]
    public void Attributable_fractions_follow_levins_formula()
    {
        var model = OneYear.Of("", "3 ^ smoker * 2 ^ drinker", "0", "traits: {smoker: 0.25, drinker: 0.5}");

        var scenarios = Sample.Run(new AttributeRequest(model, "cost")).Scenarios;

        Assert.Equal(0.25 * 2 / (1 + (0.25 * 2)), scenarios["new"].Fractions["smoker"]!.Value, 1e-12);
        Assert.Equal(1 - (1 / 1.5 / 1.5), scenarios["new"].Joint!.Value, 1e-12);
        Assert.Null(scenarios["old"].Joint);
    }

    [Fact]
    public void A_parameter_with_no_range_goes_to_its_95_percent_limits_and_those_left_out_are_named()
    {
        const string Uncertain = """
              price: {value: 500, distribution: "normal(sd=100)"}
              risk: {value: 0.9, distribution: "normal(sd=0.2)"}
              mild: {distribution: "dirichlet(group=stage, count=30)"}
              severe: {distribution: "dirichlet(group=stage, count=10)"}
            """;
        var model = OneYear.Of(Uncertain, "price + mild + severe + sqrt(1 - risk)", "0.5");

        var result = Sample.Run(new OneWayRequest(model));
        var named = Sample.Run(new OneWayRequest(model) { Vary = [new("price")] });

        var price = Assert.Single(result.Parameters).Value;
        Assert.Equal(500 - 195.9963985, price.Low.Value!.Value, 1e-6);
        Assert.Equal(2 * 195.9963985, price.Swing!.Value, 1e-6);
        Assert.Equal(price.Swing, named.Parameters["price"].Swing);
        Assert.Contains(result.Warnings, warning => warning.Contains("not varied: mild and severe"));
        Assert.Contains(result.Warnings, warning => warning.Contains("risk is not varied"));
    }

    [Fact]
    public void Limits_follow_a_value_that_a_scenario_changes()
    {
        var model = OneYear.Of("  price: {value: 100 + 400 * chosen, distribution: \"normal(sd=10)\"}", "price", "0.5");

        var low = Sample.Run(new OneWayRequest(model)).Parameters["price"].Low;

        Assert.Equal(100 - 19.59963985, low.Value!.Value, 1e-6);
        Assert.Equal(500 - 19.59963985, low.Scenarios["new"].Totals["cost"]!.Value, 1e-6);
    }

    [Fact]
    public void Each_analysis_gives_the_warnings_of_check_that_bear_on_it()
    {
        const string Slips = """
              price: {value: 500, distribution: "gamma(shape=25, scale=0.05)"}
              fee: {value: 50, range: [60, 70]}
              idle: 1
            """;
        var model = OneYear.Of(Slips, "price + fee", "1.5");
        string[] phrases = ["not be centred", "outside its range", "is unused", "more than 1 QALY"];
        string[] Said(StudyResult result) =>
            Array.FindAll(phrases, phrase => result.Warnings.Any(warning => warning.Contains(phrase)));

        Assert.Equal(["more than 1 QALY"], Said(Sample.Run(new RunRequest(model))));
        Assert.Equal(["not be centred"], Said(Sample.Run(new PsaRequest(model) { Iterations = 5 })));
        Assert.Equal(phrases[..2], Said(Sample.Run(new OneWayRequest(model))));
        Assert.Equal(["outside its range"], Said(Sample.Run(new BreakEvenRequest(model, new("fee")))));
        Assert.Equal(["is unused"], Said(Sample.Run(new SweepRequest(model) { Vary = [new("idle", [1, 2])] })));
    }
}
