using PdSim.Analysis.Framing;
using PdSim.Modeling;
using PdSim.Modeling.Curves;
using PdSim.Modeling.Scenarios;

namespace PdSim.Analysis.Sensitivity;

/// <summary>A case, with the model as it is under that case's overrides.</summary>
/// <param name="Title">Names it in a message.</param>
internal sealed record ModelCase(StudyCase Written, string Title, AnalysisContext Context)
{
    private const int MostCases = 200;

    /// <param name="written">The model before any override.</param>
    public static List<ModelCase> All(IReadOnlyList<StudyCase?> cases, AnalysisContext context, Model written) =>
        cases.Count > MostCases
            ? throw new InputException(
                $"there may be at most {MostCases} cases here, and there are {cases.Count:N0}; a sweep takes more"
            )
            : [.. cases.Select((one, index) => Of(one, index, context, written))];

    /// <summary>The context with further overrides, and with the same method and thresholds.</summary>
    public static AnalysisContext Overriding(
        AnalysisContext context,
        Model written,
        IEnumerable<KeyValuePair<string, string>> overrides
    )
    {
        var set = context.Request.Set.ToDictionary();
        foreach (var (name, text) in overrides)
        {
            set[name] = text;
        }

        var request = context.Request with
        {
            Set = set,
            Method = context.Options.Method,
            Thresholds = context.Thresholds,
        };
        return AnalysisContext.Of(request, written);
    }

    public static void RequireCurves(IEnumerable<string> names, Model model)
    {
        if (names.FirstOrDefault(name => !model.Definitions.ContainsKey(CurveNames.KeyOf(name))) is { } unknown)
        {
            throw new InputException(
                $"there is no curve \"{unknown}\""
                    + Spelling.Hint(unknown, model.Curves.Select(curve => curve.WrittenName))
            );
        }
    }

    public IEnumerable<string> Warnings() =>
        AnalysisWarnings
            .Overruled(Context, Written.Values.Keys.Concat(Written.Curves.Keys), "the value that was set")
            .Concat(LostOverrides.OfSet(Context.Model, Context.Scenarios))
            .Select(About);

    public string About(string warning) => $"In {Title}: {warning}";

    /// <summary>Does some of this case's work, and names the case in any fault.</summary>
    public async Task<T> NamingFaults<T>(Func<Task<T>> work)
    {
        try
        {
            return await work();
        }
        catch (InputException error)
        {
            throw Named(error, Title);
        }
    }

    private static ModelCase Of(StudyCase? one, int index, AnalysisContext context, Model written)
    {
        var title = string.IsNullOrWhiteSpace(one?.Name) ? $"case {index + 1}" : $"the case \"{one.Name}\"";
        try
        {
            if (one is null || !one.Values.Values.All(double.IsFinite))
            {
                throw new InputException("a case may not be null, and its values must be finite numbers");
            }

            RequireCurves(one.Curves.Keys, written);
            var numbers = one.Values.Select(value => KeyValuePair.Create(value.Key, $"{value.Value:R}"));
            return new ModelCase(one, title, Overriding(context, written, numbers.Concat(one.Curves)));
        }
        catch (InputException error)
        {
            throw Named(error, title);
        }
    }

    private static InputException Named(InputException error, string title) =>
        new([.. error.Problems.Select(problem => problem with { Details = [$"in {title}", .. problem.Details] })]);
}
