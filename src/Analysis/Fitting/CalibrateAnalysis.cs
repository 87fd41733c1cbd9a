using PdSim.Analysis.Framing;
using PdSim.Analysis.Running;
using PdSim.Analysis.Sensitivity;
using PdSim.Documents;
using PdSim.Engine;
using PdSim.Engine.Randomness;
using PdSim.Numerics.Optimisation;

namespace PdSim.Analysis.Fitting;

/// <summary>The values, within bounds, that bring the reference scenario closest to observed data.</summary>
internal sealed class CalibrateAnalysis : IAnalysis
{
    private const int MostStarts = 100;
    private const int MostParameters = 50;
    private const int UsualSteps = 12;

    // As shares of a parameter's range. The optimiser cannot leave a bound, and only ever nears one.
    private const double Margin = 0.02;
    private const double NearBound = 1e-3;

    private readonly Targets targets;
    private readonly VariedInputs inputs;
    private readonly List<ParameterInterval> bounds;
    private readonly List<(Observation Row, double Scale)> scaled;
    private readonly int starts;

    public CalibrateAnalysis(CalibrateRequest request, AnalysisContext context)
    {
        targets = new Targets(request.Observed, context);
        starts = request.Starts;
        inputs = new VariedInputs(Context);
        CheckVaried(request.Vary, inputs);
        bounds = inputs.Intervals(request.Vary);
        var fault =
            request.Draws is not null ? "draws are those of a posterior, so give --posterior too"
            : starts is < 1 or > MostStarts ? $"starts must be from 1 to {MostStarts}, and it is {starts}"
            : bounds.Find(bound => bound.Low == bound.High) is { } narrow
                ? $"the bounds of \"{narrow.Name}\" are the same; to fix its value, use --set"
            : null;
        scaled = fault is null ? [.. targets.Files.SelectMany(Scaled)] : throw new InputException(fault);
    }

    public AnalysisContext Context => targets.Context;

    public long Evaluations => (2 + ((long)starts * UsualSteps * (bounds.Count + 1))) * Context.Replicates;

    private bool IsExact => !Context.IsSampled;

    public static void CheckVaried(IReadOnlyList<Variation?>? varied, VariedInputs inputs)
    {
        if (varied is not { Count: > 0 and <= MostParameters })
        {
            throw new InputException(
                $"calibration fits from 1 to {MostParameters} parameters; give each as --vary NAME=LOW,HIGH"
            );
        }

        foreach (var variation in varied)
        {
            inputs.Require(variation?.Name);
            if (inputs.SetsTime(variation!.Name) || inputs.SetsCount(variation.Name))
            {
                throw new InputException(
                    $"\"{variation.Name}\" sets the model's time or ages, by which observations are matched, "
                        + "so it cannot be calibrated"
                );
            }
        }

        VariedInputs.RequireOnce(varied.Select(variation => variation!.Name));
    }

