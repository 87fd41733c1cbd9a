using System.CommandLine;
using PdSim.Application.Output;

namespace PdSim.Cli.Output;

/// <summary>The options <c>--out</c> and <c>--json</c>.</summary>
internal sealed class DeliveryOptions
{
    private readonly Option<string> folder = new("--out")
    {
        Description = "Write result.json, CSV tables, charts, report.html and a manifest to this folder.",
        HelpName = "DIR",
    };
    private readonly Option<bool> json = new("--json")
    {
        Description = "Print result.json on standard output, and nothing else there.",
    };

    /// <summary>Adds the options to the command.</summary>
    public DeliveryOptions(Command command)
    {
        command.Add(folder);
        command.Add(json);
    }

    /// <summary>Call this before the work: it refuses a folder that could not take the result.</summary>
    public Delivery Read(ParseResult parsed) => new Delivery(parsed.GetValue(json), parsed.GetValue(folder)).Checked();
}
