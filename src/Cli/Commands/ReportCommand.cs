using System.CommandLine;
using PdSim.Application.Output;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;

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
                var page = SavedResult.Redraw(directory, Terminal.Warn, cancellation);
                Terminal.Warn(page.Warnings);
                Terminal.Show(page);
                Terminal.Tell($"The report is in {Path.Combine(directory, "report.html")}");
                return Task.CompletedTask;
            }
        );
    }
}