    public async Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation)
    {
        var trials = new TrialPoints(targets, runner, cancellation);
        var before = await trials.PredictAsync([]);

        // Simulated figures change in jumps, so finite differences need a larger step.
        var search = new LeastSquares(
            async points => (await trials.TryPredictAsync(points.ConvertAll(Held))).ConvertAll(Errors),
            scaled.Count,
            step: IsExact ? 1e-7 : 0.02
        );
        var minima = await search.SearchAsync(Starts());
        if (minima.Count == 0)
        {
            throw trials.FirstFault!;
        }

        // Among equally good fits, prefer the first, which started from the model's own values.
        var least = minima.Min(minimum => minimum.Squares);
        var equals = minima.FindAll(minimum => minimum.Squares <= (least * (1 + 1e-6)) + 1e-14);
        var best = await OntoBoundsAsync(search, equals[0]);
        var unidentified = Identifiability
            .Of(await search.SlopesAsync(best.Point), flat: IsExact ? 1e-3 : 0.02)
            .ConvertAll(set => set.ConvertAll(index => bounds[index].Name));
        var after = await trials.PredictAsync(Held(best.Point));
        runner.Expect(trials.Count * Context.Replicates);

        var rows = targets.Rows(after);
        List<string> atBound = [.. bounds.Where((_, index) => best.Point[index] is 0 or 1).Select(bound => bound.Name)];
        var converged = equals.Exists(minimum => minimum.Converged);
        var isAmbiguous =
            unidentified.Count == 0
            && equals.Exists(other =>
                other.Point.Zip(best.Point).Any(pair => Math.Abs(pair.First - pair.Second) > Margin)
            );
        string?[] warnings =
        [
            converged
                ? null
                : "The search had not come to rest when it was stopped. Narrow the bounds, or fit fewer parameters.",
            .. atBound.Select(name =>
                $"{name} ended at a bound, so a better fit may lie beyond it. Widen its bounds, "
                + "or look for another cause of the misfit."
            ),
            .. unidentified.Select(set =>
                set is [var only]
                    ? $"{only} has no effect on the fit, so its fitted value means nothing."
                    : $"The data cannot tell {PlainText.List(set)} apart: other values fit as well. "
                        + "Fix one with --set, or add data of another kind."
            ),
            isAmbiguous
                ? "Another start found different values that fit as well. Narrow the bounds to choose between them."
                : null,
            trials.FirstFault is { } fault
                ? "The search kept away from values within the bounds at which there is no fit: "
                    + $"{fault.Problems[0].Message}."
                : null,
            scaled.Exists(one => one.Row is { Value: 0, Se: null })
                ? "An observed 0 has no relative error, so its error is taken relative to the smallest other figure "
                    + "in its file. An se column would weight it properly."
                : null,
            IsExact
                ? null
                : "With individuals, the fitted values have sampling noise, and the search may stop early. "
                    + AnalysisWarnings.NoiseAdvice(Context),
        ];
        return new CalibrateResult(
            Context.Header(
                null,
                [
                    .. targets.Warnings(after),
                    .. inputs.Warnings(bounds.ConvertAll(bound => bound.Name)),
                    .. inputs.RangeWarnings(bounds),
                    .. warnings.OfType<string>(),
                ]
            )
        )
        {
            Values = Held(best.Point).ToDictionary(value => value.Name, value => value.Value),
            Converged = converged,
            Objective = best.Squares,
            AtBound = atBound,
            Unidentified = unidentified,
            Before = GoodnessOfFit.InFirstFile(targets.Rows(before)),
            After = GoodnessOfFit.InFirstFile(rows),
            Rows = rows,
        };
    }

    private static IEnumerable<(Observation, double)> Scaled(ObservedFile file)
    {
        var smallest = file.Rows.Where(row => row.Value != 0).Min(row => (double?)Math.Abs(row.Value));
        return file.Rows.Select(row =>
            (
                row,
                row.Se
                    ?? (row.Value != 0 ? Math.Abs(row.Value) : smallest)
                    ?? throw row.Location.Error(
                        "every figure in this file is 0, so errors cannot be relative; add an se column"
                    )
            )
        );
    }

    private static async Task<Minimum> OntoBoundsAsync(LeastSquares search, Minimum best)
    {
        for (var index = 0; index < best.Point.Length; index++)
        {
            double[] moved = [.. best.Point];
            moved[index] = Math.Round(moved[index]);
            if (
                Math.Abs(moved[index] - best.Point[index]) < NearBound
                && await search.SquaresAsync(moved) is var squares
                && squares <= best.Squares * (1 + 1e-12)
            )
            {
                best = best with { Point = moved, Squares = squares };
            }
        }

        return best;
    }

    private ParameterValue[] Held(double[] point) =>
        [.. bounds.Zip(point, (bound, share) => new ParameterValue(bound.Name, bound.At(share)))];

    /// <summary>The model's own values, then a Latin hypercube.</summary>
    private List<double[]> Starts()
    {
        var others = Enumerable.Range(0, starts - 1).ToList();
        var orders = bounds.ConvertAll(bound =>
            others
                .OrderBy(other =>
                    new RandomSource(Context.Options.Seed, other, 0).Uniform(StreamKey.OfParameter(bound.Name))
                )
                .ToList()
        );
        double Own(ParameterInterval bound) =>
            (inputs.ValueOf(bound.Name) - bound.Low) / (bound.High - bound.Low) is { } share && double.IsFinite(share)
                ? (share is > 0 and < 1 ? share : Math.Clamp(share, Margin, 1 - Margin))
                : 0.5;

        return
        [
            [.. bounds.Select(Own)],
            .. others.Select(other => orders.Select(order => (order[other] + 0.5) / others.Count).ToArray()),
        ];
    }

    private double[]? Errors(double[]? predicted) =>
        predicted is null
            ? null
            : [.. scaled.Zip(predicted, (target, value) => (value - target.Row.Value) / target.Scale)];
}
