using PdSim.Analysis.Framing;
using PdSim.Modeling.Parts;

namespace PdSim.Analysis.Comparing;

/// <summary>Writes figures as the scenarios and comparisons of a result.</summary>
internal sealed class Tabulator(AnalysisContext context)
{
    private readonly MeasureSet measures = context.Measures;

    /// <summary>A scenario in the short form, with no series by cycle.</summary>
    public ScenarioResult Scenario(double[] totals, double[] baseline) =>
        new()
        {
            Totals = MeasureSet.Named(measures.Totals, totals),
            Baseline = MeasureSet.Named(measures.HeadCounts, baseline),
            Final = MeasureSet.Named(measures.HeadCounts, totals),
            Undiscounted = new Amounts { Totals = MeasureSet.Named(measures.Undiscounted, totals) },
        };

    /// <summary>A comparison in the short form.</summary>
    /// <param name="weight">The severity weight, if one applies.</param>
    public Comparison Comparison(double[] totals, double[] against, double? weight = null)
    {
        var difference = measures.Difference(totals, against);
        var cost = difference[measures.Cost];
        var qaly = difference[measures.Qaly];
        return new Comparison
        {
            Differences = MeasureSet.Named(measures.All, difference),
            Ratios = measures.All.ToDictionary(
                measure => measure.Name,
                measure => Ratio(totals[measure.Column], against[measure.Column])
            ),
            Outcomes = MeasureSet.Named(measures.ComparisonOutcomes, difference),
            Undiscounted = new Amounts { Totals = MeasureSet.Named(measures.Undiscounted, difference) },
            Icer = Frontier.Icer(cost, qaly),
            Verdict = Frontier.VerdictOf(cost, qaly),
            NetBenefit = context.Thresholds.ToDictionary(AnalysisContext.KeyOf, threshold =>
                MeasureSet.Defined(measures.NetBenefit(totals, against, threshold))
            ),
            WeightedIcer = weight is null ? null : Frontier.Icer(cost, qaly * weight.Value),
            WeightedNetBenefit = weight is null
                ? null
                : context.Thresholds.ToDictionary(AnalysisContext.KeyOf, threshold =>
                    MeasureSet.Defined(measures.NetBenefit(totals, against, threshold * weight.Value))
                ),
            NetHealthBenefit = context.Thresholds.ToDictionary(AnalysisContext.KeyOf, threshold =>
                threshold > 0 && measures.NetBenefit(totals, against, threshold) == 0
                    ? 0
                    : MeasureSet.Defined(qaly - (cost / threshold))
            ),
        };
    }

    /// <summary>Each measure's series, after <c>cycle</c> and <c>year</c> if they are wanted.</summary>
    public Dictionary<string, IReadOnlyList<double?>> Series(
        IEnumerable<Measure> wanted,
        double[][] byCycle,
        bool withClock
    )
    {
        var series = new Dictionary<string, IReadOnlyList<double?>>();
        if (withClock)
        {
            series["cycle"] = [.. Enumerable.Range(1, byCycle.Length).Select(cycle => (double?)cycle)];
            series["year"] =
            [
                .. Enumerable.Range(1, byCycle.Length).Select(cycle => (double?)context.Bound.Clock.Year(cycle)),
            ];
        }

        foreach (var measure in wanted)
        {
            series[measure.Name] = new FigureSeries(Array.ConvertAll(byCycle, figures => figures[measure.Column]));
        }

        return series;
    }

    private static double? Ratio(double value, double against) =>
        MeasureSet.Defined((MeasureSet.Minus(value, against) == 0 ? against : value) / against);
}
