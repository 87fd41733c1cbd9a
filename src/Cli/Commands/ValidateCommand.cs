using System.CommandLine;
using PdSim.Cli.Parsing;
using PdSim.Cli.Studies;

namespace PdSim.Cli.Commands;

internal sealed class ValidateCommand()
    : AnalysisCommand<ValidateRequest, ValidateResult>(
        "validate",
        "How close is the model to observed data?",
        "pdsim validate my-model.yaml --observed prevalence.csv --out results",
        Observed
    )
{
    private static readonly ObservedOption Observed = new();

    protected override ValidateRequest Read(ParseResult parsed, ModelBundle model) => new(model, Observed.Read(parsed));
}
