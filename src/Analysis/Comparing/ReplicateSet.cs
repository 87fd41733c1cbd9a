using PdSim.Analysis.Framing;
using PdSim.Engine;
using PdSim.Modeling.Parts;

namespace PdSim.Analysis.Comparing;

/// <summary>One scenario's replicates: their mean outcome, and each one's totals.</summary>
internal sealed class ReplicateSet(MeasureSet measures)
{
    private Outcome? sum;

    public List<double[]> Totals { get; } = [];

    /// <summary>The standard error of the mean of each measure; null with a single replicate.</summary>
    public static Dictionary<string, double?>? StandardErrors(
        IEnumerable<Measure> wanted,
        IReadOnlyList<double[]> replicates
    ) =>
        replicates.Count < 2
            ? null
            : wanted.ToDictionary(
                measure => measure.Name,
                measure =>
                {
                    var mean = replicates.Average(figures => figures[measure.Column]);
                    var squares = replicates
                        .Select(figures => MeasureSet.Minus(figures[measure.Column], mean))
                        .Sum(deviation => deviation * deviation);
                    return MeasureSet.Defined(Math.Sqrt(squares / (replicates.Count - 1) / replicates.Count));
                }
            );

    public void Add(Outcome outcome)
    {
        Totals.Add(measures.Total(outcome));
        sum = sum is null ? outcome : sum.Plus(outcome);
    }

    public Outcome Mean() => sum!.DividedBy(Totals.Count);
}
