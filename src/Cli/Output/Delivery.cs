using System.CommandLine;
using PdSim.Documents;
using PdSim.Reports;

namespace PdSim.Cli.Output;

/// <summary>How a result is to be given: as tables or as JSON on standard output, and perhaps as a folder too.</summary>
internal sealed record Delivery(bool Json, string? Out)
{
    /// <summary>Refuses a folder that could not take the result.</summary>
    public Delivery Checked()
    {
        if (Out is not null)
        {
            OutputFolder.Check(Out);
        }

        return this;
    }

    public void Give(Page page, byte[] resultJson, Manifest manifest, CancellationToken cancellation) =>
        Give(page.Warnings, () => page, () => resultJson, () => manifest, cancellation);

    /// <summary>Makes only the forms that are wanted.</summary>
    public void Give(
        IEnumerable<string> warnings,
        Func<Page> page,
        Func<byte[]> resultJson,
        Func<Manifest> manifest,
        CancellationToken cancellation
    )
    {
        Terminal.Warn(warnings);

        // The folder comes first, so that nothing is printed by a command that then fails.
        if (Out is not null)
        {
            OutputFolder.Write(Out, page(), resultJson(), manifest().Files(), cancellation);
        }

        if (Json)
        {
            Terminal.Print(resultJson());
        }
        else
        {
            Terminal.Show(page());
        }

        if (Out is not null)
        {
            Terminal.Tell($"The results are in {Out}; open {Path.Combine(Out, "report.html")}");
        }
    }
}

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
