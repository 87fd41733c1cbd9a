using System.Text;
using PdSim.Documents;
using PdSim.Reports.Pages;

namespace PdSim.Reports.Tests;

/// <summary>What a page says about its figures.</summary>
public class PageTests
{
    [Theory]
    [InlineData("cycles: 3, cycle_length: 5", "Extra cost a cycle", "Each figure is for a whole cycle of 5 years.")]
    [InlineData("cycles: 6, cycle_length: 0.25, start: 2030", "Extra cost a year", "year 2031 holds 0.5 years.")]
    [InlineData(
        "cycles: 104, cycle_length: 1 / 52.18",
        "Extra cost a year",
        "drug against usual, without discounting."
    )]
    public void A_budget_says_where_a_figure_is_not_for_one_year(string time, string axis, string caption)
    {
        var chart = Charts<XyChart>(Sample.Run(new RunRequest(Model(time))))
            .Single(chart => chart.Name == "budget-impact-drug");

        Assert.Equal(axis, chart.Y.Title);
        Assert.EndsWith(caption, chart.Caption);
    }

    [Theory]
    [InlineData(1, "1 person")]
    [InlineData(4.5, "4.5 people")]
    [InlineData(4500, "4,500 people")]
    [InlineData(23e6, "23.0m people")]
    public void A_weighted_count_of_people_cannot_be_taken_for_thousands(double count, string text) =>
        Assert.Equal(text, PlainText.Count(count, "person", "people"));

    [Fact]
    public void A_tie_among_simulated_people_has_no_net_health_benefit_and_no_leader()
    {
        var model = Sample.Bundle(
            """
            format: 1
            time: {cycles: 1}
            thresholds: [20000]
            parameters: {on: 0}
            attributes: {need: "uniform(min=0, max=1)"}
            states: {health: [well, dead]}
            dead: [dead]
            cycle: []
            costs: {drug: {per_year: 1 + 3000 * on * need}}
            qalys: {patient: {per_year: 0.3 + 0.15 * on * need}}
            scenarios: {usual: {}, drug: {on: 1}}
            """
        );
        var run = Sample.Run(new RunRequest(model));

        var table = StandardTable.Of(run, new ResultVocabulary(run));

        Assert.Equal("0", table.Rows[^1].Cells[^1].Text);
        Assert.DoesNotContain("lead", ResultPage.Of(run).Finding);
    }

    [Fact]
    public void Years_with_no_calendar_are_given_with_their_cycles() =>
        Assert.StartsWith(
            "In years 1-5 (cycles 2-6),",
            ResultPage.Of(Sample.Run(new RunRequest(Model("cycles: 8")) { Years = new(1, 5) })).Finding
        );

    [Theory]
    [InlineData(0.9995, 1.0015, "price (0.9995 to 1.0015)")]
    [InlineData(0.123456, 1234.56, "price (0.123 to 1,235)")]
    public void A_tornado_labels_a_range_with_enough_digits_to_show_its_width(double low, double high, string label) =>
        Assert.Equal(
            [label],
            Charts<BarChart>(Sample.Run(new OneWayRequest(Model("cycles: 2")) { Vary = [new("price", low, high)] }))
                .Single()
                .Labels
        );

    [Fact]
    public void Two_scenarios_never_share_a_colour()
    {
        var model = Model(
            "cycles: 2",
            string.Join(", ", Enumerable.Range(0, 12).Select(place => $"s{place}: {{on: 1 + abs(chosen - {place})}}"))
        );

        var map = Charts<MapChart>(
                Sample.Run(
                    new SweepRequest(model)
                    {
                        Vary =
                        [
                            new("chosen", [.. Enumerable.Range(0, 12).Select(place => (double)place)]),
                            new("price", [1, 2]),
                        ],
                    }
                )
            )
            .First();
        var bars = Charts<BarChart>(Sample.Run(new AttributeRequest(model, "deaths") { Reference = "s8" })).Single();

        Assert.Equal(Enumerable.Range(0, 8), map.Tiles.DistinctBy(tile => tile.Name).Select(tile => tile.Colour));
        Assert.Equal(Enumerable.Range(0, 8), bars.Series.Select(series => series.Colour!.Value));
    }

    [Fact]
    public void The_observed_mean_leaves_out_the_rows_that_the_model_cannot_predict()
    {
        var observed = new DataFile(
            "seen.csv",
            Encoding.UTF8.GetBytes("year,age,deaths / person_cycles\n2030,0,0.1\n2030,1,0.9\n2031,1,0.3\n")
        );

        var page = ResultPage.Of(Sample.Run(new ValidateRequest(Model("cycles: 2, start: 2030"), [observed])));

        Assert.StartsWith(
            "Over 2 observations of deaths / person_cycles, "
                + "the model gives 0.1000 on average where 0.2000 was observed",
            page.Finding
        );
    }

    private static ModelBundle Model(string time, string scenarios = "usual: {}, drug: {on: 1}") =>
        Sample.Bundle(
            $$$"""
            format: 1
            time: { {{{time}}} }
            parameters: {on: 0, price: 100, chosen: 0}
            traits: {smoker: 0.5}
            states: {health: [well, dead]}
            dead: [dead]
            cycle: [{death: {from: well, to: dead, probability: 0.1}}]
            costs: {drug: {per_year: price * on}}
            qalys: {patient: {per_year: 1}}
            scenarios: { {{{scenarios}}} }
            """
        );

    private static IEnumerable<T> Charts<T>(StudyResult result) =>
        ResultPage.Of(result).Sections.SelectMany(section => section.Blocks).OfType<T>();
}
