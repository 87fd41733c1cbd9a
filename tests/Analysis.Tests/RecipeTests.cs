using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using PdSim.Analysis.Checking;
using PdSim.Modeling.Files;

namespace PdSim.Analysis.Tests;

/// <summary>Each recipe of the manual, against the arithmetic of the tool that it comes from.</summary>
public class RecipeTests
{
    public static TheoryData<string> Recipes =>
        [.. Directory.GetFiles(Repository.PathOf("examples/recipes")).Select(Path.GetFileName).OfType<string>()];

    [Theory]
    [MemberData(nameof(Recipes))]
    public void A_recipe_is_in_the_manual_and_passes_its_checks(string file)
    {
        var result = ModelCheck.Run(
            ModelFiles.Load(Repository.PathOf($"examples/recipes/{file}")),
            new Dictionary<string, string>(),
            default
        );

        Assert.All(result.Checks, check => Assert.True(check.Passed, check.Detail));
        Assert.Contains($"examples/recipes/{file}", File.ReadAllText(Repository.PathOf("docs/recipes.md")));
    }

    [Fact]
    public void A_transition_matrix_gives_its_powers()
    {
        var matrix = Matrix<double>.Build.DenseOfArray(
            new[,]
            {
                { 0.845, 0.15, 0, 0.005 },
                { 0.5, 0.38, 0.105, 0.015 },
                { 0, 0, 0.95, 0.05 },
                { 0, 0, 0, 1 },
            }
        );

        var result = Run("transition-matrix")["base"];

        Assert.All(new[] { "well", "sick", "sicker", "dead" }.Index(), state =>
            Assert.Equal(matrix.Power(20)[0, state.Index], result.Final[state.Item]!.Value, 1e-12)
        );
    }

    [Fact]
    public void Cycles_in_state_gives_what_a_chain_of_tunnels_gives()
    {
        var byHand = Sample
            .Run(
                """
                format: 1
                time: {cycles: 20}
                states: {health: [well, first, second, later, dead]}
                dead: [dead]
                cycle:
                  - have_stroke: {from: well, to: first, probability: 0.05}
                    die: {from: alive, to: dead, probability: 0.02 * well + 0.25 * first + 0.1 * second + 0.06 * later}
                    go_on: {from: first, to: second, probability: rest}
                    settle: {from: second, to: later, probability: rest}
                costs: {care: {per_year: {first: 20000, second: 8000, later: 5000}}}
                """
            )
            .Scenarios["base"];

        Assert.Equal(byHand.Totals["cost"]!.Value, Run("tunnel-states")["base"].Totals["cost"]!.Value, 1e-8);
    }

    [Fact]
    public void Survival_follows_its_curve()
    {
        var result = Run("survival-curves");

        AssertMonthly(years => Math.Exp(-Math.Pow(years / 5, 1.4)), result["weibull"], "alive");
        AssertMonthly(years => 1 - LogNormal.CDF(1.2, 0.9, years), result["lognormal"], "alive");
    }

    [Fact]
    public void Partitioned_survival_follows_both_curves()
    {
        var result = Run("partitioned-survival")["base"];

        AssertMonthly(years => Math.Exp(-Math.Pow(years / 4, 1.2)), result, "alive");
        AssertMonthly(years => Math.Exp(-Math.Pow(years / 1.5, 1.2)), result, "progression_free");
    }

    [Fact]
    public void A_tree_weighs_its_branches()
    {
        static double Years(double risk) => (1 - Math.Pow(1 - risk, 30)) / risk;

        var result = Run("decision-tree")["test"];

        Assert.Equal(50 + (900 * (0.085 + 0.09)), result.Totals["cost"]!.Value, 1e-9);
        Assert.Equal(
            (0.9 * 0.9 * Years(0.03)) + (0.7 * ((0.085 * Years(0.08)) + (0.015 * Years(0.2)))),
            result.Totals["qaly"]!.Value,
            1e-9
        );
    }

