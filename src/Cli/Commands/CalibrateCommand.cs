using System.CommandLine;
using PdSim.Cli.Parsing;
using PdSim.Cli.Studies;

namespace PdSim.Cli.Commands;

internal sealed class CalibrateCommand()
    : AnalysisCommand<CalibrateRequest, CalibrateResult>(
        "calibrate",
        "Which values bring the model closest to observed data? --out also writes calibrated.yaml.",
        "pdsim calibrate my-model.yaml --observed prevalence.csv --vary onset_rate=0.01,0.1 --out fitted",
        Observed,
        Vary,
        Starts
    )
{
    private static readonly ObservedOption Observed = new();
    private static readonly Option<string[]> Vary = new(VaryOption.Name)
    {
        Description = "A parameter to fit, and its bounds; may be repeated.",
        HelpName = "NAME[=LOW,HIGH]",
        Required = true,
    };
    private static readonly Option<int?> Starts = NumberOption.Count(
        "--starts",
        "How many points the search starts from. Default: 5."
    );

    protected override CalibrateRequest Read(ParseResult parsed, ModelBundle model)
    {
        var request = new CalibrateRequest(
            model,
            Observed.Read(parsed),
            [.. parsed.GetRequiredValue(Vary).Select(text => VaryOption.Range(text, model))]
        );
        return request with { Starts = parsed.GetValue(Starts) ?? request.Starts };
    }
}
