using System.CommandLine;
using PdSim.Cli.Parsing;
using PdSim.Cli.Studies;

namespace PdSim.Cli.Commands;

internal sealed class PsaCommand()
    : AnalysisCommand<PsaRequest, PsaResult>(
        "psa",
        "How sure is the result, and what would it be worth to know more?",
        "pdsim psa cvd-therapy --iterations 10000 --group effects=therapy_stroke_hr,therapy_mi_hr --out results",
        Iterations,
        Group,
        Compare,
        By,
        Cases
    )
{
    private static readonly Option<int?> Iterations = NumberOption.Count(
        "--iterations",
        "How many times to draw the parameters. Default: 1000."
    );
    private static readonly Option<string[]> Group = new("--group")
    {
        Description = "Parameters whose joint EVPPI is wanted; may be repeated.",
        HelpName = "NAME=A,B",
    };
    private static readonly Option<string[]> Compare = new("--compare")
    {
        Description = "A further pair to compare, A minus B; may be repeated.",
        HelpName = "A:B",
    };

    private static readonly Option<string[]> By = PartOptions.By();
    private static readonly Option<string> Cases = PartOptions.Cases();

    protected override PsaRequest Read(ParseResult parsed, ModelBundle model)
    {
        var groups = new Dictionary<string, IReadOnlyList<string>>();

        // A group with no name is known by its list.
        foreach (var text in parsed.GetValue(Group) ?? [])
        {
            var parts = text.Split('=', 2, StringSplitOptions.TrimEntries);
            var members = parts[^1].Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
            if (!groups.TryAdd(parts[0], members))
            {
                throw new InputException($"--group gives \"{parts[0]}\" twice");
            }
        }

        var request = new PsaRequest(model)
        {
            Groups = groups,
            Compare = parsed.GetValue(Compare) ?? [],
            By = parsed.GetValue(By) ?? [],
            Cases = PartOptions.ReadCases(parsed.GetValue(Cases), model),
        };
        return request with { Iterations = parsed.GetValue(Iterations) ?? request.Iterations };
    }
}
