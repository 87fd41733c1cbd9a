using System.Text;
using PdSim.Analysis.Fitting;

namespace PdSim.Analysis.Tests;

public class FittingTests
{
    private const string Model = """
        format: 1
        time: {cycles: 4, start: 2019, clock: end}
        parameters:
          level: {value: 0.02, range: [0.01, 0.04], distribution: gamma, source: "A \"guess\""}
          slope: {distribution: "normal(mean=0.05, sd=0.01)"}
          factor: 1
          unused: {value: 3, distribution: "normal(sd=1)"}
        correlations: [[slope, unused, 0.5]]
        population: {sexes: [female, male], baseline: {ages: [60, 79], people: 100}}
        states: {health: [well, dead]}
        dead: [dead]
        cycle:
          - die: {from: well, to: dead, probability: level * factor * exp(slope * (age - 60)) * (1 + male)}
        """;

    // The risk of death at each age and sex, with level 0.03 and slope 0.08.
    private static readonly string Risks =
        "age,sex,deaths / person_cycles\n"
        + string.Concat(
            from age in new[] { 62, 70, 78 }
            from male in new[] { 0, 1 }
            select $"{age},{(male == 1 ? "Men" : "Women")},{0.03 * Math.Exp(0.08 * (age - 60)) * (1 + male):R}\n"
        );

    [Fact]
    public void A_row_is_predicted_from_its_own_years_ages_and_sex()
    {
        var request = new ValidateRequest(
            Sample.Bundle(Model),
            [
                File("year,sex,age,alive\n2019,all,60-64,1\n2020,male,61-70,1\n2020-2021,F,all,1\n2020,all,75+,1"),
                File("year,deaths\n2020-2021,1"),
            ]
        )
        {
            Set = new Dictionary<string, string> { ["slope"] = "0" },
        };

        var rows = Sample.Run(request).Rows;

        Assert.Equal([1000, 960, 1920.8, 1164, 236], rows.Select(row => Math.Round(row.Predicted!.Value, 8)));
        Assert.Equal("seen.csv (2)", rows[^1].File);
    }

    [Fact]
    public void Observed_figures_that_are_a_multiple_of_the_models_have_that_slope()
    {
        var result = Sample.Run(
            new ValidateRequest(Sample.Bundle(Model), [File(Risks)])
            {
                Set = new Dictionary<string, string> { ["slope"] = "0.08" },
            }
        );

        Assert.Equal([6, 3, 3], result.Fits.Select(fit => fit.Points));
        Assert.All(result.Fits, fit =>
            Assert.Equal(
                (1.5, 0, 1),
                (
                    Math.Round(fit.Slope!.Value, 9),
                    Math.Round(fit.Intercept!.Value, 9),
                    Math.Round(fit.RSquared!.Value, 9)
                )
            )
        );
    }

    [Theory]
    [InlineData("year,alive\n2020,5\n2030,5", "seen.csv:3: the model has no figure for the year 2030")]
    [InlineData("year,deaths\n2019,5", "no figure for the year 2019")]
    [InlineData("year,alive\n2020,", "seen.csv:2:2: \"alive\" needs a number")]
    [InlineData("region,alive\nNorth,5", "seen.csv:1:1: there is no measure \"region\"")]
    [InlineData("alive,deaths\n1,5", "is a second")]
    [InlineData("sex,alive\n1,5", "is not a sex")]
    [InlineData("alive,se\n5,0", "must be above 0")]
    public void An_observed_file_that_cannot_be_matched_is_refused_with_its_place(string text, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<InputException>(() => Sample.Run(new ValidateRequest(Sample.Bundle(Model), [File(text)])))
                .Message
        );

    [Theory]
    [InlineData(0.05, 0.1)]
    [InlineData(0.2, 0.15)] // Much of this box makes a probability above 1.
    public void Calibration_recovers_the_values_that_made_the_data(double highestLevel, double highestSlope)
    {
        var result = Sample.Run(Calibration(new("level", 0.001, highestLevel), new("slope", 0, highestSlope)));

        Assert.Equal(0.03, result.Values["level"], 1e-8);
        Assert.Equal(0.08, result.Values["slope"], 1e-8);
        Assert.Equal((true, 0, 0), (result.Converged, result.AtBound.Count, result.Unidentified.Count));
        Assert.Equal(highestLevel > 0.1, result.Warnings.Count > 0);
    }

    [Fact]
    public void Calibration_by_individuals_comes_near_those_values()
    {
        var result = Sample.Run(
            Calibration(new("level", 0.01, 0.05), new("slope", 0, 0.1)) with
            {
                People = 400_000,
                Starts = 2,
            }
        );

        Assert.Equal(0.03, result.Values["level"], 0.003);
        Assert.Equal(0.08, result.Values["slope"], 0.008);
    }

    [Fact]
    public void Standard_errors_weight_the_rows_by_their_precision()
    {
        var data = File("age,sex,deaths / person_cycles,se\n65,female,0.01,0.001\n70,female,0.06,0.002");

        var result = Sample.Run(
            new CalibrateRequest(Sample.Bundle(Model), [data], [new("level")])
            {
                Set = new Dictionary<string, string> { ["slope"] = "0" },
            }
        );

        Assert.Equal(((4 * 0.01) + 0.06) / 5, result.Values["level"], 1e-7);
        Assert.Equal(500, result.Objective, 1e-4);
    }

    [Fact]
    public void A_value_that_would_go_beyond_its_bound_is_reported_there()
    {
        var result = Sample.Run(Calibration(new("level", 0.01, 0.025), new("slope", 0, 0.11)));

        Assert.Equal((0.025, true), (result.Values["level"], result.Converged));
        Assert.Equal(["level"], result.AtBound);
    }

    [Fact]
    public void Parameters_that_only_act_as_a_product_cannot_be_told_apart()
    {
        var result = Sample.Run(
            Calibration(new("level"), new("slope", 0, 0.1), new("factor", 0.5, 1.2), new("unused", 0, 10))
        );

        Assert.Equal(["unused", "level factor"], result.Unidentified.Select(set => string.Join(' ', set)));
        Assert.Equal(0.03, result.Values["level"] * result.Values["factor"], 1e-7);
        Assert.Equal(3, result.Values["unused"], 1e-9);
    }

    [Theory]
    [InlineData("factor * 1.5", true)]
    [InlineData("if(age > 0, factor / 2, 0)", false)]
    public void The_calibrated_file_repeats_the_fit_and_keeps_only_the_uncertainty_that_still_holds(
        string factor,
        bool isInRange
    )
    {
        var request = Calibration(new("level", 0.01, 0.08), new("slope", 0, 0.09)) with
        {
            Set = new Dictionary<string, string> { ["factor"] = factor },
        };
        var written = Encoding.UTF8.GetString(CalibratedModel.Write(request, Sample.Run(request), "parent.yaml"));

        var result = Sample.Run(new ValidateRequest(Sample.Bundle(written, ("parent.yaml", Model)), [File(Risks)]));

        var level = result.Model.Parameters[0];
        Assert.InRange(result.Fit.Rmse!.Value, 0, 1e-8);
        Assert.Equal(isInRange ? (0.04, "gamma") : (null, null), (level.High, level.Distribution));
        Assert.Equal("Calibrated to seen.csv. Before: A \"guess\"", level.Source);
        Assert.Equal("normal(sd=0)", result.Model.Parameters[1].Distribution);
    }

    private static DataFile File(string text) => new("seen.csv", Encoding.UTF8.GetBytes(text));

    private static CalibrateRequest Calibration(params Variation[] vary) =>
        new(Sample.Bundle(Model), [File(Risks)], vary);
}
