using PdSim.Documents;
using PdSim.Reports.Pages;

namespace PdSim.Reports.Tests;

public class CurveTableTests
{
    [Fact]
    public void Survival_that_rounds_to_zero_is_shown_as_other_small_shares_are()
    {
        const string Model = """
            format: 1
            time: {cycles: 30}
            states: {health: [well, dead]}
            dead: [dead]
            curves: {os: {family: weibull, shape: 3, scale: 1}}
            partition: {death: {leaves: well, curve: os}}
            """;

        var tables = ResultPage
            .Of(Sample.Run(new RunRequest(Sample.Bundle(Model))))
            .Sections.SelectMany(section => section.Blocks)
            .OfType<ReportTable>();

        // S is exp(-t ^ 3), at 1, 2, 3, 5, 10, 15, 20 and 30 years.
        Assert.Equal(
            ["36.8%", "0.03%", .. Enumerable.Repeat("<0.01%", 6)],
            tables.Single(table => table.Name == "Survival curves").Rows[0].Cells.Skip(3).Select(cell => cell.Text)
        );
    }
}
