using System.CommandLine;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;
using PdSim.Documents;
using PdSim.Reports;
using PdSim.Reports.Pages;
using PdSim.Statistics;
using PdSim.Statistics.Pages;

namespace PdSim.Cli.Commands;

internal sealed class ReportCommand : Verb
{
    private readonly Argument<string> folder = new("DIR") { Description = "A folder that --out wrote." };

    public ReportCommand()
        : base("report", "Draw the report, charts and tables again from a saved result.", "pdsim report results")
    {
        Add(folder);
        SetAction(
            (parsed, cancellation) =>
            {
                var directory = parsed.GetRequiredValue(folder);
                Page? page = null;
                OutputFolder.Redraw(directory, json => page = Read(json), cancellation);
                Terminal.Warn(page!.Warnings);
                Terminal.Show(page);
                Terminal.Tell($"The report is in {Path.Combine(directory, "report.html")}");
                return Task.CompletedTask;
            }
        );
    }

    private static Page Read(byte[] resultJson) =>
        StatisticsJson.Read(resultJson) is { } estimates
            ? StatisticsPage.Of(estimates)
            : ResultPage.Of(PdSimJson.ReadResult(resultJson));
}
