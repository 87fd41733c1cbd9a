using System.Runtime.CompilerServices;
using PdSim.Numerics.Distributions;
using PdSim.Numerics.LinearAlgebra;

namespace PdSim.Analysis.Probabilistic;

/// <summary>
/// The expected value of perfect information about some parameters, by regression on the draws (Strong, Oakley and
/// Brennan 2014). Regressing on a trial's simulated data gives the value of that sample (Strong and others 2015).
/// </summary>
/// <remarks>Net benefit is linear in the threshold, so costs and QALYs are each regressed once.</remarks>
internal sealed class Evppi
{
    // A tier of the basis is kept only if chance would explain as much less often than this. Fitting noise would give
    // value to a parameter that has none.
    private const double Significance = 0.002;

    private readonly Comparator[] comparators;
    private readonly double[][] fitted;

    /// <param name="increments">Each other scenario's cost and QALYs minus the reference's, by draw.</param>
    public Evppi(IEnumerable<(double[] Cost, double[] Qaly)> increments)
    {
        comparators = [.. increments.Select(Comparator.Of)];
        fitted = Array.ConvertAll(comparators, comparator => new double[comparator.Cost.Length]);
    }

    /// <summary>The EVPPI and its standard error at each threshold; the error is NaN if no value is detected.</summary>
    public (double Value, double StandardError)[] Of(SplineBasis basis, IReadOnlyList<double> thresholds)
    {
        var slopes = Array.ConvertAll(comparators, comparator =>
            basis
                .Columns.Select(column =>
                    (Cost: SplineBasis.Dot(column, comparator.Cost), Qaly: SplineBasis.Dot(column, comparator.Qaly))
                )
                .ToArray()
        );
        return
        [
            .. thresholds.Select(threshold =>
                At(
                    threshold,
                    basis,
                    Array.ConvertAll(slopes, own =>
                        Array.ConvertAll(own, slope => (threshold * slope.Qaly) - slope.Cost)
                    )
                )
            ),
        ];
    }

    private (double, double) At(double threshold, SplineBasis basis, double[][] slopes)
    {
        var used = comparators
            .Select((comparator, index) => ColumnsNeeded(basis, slopes[index], comparator.Squares(threshold)))
            .DefaultIfEmpty()
            .Max();
        if (used == 0)
        {
            return (0, double.NaN);
        }

        var means = Array.ConvertAll(comparators, comparator =>
            (threshold * comparator.MeanQaly) - comparator.MeanCost
        );
        for (var comparator = 0; comparator < comparators.Length; comparator++)
        {
            Array.Fill(fitted[comparator], means[comparator]);
            for (var column = 0; column < used; column++)
            {
                SplineBasis.AddMultiple(fitted[comparator], slopes[comparator][column], basis.Columns[column]);
            }
        }

        var (value, error) = Gain(threshold, means);
        return (value, value == 0 ? double.NaN : error);
    }

    private int ColumnsNeeded(SplineBasis basis, double[] slopes, double squares)
    {
        var noise = Math.Max(0, squares - slopes.Sum(slope => slope * slope)) / (fitted[0].Length - slopes.Length - 1);
        var needed = 0;
        var start = 0;
        foreach (var end in basis.TierEnds)
        {
            if (
                end > start
                && slopes[start..end].Sum(slope => slope * slope)
                    > noise * 2 * Quantiles.Gamma((end - start) / 2.0, 1 - (Significance / comparators.Length))
            )
            {
                needed = end;
            }

            start = end;
        }

        return needed;
    }

    /// <summary>
    /// What choosing by the fitted net benefit gains over choosing by the mean. Its error is that of the gain which the
    /// same choices make in the draws themselves.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double, double) Gain(double threshold, double[] means)
    {
        // The reference is -1, and its incremental net benefit is 0.
        var usual = ThresholdChoice.Highest([0, .. means]) - 1;
        double Drawn(int comparator, int draw) =>
            comparator < 0
                ? 0
                : means[comparator]
                    + (threshold * comparators[comparator].Qaly[draw])
                    - comparators[comparator].Cost[draw];

        var draws = fitted[0].Length;
        double expected = 0;
        double sum = 0;
        double squares = 0;
        for (var draw = 0; draw < draws; draw++)
        {
            var chosen = -1;
            var highest = 0.0;
            for (var comparator = 0; comparator < fitted.Length; comparator++)
            {
                (chosen, highest) =
                    fitted[comparator][draw] > highest ? (comparator, fitted[comparator][draw]) : (chosen, highest);
            }

            if (chosen != usual)
            {
                var gain = Drawn(chosen, draw) - Drawn(usual, draw);
                expected = expected + highest - (usual < 0 ? 0 : fitted[usual][draw]);
                sum = sum + gain;
                squares = squares + (gain * gain);
            }
        }

        return (expected / draws, Math.Sqrt(Math.Max(0, squares - (sum * sum / draws)) / (draws - 1) / draws));
    }

    /// <summary>A scenario's increments about their means, with their sums of squares and products.</summary>
    private sealed record Comparator(
        double[] Cost,
        double[] Qaly,
        double MeanCost,
        double MeanQaly,
        double CostSquares,
        double Products,
        double QalySquares
    )
    {
        public static Comparator Of((double[] Cost, double[] Qaly) increments)
        {
            double[] cost = [.. increments.Cost];
            double[] qaly = [.. increments.Qaly];
            var meanCost = SplineBasis.Centre(cost);
            var meanQaly = SplineBasis.Centre(qaly);
            return new(
                cost,
                qaly,
                meanCost,
                meanQaly,
                SplineBasis.Dot(cost, cost),
                SplineBasis.Dot(cost, qaly),
                SplineBasis.Dot(qaly, qaly)
            );
        }

        public double Squares(double threshold) =>
            (threshold * threshold * QalySquares) - (2 * threshold * Products) + CostSquares;
    }
}
