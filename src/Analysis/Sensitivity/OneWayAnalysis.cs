using PdSim.Analysis.Fitting;
using PdSim.Analysis.Framing;
using PdSim.Analysis.Running;
using PdSim.Documents;

namespace PdSim.Analysis.Sensitivity;

/// <summary>Which inputs matter, taken one at a time.</summary>
internal sealed class OneWayAnalysis : IAnalysis
{
    private const double StrongCorrelation = 0.8;

    private readonly VariedInputs inputs;
    private readonly Tornadoes tornadoes;
    private readonly OneWayRanges ranges;

    /// <param name="unvaried">Parameters with no range of their own that are to be left out.</param>
    public OneWayAnalysis(OneWayRequest request, AnalysisContext context, IReadOnlyList<string>? unvaried = null)
    {
        Context = context;
        inputs = new VariedInputs(context);
        tornadoes = new Tornadoes(context, request.Measures);
        ranges = new OneWayRanges(request, context, inputs);
        ranges.Derived.RemoveAll(interval => unvaried?.Contains(interval.Name) == true);
        if (CaseCount == 1)
        {
            var advice = request.Percent is null ? ", or --percent 20" : "";
            throw new InputException(
                new Problem($"no parameter of this model has a range; give --vary NAME=LOW,HIGH{advice}")
                {
                    Details = [.. ranges.Warnings()],
                }
            );
        }

        new CaseRunner(context).RequireRoom(
            CaseCount,
            "vary fewer parameters with --vary, or choose fewer scenarios with --scenario"
        );
    }

    public AnalysisContext Context { get; }

    /// <summary>Is told of each parameter that is left out because the model is invalid at an end.</summary>
    public Action<string, Problem>? OnFault { get; init; }

    /// <summary>Whether it is an error if every parameter is left out.</summary>
    public bool MustVary { get; init; } = true;

    public long Evaluations => CaseCount * Context.Scenarios.Count * Context.Replicates;

    private long CaseCount => 1 + (2L * (ranges.Stated.Count + ranges.Derived.Count));

    public async Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation)
    {
        var cases = new CaseRunner(Context);
        var solved = await cases
            .SolveAsync(
                runner,
                [
                    new(_ => []),
                    .. ranges.Stated.SelectMany(interval => Ends(interval, mayFail: false)),
                    .. ranges.Derived.SelectMany(interval => Ends(interval, mayFail: true)),
                ],
                cancellation
            )
            .ToListAsync(cancellation);
        var unvaried = solved[0].Result!;
        var warnings = ranges.Warnings().ToList();
        var ends = new Dictionary<string, OneWayParameter>();
        foreach (var (interval, pair) in ranges.Stated.Concat(ranges.Derived).Zip(solved.Skip(1).Chunk(2)))
        {
            if ((pair[0].Fault ?? pair[1].Fault) is { } fault)
            {
                OnFault?.Invoke(interval.Name, fault.Problems[0]);
                warnings.Add(
                    $"{interval.Name} is not varied, since the model is not valid from {interval.Low:G6} to "
                        + $"{interval.High:G6}: {fault.Problems[0].Message}. Give it a range of its own."
                );
                continue;
            }

            ends[interval.Name] = new OneWayParameter
            {
                Low = pair[0].Result! with { Value = interval.Low },
                High = pair[1].Result! with { Value = interval.High },
            };
        }

        if (ends.Count == 0 && MustVary)
        {
            throw new InputException(new Problem("no parameter can be varied") { Details = warnings });
        }

        var drawn = tornadoes.Of(unvaried, ends);
        var swings = drawn
            .Where(tornado => tornado.Measure == drawn[0].Measure)
            .SelectMany(tornado => tornado.Bars)
            .ToLookup(bar => bar.Parameter, Tornadoes.Swing);
        return new OneWayResult(
            Context.Header(
                cases.WithIcer,
                [
                    .. inputs.Warnings(ends.Keys, byScenario: ranges.Limits.Select(interval => interval.Name)),
                    .. warnings,
                    .. MovedAlone(ends),
                    .. tornadoes.Warnings(unvaried, ends),
                ]
            )
        )
        {
            Base = unvaried,
            Tornadoes = drawn,
            Parameters = ends.Select(one => (one.Key, Value: one.Value with { Swing = swings[one.Key].Max() }))
                .OrderByDescending(one => one.Value.Swing)
                .ToDictionary(),
        };
    }

    private IEnumerable<string> MovedAlone(Dictionary<string, OneWayParameter> varied)
    {
        var model = Context.Model;
        var tied = JointlyDrawn
            .Of(model)
            .Where(set => set.Covariance is not null)
            .SelectMany(set => set.Names.Where(varied.ContainsKey))
            .Where(name =>
                model.Correlations.PartnersOf(name).Any(other => Math.Abs(other.Correlation) >= StrongCorrelation)
            )
            .ToList();
        if (tied.Count > 0)
        {
            yield return "A member of covariances moves alone here, so its bar can be far from the uncertainty that "
                + $"it causes if it is strongly correlated with another, as these are: {PlainText.List(tied, 6)}. "
                + "To judge a covariance's members together, see their EVPPI in psa --group NAME=A,B.";
        }
    }

    private static HeldValues[] Ends(ParameterInterval interval, bool mayFail) =>
        [
            new(scenario => [new(interval.Name, interval.In(scenario).Low)], mayFail),
            new(scenario => [new(interval.Name, interval.In(scenario).High)], mayFail),
        ];
}