    [Fact]
    public void A_waning_effect_is_worth_its_area()
    {
        const double YearsOfFullEffect = 6 + 0.8 + 0.6 + 0.4 + 0.2;

        Assert.Equal(
            Math.Exp(-0.1 * (20 - (0.4 * YearsOfFullEffect))),
            Run("treatment-waning")["treatment"].Final["alive"]!.Value,
            1e-12
        );
    }

    [Fact]
    public void Utilities_fall_with_age()
    {
        var expected = Enumerable
            .Range(0, 30)
            .Sum(year =>
                (
                    year < 5 ? 0.82
                    : year < 15 ? 0.79
                    : 0.73
                ) * ((0.8 * Math.Pow(0.96, year)) + (0.2 * Math.Pow(0.9, year)))
            );

        Assert.Equal(expected, Run("age-weighted-utilities")["base"].Totals["qaly"]!.Value, 1e-9);
    }

    [Fact]
    public void Published_tables_give_each_age_and_sex_its_own_deaths()
    {
        static string[][] Cells(string file, int titles) =>
            [
                .. File.ReadLines(Repository.PathOf($"examples/recipes/data/{file}.csv"))
                    .Skip(titles)
                    .Select(line =>
                        string.Concat(line.Split('"').Select((part, at) => at % 2 == 1 ? part.Replace(",", "") : part))
                            .Split(',')
                    ),
            ];
        var life = Cells("life-table", 6);
        var eastby = Cells("population", 4);

        var expected = Enumerable
            .Range(0, 11)
            .Sum(age =>
                (double.Parse(eastby[0][4 + age]) * double.Parse(life[age][9]))
                + (double.Parse(eastby[1][4 + age]) * double.Parse(life[age][2]))
            );

        Assert.Equal(expected, Run("ons-tables")["base"].ByCycle!["deaths"][0]!.Value, 1e-9);
    }

    [Fact]
    public void A_levy_avoids_most_diabetes_where_deprivation_is_greatest()
    {
        var strata = Sample.Run(Request("levy") with { By = ["imd"], People = 200_000 }).Comparison["levied"].Strata!;

        Assert.Equal(["least", "middle", "most"], strata.Select(stratum => stratum.Keys!["imd"]));
        var avoided = strata.Select(stratum => -stratum.Differences["onset"]!.Value).ToList();
        Assert.True(avoided[0] > 0 && avoided[1] > avoided[0] && avoided[2] > avoided[1], string.Join(", ", avoided));
    }

    [Theory]
    [InlineData("reset", 0)]
    [InlineData("forward", 3)]
    public void A_clock_starts_again_or_runs_on(string scenario, double clockAtRelapse)
    {
        double Alive(double t) =>
            t < 3 ? 1 : Math.Exp(Math.Pow(clockAtRelapse / 6, 2) - Math.Pow((t - 3 + clockAtRelapse) / 6, 2));
        var expected =
            Enumerable.Range(0, 30_000).Select(step => (step + 0.5) / 1000).Sum(t => Alive(t) * Math.Exp(-0.03 * t))
            / 1000;

        Assert.Equal(expected, Sample.Run(Request("clocks")).Scenarios[scenario].Totals["qaly"]!.Value, 0.035);
    }

    [Fact]
    public void Visits_come_round_and_flares_breed_flares()
    {
        var byCycle = Sample.Run(Request("visits-and-reactions")).Scenarios["base"].ByCycle!;

        Assert.Equal(3, byCycle["visit"][0]!.Value, 1e-9);
        Assert.Equal(Math.Exp(1.5) - 1, byCycle["mean.flares"][4]!.Value, 0.06);
    }

    private static RunRequest Request(string recipe) =>
        Sample.Request(Repository.PathOf($"examples/recipes/{recipe}.yaml"));

    private static IReadOnlyDictionary<string, ScenarioResult> Run(string recipe) =>
        Sample.Run(Request(recipe) with { Method = Method.Exact }).Scenarios;

    private static void AssertMonthly(Func<double, double> curve, ScenarioResult result, string measure) =>
        Assert.All(result.ByCycle![measure].Index(), month =>
            Assert.Equal(curve((month.Index + 1) / 12.0), month.Item!.Value, 1e-10)
        );
}
