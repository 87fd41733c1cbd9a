using System.CommandLine;
using PdSim.Application.Output;

namespace PdSim.Cli.Output;

/// <summary>The options <c>--out</c>, <c>--json</c> and <c>--full</c>.</summary>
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

    private readonly Option<bool> full = NewFull();

    /// <summary>Adds the options to the command.</summary>
    /// <param name="hasBrief">Whether it prints less than all its main tables unless asked.</param>
    public DeliveryOptions(Command command, bool hasBrief = true)
    {
        command.Add(folder);
        command.Add(json);
        if (hasBrief)
        {
            command.Add(full);
        }
    }

    public static Option<bool> NewFull() =>
        new("--full") { Description = "Print every main table, and not only what fits one screen." };

    /// <summary>Call this before the work: it refuses a folder that could not take the result.</summary>
    public Delivery Read(ParseResult parsed) =>
        new Delivery(parsed.GetValue(json), parsed.GetValue(folder)) { Full = parsed.GetValue(full) }.Checked();
}
