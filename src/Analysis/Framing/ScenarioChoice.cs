using PdSim.Modeling;

namespace PdSim.Analysis.Framing;

/// <summary>One scenario minus another.</summary>
internal sealed record ScenarioPair(string Scenario, string Against)
{
    public string Key => $"{Scenario}:{Against}";
}

/// <summary>Settles which scenarios are run, and which are compared.</summary>
internal static class ScenarioChoice
{
    /// <summary>A scenario that is named as the reference, or in a pair, is run even if it was not chosen.</summary>
    public static (List<string> Scenarios, string Reference) Of(StudyRequest request, Model model)
    {
        List<string> chosen =
            request.Scenarios.Count > 0
                ? [.. request.Scenarios.Select(name => Known(name, model))]
                : [.. model.Scenarios.Keys];
        var reference =
            request.Reference is { } named ? Known(named, model)
            : chosen.Contains(model.Reference) ? model.Reference
            : chosen[0];
        return (
            [
                .. chosen
                    .Append(reference)
                    .Concat(Pairs(request, model).SelectMany(pair => new[] { pair.Scenario, pair.Against }))
                    .Distinct(),
            ],
            reference
        );
    }

    public static List<ScenarioPair> Pairs(StudyRequest request, Model model) =>
        [
            .. (
                request switch
                {
                    RunRequest run => run.Compare,
                    PsaRequest psa => psa.Compare,
                    _ => [],
                }
            )
                .Distinct()
                .Select(text => Read(text ?? "", model)),
        ];

    private static string Known(string name, Model model) =>
        model.Scenarios.ContainsKey(name)
            ? name
            : throw new InputException($"there is no scenario \"{name}\"{Spelling.Hint(name, model.Scenarios.Keys)}");

    // A scenario's own name may hold a colon.
    private static ScenarioPair Read(string text, Model model)
    {
        var readings = Enumerable
            .Range(0, text.Length)
            .Where(at => text[at] == ':')
            .Select(at => new ScenarioPair(text[..at], text[(at + 1)..]))
            .ToList();
        return readings.FindAll(pair =>
            model.Scenarios.ContainsKey(pair.Scenario) && model.Scenarios.ContainsKey(pair.Against)
        ) switch
        {
            [var only] => only,
            [] when readings is [var pair, ..] => new ScenarioPair(
                Known(pair.Scenario, model),
                Known(pair.Against, model)
            ),
            [] => throw new InputException($"a pair to compare is written A:B, for A minus B, and this is \"{text}\""),
            _ => throw new InputException(
                $"\"{text}\" could be more than one pair of scenarios; rename those that hold a colon"
            ),
        };
    }
}
