using System.CommandLine;
using PdSim.Cli.Studies;

namespace PdSim.Cli.Commands;

internal sealed class RunCommand()
    : AnalysisCommand<RunRequest, RunResult>(
        "run",
        "What happens in each scenario, and which is worth it?",
        "pdsim run my-model.yaml --by sex --threshold 20000 --out results",
        Compare,
        By
    )
{
    private static readonly Option<string[]> Compare = new("--compare")
    {
        Description = "A further pair to compare, A minus B; may be repeated.",
        HelpName = "A:B",
    };

    private static readonly Option<string[]> By = PartOptions.By();

    protected override RunRequest Read(ParseResult parsed, ModelBundle model) =>
        new(model) { Compare = parsed.GetValue(Compare) ?? [], By = parsed.GetValue(By) ?? [] };
}
