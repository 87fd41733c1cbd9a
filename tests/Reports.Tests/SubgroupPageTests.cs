using PdSim.Documents;
using PdSim.Reports.Pages;

namespace PdSim.Reports.Tests;

public class SubgroupPageTests
{
    // A quarter are men. Everyone lives one year; the drug costs a man 800 and a woman 400.
    private const string Model = """
        format: 1
        currency: GBP
        time: {cycles: 2, counting: start}
        parameters: {on: 0, price: {value: 400, distribution: "uniform(min=399.99, max=400.01)"}}
        population: {sexes: [female, male], baseline: {ages: 60, people: 0.75 - 0.5 * male}}
        traits: {smoker: 0.2 + 0.1 * on}
        states: {health: [well, dead]}
        dead: [dead]
        cycle: [{die: {from: well, to: dead, probability: 1}}]
        costs: {drug: {per_year: 100 + on * price * (1 + male)}}
        qalys: {own: {per_year: 0.5 + 0.25 * on}}
        scenarios: {usual: {}, new: {on: 1}}

        """;

    [Theory]
    [InlineData("run")]
    [InlineData("psa")]
    [InlineData("appraise")]
    public void A_subgroup_is_shown_as_a_part_of_the_total_and_per_person_of_it(string analysis)
    {
        var model = Sample.Bundle(Model);
        var page = ResultPage.Of(
            analysis switch
            {
                "run" => Sample.Run(new RunRequest(model) { By = ["sex"] }),
                "psa" => Sample.Run(new PsaRequest(model) { By = ["sex"], Iterations = 10 }),
                _ => Sample.Run(new AppraiseRequest(model) { By = ["sex"], Iterations = 10 }),
            }
        );

        var tables = (analysis == "appraise" ? page.Full! : page.Brief!).ToList();
        Assert.Contains(tables, table => table.Note?.Contains("not per person of the subgroup") == true);
        Assert.Equal(
            [
                "female|usual|75.0%|£100|0.500||",
                "female|new|75.0%|£500|0.750|£400|0.250",
                "male|usual|25.0%|£100|0.500||",
                "male|new|25.0%|£900|0.750|£800|0.250",
            ],
            Lines(tables.First(IsPerPerson))
        );
    }

    [Fact]
    public void There_is_no_increment_per_person_between_different_people()
    {
        var page = ResultPage.Of(Sample.Run(new RunRequest(Sample.Bundle(Model)) { By = ["smoker"] }));

        Assert.Contains("smoker yes|new|30.0%|£600|0.750||", Lines(page.Results.Single(IsPerPerson)));
    }

    [Fact]
    public void Bands_that_people_pass_through_have_no_figures_per_person()
    {
        var page = ResultPage.Of(Sample.Run(new RunRequest(Sample.Bundle(Model)) { By = ["age=61"] }));

        Assert.DoesNotContain(page.Results, IsPerPerson);
    }

    [Fact]
    public void The_brief_tables_of_a_patient_level_model_have_its_standard_errors()
    {
        var run = Sample.Run(new RunRequest(Sample.Bundle(Model + "attributes: {bmi: 25}")) { People = 1000 });

        var errors = ResultPage.Of(run).Brief!.Single(table => table.Name == "Standard errors");

        Assert.Equal(run.Comparison["new"].StandardErrors!["cost"], errors.Rows[1].Cells[3].Value);
        Assert.DoesNotContain(ResultPage.Of(Sample.Run(Model)).Brief!, table => table.Name == errors.Name);
    }

    private static bool IsPerPerson(ReportTable table) =>
        table.Title.StartsWith("Per person", StringComparison.Ordinal);

    private static List<string> Lines(ReportTable table) =>
        [.. table.Rows.Select(row => string.Join('|', row.Cells.Select(cell => cell.Text)))];
}
