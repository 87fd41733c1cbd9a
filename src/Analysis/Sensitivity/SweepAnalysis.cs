using PdSim.Analysis.Framing;
using PdSim.Analysis.Running;
using PdSim.Engine;
using PdSim.Modeling;
using PdSim.Modeling.Scenarios;

namespace PdSim.Analysis.Sensitivity;

/// <summary>Results over a grid of values, or a list of cases.</summary>
internal sealed class SweepAnalysis : IAnalysis
{
    private const string Advice = "sweep fewer values, or choose fewer scenarios with --scenario";

    private readonly VariedInputs inputs;
    private readonly List<ParameterValue[]> held;
    private readonly List<string> varied;
    private readonly IReadOnlyList<string>? names;
    private readonly IReadOnlyList<IReadOnlyDictionary<string, string>>? curves;

    /// <summary>The cases that use each choice of curves, with the model under that choice.</summary>
    private readonly List<(AnalysisContext Context, List<int> Cases)> choices;

    /// <param name="written">The model before any override.</param>
    public SweepAnalysis(SweepRequest request, AnalysisContext context, Model written)
    {
        Context = context;
        inputs = new VariedInputs(context);
        if (request.Vary.Count > 0 == request.Cases.Count > 0)
        {
            throw new InputException(
                "a sweep takes either a grid, as in --vary NAME=A,B,C, or cases, as in --cases FILE"
            );
        }

        names = request.CaseNames;
        if (names is not null && names.Count != request.Cases.Count)
        {
            throw new InputException(
                $"a sweep needs a name for each of its {request.Cases.Count} cases, or none, and it has {names.Count}"
            );
        }

        held = request.Vary.Count > 0 ? Grid(request.Vary) : Listed(request.Cases);
        varied = [.. held.SelectMany(values => values).Select(value => value.Name).Distinct()];
        varied.ForEach(inputs.Require);
        curves = request.CaseCurves;
        if (curves is not null && (curves.Count != request.Cases.Count || curves.Contains(null)))
        {
            throw new InputException(
                $"a sweep needs the curves of each of its {request.Cases.Count} cases, or of none"
            );
        }

        var replaced = curves?.SelectMany(choice => choice.Keys).ToList() ?? [];
        ModelCase.RequireCurves(replaced, written);
        choices =
        [
            .. from index in Enumerable.Range(0, held.Count)
            group index by curves is null ? "" : string.Join('\n', curves[index]) into same
            select (
                same.Key == "" ? context : ModelCase.Overriding(context, written, curves![same.First()]),
                same.ToList()
            ),
        ];
        if (
            varied.Count + replaced.Count == 0
            || !held.TrueForAll(values => values.All(value => double.IsFinite(value.Value)))
        )
        {
            throw new InputException("a sweep's cases must give finite numbers to one parameter or more");
        }
    }

    public AnalysisContext Context { get; }

    public long Evaluations => (long)held.Count * Context.Scenarios.Count * Context.Replicates;

    public async Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation)
    {
        var results = new CaseResult[held.Count];
        var warnings = inputs.Warnings(varied).ToList();
        double[]? withIcer = null;
        foreach (var (context, indices) in choices)
        {
            var cases = new CaseRunner(context);
            var done = 0;
            await foreach (var result in cases.RunAsync(runner, indices.ConvertAll(index => held[index]), cancellation))
            {
                results[indices[done++]] = result;
            }

            withIcer ??= cases.WithIcer;
            warnings.AddRange(AnalysisWarnings.Overruled(context, curves?[indices[0]].Keys ?? [], "a case's curve"));
            warnings.AddRange(LostOverrides.OfSet(context.Model, context.Scenarios));
        }

        return new SweepResult(Context.Header(withIcer, warnings))
        {
            Cases =
            [
                .. results.Select(
                    (result, index) =>
                        result with
                        {
                            Name = names?.ElementAtOrDefault(index) is { Length: > 0 } name ? name : null,
                            Values = held[index].ToDictionary(value => value.Name, value => value.Value),
                            Curves = curves?[index] is { Count: > 0 } choice ? choice : null,
                        }
                ),
            ],
        };
    }

    private List<ParameterValue[]> Grid(IReadOnlyList<SweepAxis> axes)
    {
        if (axes.Any(axis => axis is not { Name: not null, Values.Count: > 0 }))
        {
            throw new InputException("each parameter of a sweep needs a name, and one value or more");
        }

        VariedInputs.RequireOnce(axes.Select(axis => axis.Name));
        axes.ToList().ForEach(axis => inputs.Require(axis.Name));
        new CaseRunner(Context).RequireRoom(axes.Aggregate(1.0, (count, axis) => count * axis.Values.Count), Advice);
        return axes.Aggregate<SweepAxis, List<ParameterValue[]>>(
            [
                [],
            ],
            (grid, axis) =>
                [
                    .. from values in grid
                    from value in axis.Values
                    select (ParameterValue[])[.. values, new(axis.Name, value)],
                ]
        );
    }

    private List<ParameterValue[]> Listed(IReadOnlyList<IReadOnlyDictionary<string, double>> cases)
    {
        new CaseRunner(Context).RequireRoom(cases.Count, Advice);
        return
        [
            .. cases.Select(values =>
                (values ?? throw new InputException("a sweep's case may not be null"))
                    .Select(value => new ParameterValue(value.Key, value.Value))
                    .ToArray()
            ),
        ];
    }
}
