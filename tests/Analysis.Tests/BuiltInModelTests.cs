using System.Text.Json;
using PdSim.Modeling.Files;

namespace PdSim.Analysis.Tests;

public class BuiltInModelTests
{
    private const string Calibrated = "dementia-england-calibrated";

    public static TheoryData<string> Models =>
        [
            .. Directory
                .GetFiles(Repository.PathOf("tests/data/expected"))
                .Select(Path.GetFileNameWithoutExtension)
                .OfType<string>(),
        ];

    [Fact]
    public void Every_built_in_model_has_expected_figures() =>
        Assert.Equal(
            ModelFiles.BuiltInNames,
            ((IEnumerable<string>)Models).Append(Calibrated).Order(StringComparer.Ordinal)
        );

    [Fact]
    public void The_calibrated_model_fits_the_diagnoses_within_their_allowance_and_no_values_fit_much_better()
    {
        DataFile[] observed =
        [
            new("seen.csv", File.ReadAllBytes(Repository.PathOf("models/data/observed-diagnoses-with-error.csv"))),
        ];
        var twoYears = new Dictionary<string, string> { ["horizon"] = "2" };
        var rows = Sample.Run(new ValidateRequest(ModelFiles.Load(Calibrated), observed) { Set = twoYears }).Rows;
        var best = Sample.Run(
            new CalibrateRequest(
                ModelFiles.Load(Repository.PathOf("models/parts/dementia-steady-onset.yaml")),
                observed,
                [new("onset_probability"), new("onset_age_slope"), new("onset_age_bend"), new("onset_hr_male")]
            )
            {
                Set = twoYears,
                Starts = 1,
            }
        );

        // 31.4 is the 95th percentile of chi-squared, for 24 counts less 4 parameters.
        var squares = rows.Sum(row => Math.Pow((row.Predicted!.Value - row.Observed) / row.Se!.Value, 2));
        Assert.InRange(squares, best.Objective, Math.Min(best.Objective + 1, 31.4));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void The_exact_method_gives_every_expected_figure(string model)
    {
        var result = Sample.Run(Sample.Request(model) with { Method = Method.Exact });

        using var expected = JsonDocument.Parse(
            File.ReadAllBytes(Repository.PathOf($"tests/data/expected/{model}.json"))
        );
        foreach (var scenario in expected.RootElement.GetProperty("scenarios").EnumerateObject())
        {
            var found = result.Scenarios[scenario.Name];
            foreach (var total in scenario.Value.GetProperty("totals").EnumerateObject())
            {
                AssertClose(total.Value.GetDouble(), found.Totals[total.Name], $"{scenario.Name} {total.Name}");
            }

            foreach (var series in scenario.Value.GetProperty("by_cycle").EnumerateObject())
            {
                Assert.Equal(series.Value.GetArrayLength(), found.ByCycle![series.Name].Count);
                foreach (var (cycle, value) in series.Value.EnumerateArray().Index())
                {
                    AssertClose(
                        value.GetDouble(),
                        found.ByCycle[series.Name][cycle],
                        $"{scenario.Name} {series.Name} in cycle {cycle + 1}"
                    );
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Individuals_agree_with_exact_within_sampling_error(string model)
    {
        var exact = Sample.Run(Sample.Request(model) with { Method = Method.Exact });
        var sampled = Sample.Run(Sample.Request(model) with { People = 100_000, Replicates = 16 });

        foreach (var (name, scenario) in sampled.Scenarios)
        {
            foreach (var (measure, value) in scenario.Totals.Concat(scenario.Final))
            {
                var truth = exact.Scenarios[name].Totals.GetValueOrDefault(measure)
                    ?? exact.Scenarios[name].Final[measure];
                var allowed = (6 * scenario.StandardErrors![measure]) + (1e-5 * Math.Abs(truth!.Value));
                Assert.True(
                    Math.Abs(value!.Value - truth.Value) <= allowed,
                    $"{name} {measure} is {value}, and exactly {truth}"
                );
            }
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Scenarios_share_their_luck(string model)
    {
        // Therapy changes many lives in the cardiovascular models, so less of the luck can be shared.
        var (replicates, leastGain) = model switch
        {
            "dementia-england" => (100, 10),
            "cvd-therapy" or "cvd-therapy-corrected" => (100, 2),
            _ => (16, 4),
        };
        var result = Sample.Run(Sample.Request(model) with { People = 50_000, Replicates = replicates });

        foreach (var (name, comparison) in result.Comparison)
        {
            foreach (var measure in result.Model.Measures.ContainsKey("onset") ? new[] { "onset", "cost" } : ["qaly"])
            {
                var independent =
                    Math.Pow(result.Scenarios[name].StandardErrors![measure]!.Value, 2)
                    + Math.Pow(result.Scenarios[result.Reference].StandardErrors![measure]!.Value, 2);
                var shared = Math.Pow(comparison.StandardErrors![measure]!.Value, 2);
                Assert.True(
                    shared * leastGain <= independent,
                    $"{name} {measure}: shared luck cuts the variance only {independent / shared} times"
                );
            }
        }
    }

    private static void AssertClose(double expected, double? found, string what) =>
        Assert.True(
            Math.Abs(expected - found!.Value) <= 1e-9 * Math.Abs(expected),
            $"{what} is {found}, not {expected}"
        );

    [Theory]
    [InlineData("dementia-england-corrected")]
    [InlineData("dementia-seven-factor-corrected")]
    public void A_corrected_model_draws_each_estimate_once_and_never_values_a_worse_stage_higher(string name)
    {
        var psa = Sample.Run(
            new PsaRequest(ModelFiles.Load(name))
            {
                Iterations = 100,
                Scenarios = ["pd-50"],
                Set = new Dictionary<string, string> { ["horizon"] = "1" },
            }
        );

        var draws = psa.Draws.Parameters;
        Assert.Contains("pd_onset_hr", draws.Keys);
        Assert.DoesNotContain(draws.Keys, key =>
            key.StartsWith("pd_", StringComparison.Ordinal) && key.EndsWith("male", StringComparison.Ordinal)
        );
        Assert.DoesNotContain(psa.Warnings, warning => warning.Contains("distribution") || warning.Contains("centred"));
        foreach (var utility in new[] { "utility", "carer_utility" })
        {
            Assert.All(draws[$"{utility}_mild"].Zip(draws[$"{utility}_moderate"], draws[$"{utility}_severe"]), draw =>
                Assert.True(draw.First >= draw.Second && draw.Second >= draw.Third)
            );
        }

        Assert.Equal(0.64, draws["utility_moderate"].Average()!.Value, 0.03);
    }
}
