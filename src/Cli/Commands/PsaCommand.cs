using System.CommandLine;
using PdSim.Cli.Output;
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
        Compare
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

    protected override PsaRequest Read(ParseResult parsed, ModelBundle model)
    {
        var groups = new Dictionary<string, IReadOnlyList<string>>();

        // A group with no name is known by its list.
        foreach (
            var parts in (parsed.GetValue(Group) ?? []).Select(text =>
                text.Split('=', 2, StringSplitOptions.TrimEntries)
            )
        )
        {
            if (
                !groups.TryAdd(
                    parts[0],
                    parts[^1].Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                )
            )
            {
                throw new InputException($"--group gives \"{parts[0]}\" twice");
            }
        }

        var request = new PsaRequest(model) { Groups = groups, Compare = parsed.GetValue(Compare) ?? [] };
        return request with { Iterations = parsed.GetValue(Iterations) ?? request.Iterations };
    }

    protected override void Repeat(PsaRequest request, PsaResult result, Manifest manifest)
    {
        manifest.Option(Iterations.Name, request.Iterations);
        manifest.Options(Group.Name, request.Groups.Select(group => $"{group.Key}={string.Join(',', group.Value)}"));
        manifest.Options(Compare.Name, request.Compare);
    }
}
