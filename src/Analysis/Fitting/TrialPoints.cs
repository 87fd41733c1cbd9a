using MathNet.Numerics.Statistics;
using PdSim.Analysis.Framing;
using PdSim.Analysis.Running;
using PdSim.Engine;

namespace PdSim.Analysis.Fitting;

/// <summary>
/// Solves the model at the points that a search or a sampler asks for. Bounds make a box, and a model need not be valid
/// in all its corners.
/// </summary>
internal sealed class TrialPoints(Targets targets, StudyRunner runner, CancellationToken cancellation)
{
    private readonly List<Observation> rows = [.. targets.Files.SelectMany(file => file.Rows)];

    public InputException? FirstFault { get; private set; }

    /// <summary>How many points have been tried.</summary>
    public long Count { get; private set; }

    /// <summary>How many of them had a fault.</summary>
    public long Invalid { get; private set; }

    private AnalysisContext Context => targets.Context;

    public async Task<double[]> PredictAsync(ParameterValue[] values) =>
        targets.Predict(await Solve([values], mayFail: false).SingleAsync(cancellation));

    /// <summary>The figure for each observed row, at each point; null where the model is invalid.</summary>
    public async Task<List<double[]?>> TryPredictAsync(List<ParameterValue[]> points) =>
        await Solve(points, mayFail: true)
            .Select(outcome =>
                Attempt(
                    () => outcome.Fault is { } fault ? throw fault : Defined(targets.Predict(outcome)),
                    isCounted: true
                )
            )
            .ToListAsync(cancellation);

    /// <summary>The sampling variance of each row's figure at a point, from runs with other random numbers.</summary>
    public async Task<double[]> NoiseAsync(ParameterValue[] values, int runs)
    {
        var units = Enumerable
            .Range(Context.Replicates, runs)
            .Select(replicate => new[] { new Evaluation(Context.Reference, 0, replicate) { Values = values } });
        var figures = await Context
            .EvaluateAsync(runner, units, cancellation)
            .Select(outcomes => Defined(targets.Predict(outcomes[0])))
            .ToListAsync(cancellation);
        return [.. rows.Select((_, row) => figures.Select(run => run[row]).Variance() / Context.Replicates)];
    }

    /// <summary>Works something out for a point, and notes it as invalid if that has a fault.</summary>
    /// <param name="isCounted">Whether the point is among those tried already.</param>
    public T? Attempt<T>(Func<T?> work, bool isCounted = false)
        where T : class
    {
        try
        {
            return work();
        }
        catch (InputException fault)
        {
            FirstFault ??= fault;
            Invalid++;
            Count += isCounted ? 0 : 1;
            return null;
        }
    }

    private IAsyncEnumerable<Outcome> Solve(List<ParameterValue[]> points, bool mayFail)
    {
        Count += points.Count;
        return Context.MeansAsync(
            runner,
            points.Select(values => new Evaluation(Context.Reference) { Values = values, MayFail = mayFail }),
            cancellation
        );
    }

    private double[] Defined(double[] figures) =>
        rows.Where(
                (row, index) =>
                    !(
                        Math.Abs(figures[index] - row.Value)
                        < 1e50 * (row.Se ?? (row.Value == 0 ? 1 : Math.Abs(row.Value)))
                    )
            )
            .FirstOrDefault()
            is { } undefined
            ? throw undefined.Location.Error(
                "the model's figure for this row is undefined or out of all proportion",
                "A ratio is undefined where the model has nobody of that age and sex."
            )
            : figures;
}
