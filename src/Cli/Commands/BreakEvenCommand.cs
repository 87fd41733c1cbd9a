using System.CommandLine;
using PdSim.Cli.Parsing;
using PdSim.Cli.Studies;

namespace PdSim.Cli.Commands;

internal sealed class BreakEvenCommand()
    : AnalysisCommand<BreakEvenRequest, BreakEvenResult>(
        "break-even",
        "At what value of a parameter does the decision change?",
        "pdsim break-even cvd-therapy --vary cost_therapy=500,1500",
        Vary
    )
{
    private static readonly Option<string> Vary = new(VaryOption.Name)
    {
        Description = "The parameter, and where to search. Default: its range.",
        HelpName = "NAME[=LOW,HIGH]",
        Required = true,
    };

    protected override BreakEvenRequest Read(ParseResult parsed, ModelBundle model) =>
        new(model, VaryOption.Range(parsed.GetRequiredValue(Vary), model));
}
