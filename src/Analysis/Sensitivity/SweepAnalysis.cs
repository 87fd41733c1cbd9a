using PdSim.Analysis.Framing;
using PdSim.Analysis.Running;
using PdSim.Engine;

namespace PdSim.Analysis.Sensitivity;

/// <summary>Results over a grid of values, or a list of cases.</summary>
internal sealed class SweepAnalysis : IAnalysis
{
    private const string Advice = "sweep fewer values, or choose fewer scenarios with --scenario";

    private readonly VariedInputs inputs;
    private readonly List<ParameterValue[]> held;
    private readonly List<string> varied;
    private readonly IReadOnlyList<string>? names;

    public SweepAnalysis(SweepRequest request, AnalysisContext context)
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
        if (varied.Count == 0 || !held.TrueForAll(values => values.All(value => double.IsFinite(value.Value))))
        {
            throw new InputException("a sweep's cases must give finite numbers to one parameter or more");
        }
    }

    public AnalysisContext Context { get; }

    public long Evaluations => (long)held.Count * Context.Scenarios.Count * Context.Replicates;

    public async Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation)
    {
        var cases = new CaseRunner(Context);
        var results = await cases.RunAsync(runner, held, cancellation).ToListAsync(cancellation);
        return new SweepResult(Context.Header(cases.WithIcer, inputs.Warnings(varied)))
        {
            Cases =
            [
                .. results.Select(
                    (result, index) =>
                        result with
                        {
                            Name = names?.ElementAtOrDefault(index) is { Length: > 0 } name ? name : null,
                            Values = held[index].ToDictionary(value => value.Name, value => value.Value),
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
