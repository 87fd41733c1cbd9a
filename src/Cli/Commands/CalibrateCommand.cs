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
        Starts,
        Posterior,
        Draws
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

    private static readonly Option<bool> Posterior = new("--posterior")
    {
        Description =
            "Sample what the data leave uncertain, for psa. "
            + "The priors are the parameters' distributions or ranges, and each row needs an se.",
    };

    private static readonly Option<int?> Draws = NumberOption.Count(
        "--draws",
        "How many draws of the posterior. Default: 2000."
    );

    protected override CalibrateRequest Read(ParseResult parsed, ModelBundle model)
    {
        if (parsed.GetValue(Posterior) && parsed.GetValue(Starts) is not null)
        {
            throw new InputException("--starts is for the best fit, and has no use with --posterior");
        }

        var request = new CalibrateRequest(
            model,
            Observed.Read(parsed),
            [.. parsed.GetRequiredValue(Vary).Select(text => VaryOption.Range(text, model))]
        );
        return request with
        {
            Starts = parsed.GetValue(Starts) ?? request.Starts,
            Posterior = parsed.GetValue(Posterior),
            Draws = parsed.GetValue(Draws),
        };
    }
}
