using PdSim.Analysis.Running;
using PdSim.Engine;

namespace PdSim.Analysis.Framing;

/// <summary>Packs cheap evaluations together, so that messages and storage cost little beside the work.</summary>
/// <remarks>Batches depend only on the model and the request, so a resumed study makes the same ones.</remarks>
internal static class Batching
{
    // Work is measured roughly, in nanoseconds of one core.
    private const double BatchWork = 4e7;
    private const double WorkOfBinding = 3e4;
    private const double BatchBytes = 2 << 20;

    /// <summary>Has the units solved in batches, and gives each unit's outcomes in turn.</summary>
    public static async IAsyncEnumerable<Outcome[]> ByUnitAsync(
        AnalysisContext context,
        IEnumerable<IReadOnlyList<Evaluation>> units,
        Func<IEnumerable<Batch>, IAsyncEnumerable<Outcome[]>> solve
    )
    {
        var sizes = new Queue<int>();
        IEnumerable<IReadOnlyList<Evaluation>> Measured()
        {
            foreach (var unit in units)
            {
                sizes.Enqueue(unit.Count);
                yield return unit;
            }
        }

        await foreach (var outcomes in solve(Pack(context, Measured())))
        {
            for (var taken = 0; taken < outcomes.Length; )
            {
                yield return outcomes[taken..(taken += sizes.Dequeue())];
            }
        }
    }

    public static IEnumerable<Batch> Pack(AnalysisContext context, IEnumerable<IReadOnlyList<Evaluation>> units)
    {
        var size = EvaluationsInABatch(context);
        var evaluations = new List<Evaluation>();
        foreach (var unit in units)
        {
            if (evaluations.Count > 0 && evaluations.Count + unit.Count > size)
            {
                yield return new Batch(context.Options, evaluations);
                evaluations = [];
            }

            evaluations.AddRange(unit);
        }

        if (evaluations.Count > 0)
        {
            yield return new Batch(context.Options, evaluations);
        }
    }

    private static int EvaluationsInABatch(AnalysisContext context)
    {
        var bound = context.Bound;
        var options = context.Options;
        var work = WorkOfBinding + context.Work;
        var bytes =
            (double)options.Strata.CountWithOverall(context.Model.Population.Sexes.Count)
            * (bound.Clock.Cycles + 1)
            * context.Model.Columns.Count
            * sizeof(double);
        var drawBytes = context.Model.UncertainParameters.Count() * sizeof(double);
        return (int)Math.Max(1, Math.Min(BatchWork / work, BatchBytes / (bytes + drawBytes)));
    }
}
