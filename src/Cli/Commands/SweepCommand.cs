using System.CommandLine;
using PdSim.Application.Files;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;
using PdSim.Cli.Studies;

namespace PdSim.Cli.Commands;

internal sealed class SweepCommand()
    : AnalysisCommand<SweepRequest, SweepResult>(
        "sweep",
        "What are the results over a grid of values, or a list of cases?",
        "pdsim sweep cvd-therapy --vary cost_therapy=800:1200:100 --vary horizon=10,20 --out results",
        Vary,
        Cases
    )
{
    private static readonly Option<string[]> Vary = new(VaryOption.Name)
    {
        Description =
            "A parameter and its values, listed or as FROM:TO:STEP; may be repeated. The last changes fastest.",
        HelpName = "NAME=A,B,C",
    };

    private static readonly Option<string> Cases = PartOptions.Cases();

    protected override SweepRequest Read(ParseResult parsed, ModelBundle model)
    {
        var request = new SweepRequest(model)
        {
            Vary = [.. (parsed.GetValue(Vary) ?? []).Select(text => VaryOption.Axis(text, model))],
        };
        return parsed.GetValue(Cases) is { } path ? InputFile.WithCases(request, path, Terminal.Tell) : request;
    }
}
