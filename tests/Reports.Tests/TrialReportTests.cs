using System.Text;
using PdSim.Documents;
using PdSim.Reports.Pages;

namespace PdSim.Reports.Tests;

public class TrialReportTests
{
    // By the unit normal loss, sizes of 4, 25 and 400 are worth 111, 349 and 550 to 1,000 people.
    private static readonly string Model = File.ReadAllText(Repository.PathOf("tests/data/cases/a-trial.yaml"));

    [Theory]
    [InlineData("100 + 2 * size", "pays best is rct at a size of 25, with a net value of")]
    [InlineData("size / 10", "a size above those tried may pay more.")]
    [InlineData("5000 + size", "No trial pays for itself at any size tried.")]
    public void The_finding_and_the_chart_name_the_best_size_or_say_that_none_pays(string cost, string verdict)
    {
        var bundle = Sample.Bundle(Model.Replace("100 + 2 * size", cost));
        var psa = Sample.Run(new PsaRequest(bundle) { Iterations = 4000 });

        var page = ResultPage.Of(psa);

        var charts = page.Sections.SelectMany(section => section.Blocks).OfType<XyChart>();
        var chart = charts.Single(chart => chart.Name == "trial-net-value");
        var nets = psa.Thresholds["1"].Evsi!["rct"].Values.Select(size => size.Net).ToList();
        Assert.Contains(verdict, page.Finding);
        Assert.Contains(verdict, chart.Caption);
        Assert.Equal([4, 25, 400], chart.Series[0].X);
        Assert.Equal(nets, chart.Series[0].Y);
        Assert.Equal(nets, page.Data.Single(file => file.Name == "evsi").Rows.Select(row => (double?)row[^1]));
    }

    [Fact]
    public void An_appraisal_lists_its_trials_and_withholds_one_that_reads_a_secret()
    {
        string Appraised(string price, out AppraiseResult result)
        {
            var bundle = Sample.Bundle(
                $$"""
                extends: parent.yaml
                parameters: {supply: {value: {{price}}, confidential: true} }
                trials:
                  rct: {cost: 5000}
                  supplied:
                    sizes: [25]
                    data: {seen: "normal(mean=gain, sd=1)"}
                    cost: supply * size
                    people_affected: 1000
                """,
                ("parent.yaml", Model)
            );
            result = Sample.Run(new AppraiseRequest(bundle) { Iterations = 500, Redact = true });
            return Encoding.UTF8.GetString(PdSimJson.Write(result));
        }

        Assert.Equal(Appraised("1.25", out var appraisal), Appraised("9000", out _));

        var trials = appraisal.Psa!.Thresholds["1"].Evsi!;
        var audit = appraisal.Audit.Single(table => table.Title == "Trials that could be run");
        var blocks = ResultPage.Of(appraisal).Sections.SelectMany(section => section.Blocks).ToList();
        Assert.Equal((3, 0), (trials["rct"].Count, trials["supplied"].Count));
        Assert.Contains(audit.Rows, row => row.Contains("supply * size"));
        Assert.Contains(blocks.OfType<ReportTable>(), table => table.Name == "Value of trials");
        Assert.Contains(blocks.OfType<Chart>(), chart => chart.Caption.Contains("of those whose net value is shown"));
    }
}
