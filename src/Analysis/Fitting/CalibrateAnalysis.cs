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
        bounds = inputs.Intervals(request.Vary ?? []);
        var fault =
            bounds.Count is 0 or > MostParameters
                ? $"calibration fits from 1 to {MostParameters} parameters; give each as --vary NAME=LOW,HIGH"
            : starts is < 1 or > MostStarts ? $"starts must be from 1 to {MostStarts}, and it is {starts}"
            : bounds.Find(bound => bound.Low == bound.High) is { } narrow
                ? $"the bounds of \"{narrow.Name}\" are the same; to fix its value, use --set"
            : bounds.Find(bound => inputs.SetsTime(bound.Name) || inputs.SetsCount(bound.Name)) is { } timing
                ? $"\"{timing.Name}\" sets the model's time or ages, by which observations are matched, "
                    + "so it cannot be calibrated"
            : null;
        scaled = fault is null ? [.. targets.Files.SelectMany(Scaled)] : throw new InputException(fault);
    }

    public AnalysisContext Context => targets.Context;

    public long Evaluations => (2 + ((long)starts * UsualSteps * (bounds.Count + 1))) * Context.Replicates;

    private bool IsExact => !Context.IsSampled;

    public async Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation)
    {
        var trials = new TrialPoints(this, runner, cancellation);
        var before = await trials.PredictAsync([]);

        // Simulated figures change in jumps, so finite differences need a larger step.
        var search = new LeastSquares(trials.ErrorsAsync, scaled.Count, step: IsExact ? 1e-7 : 0.02);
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
                    + "--method exact has none.",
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

    /// <summary>
    /// Solves the model at the points that a search asks for. Bounds make a box, and a model need not be valid in all
    /// its corners.
    /// </summary>
    private sealed class TrialPoints(CalibrateAnalysis analysis, StudyRunner runner, CancellationToken cancellation)
    {
        public InputException? FirstFault { get; private set; }

        public long Count { get; private set; }

        public async Task<double[]> PredictAsync(ParameterValue[] values) =>
            analysis.targets.Predict((await SolveAsync([values], mayFail: false))[0]);

        /// <summary>The errors at each point; null where the model is invalid.</summary>
        public async Task<List<double[]?>> ErrorsAsync(List<double[]> points) =>
            (await SolveAsync(points.ConvertAll(analysis.Held), mayFail: true)).ConvertAll(ErrorsOf);

        private async Task<List<Outcome>> SolveAsync(List<ParameterValue[]> cases, bool mayFail)
        {
            var evaluations = cases.Select(values => new Evaluation(analysis.Context.Reference)
            {
                Values = values,
                MayFail = mayFail,
            });
            Count += cases.Count;
            return await analysis.Context.MeansAsync(runner, evaluations, cancellation).ToListAsync(cancellation);
        }

        private double[]? ErrorsOf(Outcome outcome)
        {
            try
            {
                return outcome.Fault is { } fault ? throw fault : Errors(analysis.targets.Predict(outcome));
            }
            catch (InputException fault)
            {
                FirstFault ??= fault;
                return null;
            }
        }

        private double[] Errors(double[] predicted) =>
            [
                .. analysis.scaled.Zip(predicted, (target, value) =>
                    (value - target.Row.Value) / target.Scale is var error && Math.Abs(error) < 1e50
                        ? error
                        : throw target.Row.Location.Error(
                            "the model's figure for this row is undefined or out of all proportion",
                            "A ratio is undefined where the model has nobody of that age and sex."
                        )
                ),
            ];
    }
}
