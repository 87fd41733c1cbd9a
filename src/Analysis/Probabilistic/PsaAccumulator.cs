using System.Runtime.CompilerServices;
using PdSim.Analysis.Comparing;
using PdSim.Analysis.Framing;
using PdSim.Engine;
using PdSim.Modeling.Parts;

namespace PdSim.Analysis.Probabilistic;

/// <summary>Accumulates the draws of one scenario, or of one scenario minus another.</summary>
/// <param name="against">Null for a scenario alone.</param>
internal sealed class PsaAccumulator(AnalysisContext context, int iterations, int scenario, int? against)
{
    private readonly MeasureSet measures = context.Measures;
    private readonly DrawSummary totals = new(context.Measures.Width + context.Thresholds.Count, iterations);
    private readonly double[] withinSquares = new double[context.Measures.Width + context.Thresholds.Count];
    private readonly List<(double[] Mean, double[] Low, double[] High)> finishedCycles = [];
    private readonly double[] difference = new double[context.Measures.Width];
    private DrawSummary[] openCycles = [];
    private int[] bandColumns = [];
    private double[] banded = [];
    private bool hasSubSamples;

    public int Scenario => scenario;

    public int? Against => against;

    /// <summary>The memory that each open cycle takes.</summary>
    public double BytesOfACycle => DrawSummary.Bytes(Reported.Count(), iterations);

    private IEnumerable<Measure> Reported =>
        against is null ? measures.All : measures.All.Concat(measures.ComparisonOutcomes);

    /// <param name="means">Each scenario's totals in one iteration.</param>
    /// <param name="replicates">The same for each replicate, if there are several.</param>
    public void AddTotals(double[][] means, IReadOnlyList<double[][]> replicates)
    {
        totals.Add(WithNetBenefit(means));
        double[][] runs = [.. replicates.Select(WithNetBenefit)];
        for (var column = 0; runs.Length > 1 && column < withinSquares.Length; column++)
        {
            withinSquares[column] += Squares(runs, column);
        }
    }

    /// <summary>Takes one iteration's noise from its sub-samples, where it has no replicates to give it.</summary>
    public void AddNoise(Outcome[] outcomes)
    {
        if (
            context.Replicates > 1
            || SamplingNoise.Of(outcomes[scenario], against is { } other ? outcomes[other] : null) is not { } noise
        )
        {
            return;
        }

        hasSubSamples = true;
        withinSquares[measures.Cost] += noise.CostVariance;
        withinSquares[measures.Qaly] += noise.QalyVariance;
        for (var index = 0; index < context.Thresholds.Count; index++)
        {
            withinSquares[measures.Width + index] += noise.NetBenefitVariance(context.Thresholds[index]);
        }
    }

    /// <summary>Whether a figure's sampling noise has been measured.</summary>
    public bool KnowsNoise(int column) =>
        context.Replicates > 1
        || (hasSubSamples && (column == measures.Cost || column == measures.Qaly || column >= measures.Width));

    /// <summary>Begins a pass over the draws for the next so many cycles.</summary>
    public void OpenCycles(int count)
    {
        bandColumns = [.. Reported.Select(measure => measure.Column)];
        banded = new double[bandColumns.Length];
        openCycles = [.. Enumerable.Range(0, count).Select(_ => new DrawSummary(banded.Length, iterations))];
    }

    /// <param name="index">The cycle's place among those that are open.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddCycle(int index, double[][] byScenario)
    {
        var figures = Of(byScenario);
        for (var band = 0; band < banded.Length; band++)
        {
            banded[band] = figures[bandColumns[band]];
        }

        openCycles[index].Add(banded);
    }

    public void CloseCycles()
    {
        double[] Each(Func<int, double> figure) => [.. Enumerable.Range(0, banded.Length).Select(figure)];

        finishedCycles.AddRange(openCycles.Select(cycle => (Each(cycle.Mean), Each(cycle.Low), Each(cycle.High))));
        openCycles = [];
    }

    public double Mean(int column) => totals.Mean(column);

    /// <summary>The share of a figure's variance over the draws that is sampling noise.</summary>
    public double NoiseShare(int column) =>
        totals.Variance(column) is var variance and > 0
            ? Math.Min(1, Within(column) / context.Replicates / variance)
            : 0;

    public Dictionary<string, Summary> Summaries() =>
        Reported.ToDictionary(measure => measure.Name, measure => Summarise(measure.Column));

    public Dictionary<string, Summary> NetBenefits() =>
        context
            .Thresholds.Index()
            .ToDictionary(at => AnalysisContext.KeyOf(at.Item), at => Summarise(measures.Width + at.Index));

    public Dictionary<string, Band> Bands() =>
        Reported
            .Where(_ => finishedCycles.Count > 0)
            .Index()
            .ToDictionary(
                band => band.Item.Name,
                band => new Band
                {
                    Mean = new FigureSeries([.. finishedCycles.Select(cycle => cycle.Mean[band.Index])]),
                    Low = new FigureSeries([.. finishedCycles.Select(cycle => cycle.Low[band.Index])]),
                    High = new FigureSeries([.. finishedCycles.Select(cycle => cycle.High[band.Index])]),
                }
            );

    private static double Squares(double[][] runs, int column)
    {
        var mean = runs.Average(run => run[column]);
        return runs.Select(run => MeasureSet.Minus(run[column], mean)).Sum(deviation => deviation * deviation);
    }

    /// <summary>Its figures, which hold only until the next call.</summary>
    private double[] Of(double[][] byScenario) =>
        against is { } other
            ? measures.Difference(byScenario[scenario], byScenario[other], difference)
            : byScenario[scenario];

    private double[] WithNetBenefit(double[][] byScenario)
    {
        double[] figures = [.. Of(byScenario), .. new double[context.Thresholds.Count]];
        for (var index = 0; index < context.Thresholds.Count; index++)
        {
            var threshold = context.Thresholds[index];
            figures[measures.Width + index] = against is { } other
                ? measures.NetBenefit(byScenario[scenario], byScenario[other], threshold)
                : measures.NetBenefit(figures, threshold);
        }

        return figures;
    }

    // The variance of one run about its iteration's mean (O'Hagan, Stevenson and Madan 2007).
    private double Within(int column) => withinSquares[column] / iterations / Math.Max(context.Replicates - 1, 1);

    private Summary Summarise(int column)
    {
        var variance = totals.Variance(column);
        return totals.Summarise(column) with
        {
            ParameterSd = KnowsNoise(column)
                ? MeasureSet.Defined(Math.Sqrt(Math.Max(0, variance - (Within(column) / context.Replicates))))
                : null,
            NoiseSd = KnowsNoise(column) ? MeasureSet.Defined(Math.Sqrt(Within(column))) : null,
        };
    }
}
