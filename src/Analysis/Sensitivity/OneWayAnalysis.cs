using PdSim.Analysis.Framing;
using PdSim.Analysis.Running;
using PdSim.Documents;
using PdSim.Engine;

namespace PdSim.Analysis.Sensitivity;

/// <summary>Which inputs matter, taken one at a time.</summary>
internal sealed class OneWayAnalysis : IAnalysis
{
    private readonly VariedInputs inputs;
    private readonly Tornadoes tornadoes;
    private readonly List<ParameterInterval> stated;

    /// <summary>
    /// Ranges that the user did not state. A parameter is left out if the model is invalid at such a limit.
    /// </summary>
    private readonly List<ParameterInterval> guessed = [];

    private readonly List<string> passedOver = [];

    public OneWayAnalysis(OneWayRequest request, AnalysisContext context)
    {
        Context = context;
        inputs = new VariedInputs(context);
        tornadoes = new Tornadoes(context, request.Measures);
        if (request.Percent is not (null or (> 0 and <= 100)))
        {
            throw new InputException($"the percentage must be above 0 and at most 100, and it is {request.Percent}");
        }

        var ranged = context.Model.Parameters.ToLookup(
            parameter => parameter.Range is not null,
            parameter => new Variation(parameter.Name)
        );
        stated = inputs.Intervals(request.Vary.Count > 0 ? request.Vary : [.. ranged[true]], request.Percent);
        if (request is { Vary.Count: 0, Percent: not null })
        {
            var usable = ranged[false]
                .ToLookup(one =>
                    inputs.ValueOf(one.Name) is not (null or 0)
                    && !inputs.SetsTime(one.Name)
                    && !inputs.SetsCount(one.Name)
                );
            guessed = inputs.Intervals([.. usable[true]], request.Percent);
            passedOver = [.. usable[false].Select(one => one.Name)];
        }

        if (stated.Count + guessed.Count == 0)
        {
            throw new InputException(
                "no parameter of this model has a range; give --vary NAME=LOW,HIGH"
                    + (request.Percent is null ? ", or --percent 20" : "")
            );
        }

        new CaseRunner(context).RequireRoom(
            CaseCount,
            "vary fewer parameters with --vary, or choose fewer scenarios with --scenario"
        );
    }

    public AnalysisContext Context { get; }

    public long Evaluations => CaseCount * Context.Scenarios.Count * Context.Replicates;

    private long CaseCount => 1 + (2L * (stated.Count + guessed.Count));

    public async Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation)
    {
        var cases = new CaseRunner(Context);
        var results = await cases
            .RunAsync(
                runner,
                [
                    [],
                    .. stated.SelectMany(Ends),
                ],
                cancellation
            )
            .ToListAsync(cancellation);
        var varied = stated.ToList();
        List<string> warnings =
            passedOver.Count == 0
                ? []
                :
                [
                    "A percentage gives no range to a parameter that is 0, or that sets the time or the ages, "
                        + $"so these are not varied: {PlainText.List(passedOver)}.",
                ];
        foreach (var interval in guessed)
        {
            try
            {
                results.AddRange(await cases.RunAsync(runner, Ends(interval), cancellation).ToListAsync(cancellation));
                varied.Add(interval);
            }
            catch (InputException error)
            {
                warnings.Add(
                    $"{interval.Name} is not varied, since the model is not valid from {interval.Low} to "
                        + $"{interval.High}: {error.Problems[0].Message}. Give it a range of its own."
                );
            }
        }

        if (varied.Count == 0)
        {
            throw new InputException(
                new Problem("no parameter can be varied by this percentage") { Details = warnings }
            );
        }

        var ends = varied
            .Index()
            .ToDictionary(
                one => one.Item.Name,
                one => new OneWayParameter
                {
                    Low = results[(2 * one.Index) + 1] with { Value = one.Item.Low },
                    High = results[(2 * one.Index) + 2] with { Value = one.Item.High },
                }
            );
        var drawn = tornadoes.Of(results[0], ends);
        var swings = drawn
            .Where(tornado => tornado.Measure == drawn[0].Measure)
            .SelectMany(tornado => tornado.Bars)
            .ToLookup(bar => bar.Parameter, Tornadoes.Swing);
        return new OneWayResult(
            Context.Header(
                cases.WithIcer,
                [.. inputs.Warnings(ends.Keys), .. warnings, .. tornadoes.Warnings(results[0], ends)]
            )
        )
        {
            Base = results[0],
            Tornadoes = drawn,
            Parameters = ends.Select(one => (one.Key, Value: one.Value with { Swing = swings[one.Key].Max() }))
                .OrderByDescending(one => one.Value.Swing)
                .ToDictionary(),
        };
    }

    private static ParameterValue[][] Ends(ParameterInterval interval) =>
        [
            [new(interval.Name, interval.Low)],
            [new(interval.Name, interval.High)],
        ];
}
