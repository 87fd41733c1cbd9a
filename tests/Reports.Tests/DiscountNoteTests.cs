using PdSim.Documents;
using PdSim.Reports.Pages;

namespace PdSim.Reports.Tests;

public class DiscountNoteTests
{
    private static readonly ModelBundle Model = Sample.Bundle(
        """
        format: 1
        time: {cycles: 5}
        discount: {costs: rate, qalys: rate}
        parameters: {on: 0, rate: {value: 0.035, range: [0, 0.06]}, price: {distribution: "normal(mean=100, sd=10)"}}
        states: {health: [well, dead]}
        dead: [dead]
        cycle: [{die: {from: well, to: dead, probability: 0.2 - 0.1 * on}}]
        costs: {care: {per_year: price * on}}
        qalys: {own: {per_year: 0.8}}
        scenarios: {usual: {}, drug: {on: 1}}
        """
    );

    [Fact]
    public void The_rates_are_qualified_wherever_a_case_may_change_them()
    {
        var values = new Dictionary<string, double> { ["rate"] = 0 };
        StudyCase[] cases = [new() { Values = values }];
        var appraisal = ResultPage.Of(Sample.Run(new AppraiseRequest(Model) { Iterations = 5, Cases = cases }));
        var psa = ResultPage.Of(Sample.Run(new PsaRequest(Model) { Iterations = 5, Cases = cases }));
        var sweep = ResultPage.Of(Sample.Run(new SweepRequest(Model) { Cases = [values] }));
        static IEnumerable<Block> Under(Page page, string heading) =>
            page.Sections.Single(section => section.Heading == heading).Blocks;

        AssertQualified(Under(appraisal, "Named scenarios"));
        AssertQualified(Under(appraisal, "One-way sensitivity analysis"));
        AssertQualified(Under(psa, "Named scenarios"));
        AssertQualified(sweep.Results.Concat(Under(sweep, "Across the cases")));
        AssertQualified(ResultPage.Of(Sample.Run(new OneWayRequest(Model))).Results);
        Assert.Contains(sweep.Method, line => line.Contains("3.5% a year, unless"));
        Assert.DoesNotContain("unless", appraisal.Results.First().Note);
    }

    private static void AssertQualified(IEnumerable<Block> blocks)
    {
        var notes = blocks
            .Select(block => (block as ReportTable)?.Note ?? (block as Chart)?.Caption ?? "")
            .Where(note => note.Contains("discounted at"))
            .ToList();

        Assert.NotEmpty(notes);
        Assert.All(notes, note => Assert.Contains("3.5% a year, unless", note));
    }
}
