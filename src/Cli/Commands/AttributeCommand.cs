using System.CommandLine;
using PdSim.Cli.Studies;

namespace PdSim.Cli.Commands;

internal sealed class AttributeCommand()
    : AnalysisCommand<AttributeRequest, AttributeResult>(
        "attribute",
        "What share of a measure is due to each trait, and to all together?",
        "pdsim attribute dementia-england --measure onset",
        Measure
    )
{
    private static readonly Option<string> Measure = new("--measure")
    {
        Description = "The measure, such as a move's name or cost.",
        HelpName = "NAME",
        Required = true,
    };

    protected override AttributeRequest Read(ParseResult parsed, ModelBundle model) =>
        new(model, parsed.GetRequiredValue(Measure));
}
