using System.CommandLine;
using PdSim.Cli.Parsing;
using PdSim.Cli.Studies;

namespace PdSim.Cli.Commands;

internal sealed class AppraiseCommand()
    : AnalysisCommand<AppraiseRequest, AppraiseResult>(
        "appraise",
        "Every analysis that a submission needs, as one report in HTML and Word.",
        "pdsim appraise my-model.yaml --cases cases.csv --by sex --out submission",
        Iterations,
        Cases,
        By,
        Percent,
        Redact
    )
{
    private static readonly Option<int?> Iterations = NumberOption.Count(
        "--iterations",
        "How many times to draw the parameters, for the base case and for each case. Default: 1000."
    );

    private static readonly Option<string> Cases = PartOptions.Cases();
    private static readonly Option<string[]> By = PartOptions.By();

    private static readonly Option<double?> Percent = NumberOption.Real(
        "--percent",
        "In the tornado, give a parameter with no range one of this many percent either side of its value."
    );

    private static readonly Option<bool> Redact = new("--redact")
    {
        Description = "Black out every confidential input and all that depends on one, for publication.",
    };

    protected override AppraiseRequest Read(ParseResult parsed, ModelBundle model)
    {
        var request = new AppraiseRequest(model)
        {
            By = parsed.GetValue(By) ?? [],
            Cases = PartOptions.ReadCases(parsed.GetValue(Cases), model),
            Percent = parsed.GetValue(Percent),
            Redact = parsed.GetValue(Redact),
        };
        return request with { Iterations = parsed.GetValue(Iterations) ?? request.Iterations };
    }
}
