using System.CommandLine;
using PdSim.Application.Output;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;

namespace PdSim.Cli.Commands;

internal sealed class ReportCommand : Verb
{
    private readonly Argument<string> folder = new("DIR") { Description = "A folder that --out wrote." };

    private readonly Option<bool> word = new("--word") { Description = "Write report.docx as well, for Word." };
    private readonly Option<bool> full = DeliveryOptions.NewFull();

    public ReportCommand()
        : base("report", "Draw the report, charts and tables again from a saved result.", "pdsim report results")
    {
        Add(folder);
        Add(word);
        Add(full);
        SetAction(
            (parsed, cancellation) =>
            {
                var directory = parsed.GetRequiredValue(folder);
                var page = SavedResult.Redraw(directory, Terminal.Warn, cancellation, parsed.GetValue(word));
                Terminal.Warn(page.Warnings);
                Terminal.Show(page, parsed.GetValue(full));
                var forWord = page.HasWord ? $" and {Path.Combine(directory, "report.docx")}" : "";
                Terminal.Tell($"The report is in {Path.Combine(directory, "report.html")}{forWord}");
                return Task.CompletedTask;
            }
        );
    }
}
