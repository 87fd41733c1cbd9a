using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace PdSim.Numerics.Sampling;

/// <summary>The diagnostics of Vehtari and others (2021). Draws are given chain after chain.</summary>
internal static class ChainDiagnostics
{
    /// <summary>Each draw's rank among all, as a normal quantile. Ties share their mean rank.</summary>
    public static double[] NormalScores(double[] draws)
    {
        double[] sorted = [.. draws];
        double[] scores = new double[draws.Length];
        int[] order = [.. Enumerable.Range(0, draws.Length)];
        Array.Sort(sorted, order);
        for (int first = 0, end = 1; first < sorted.Length; first = end++)
        {
            while (end < sorted.Length && sorted[end] == sorted[first])
            {
                end++;
            }

            var score = Normal.InvCDF(0, 1, (((first + 1 + end) / 2.0) - 0.375) / (draws.Length + 0.25));
            foreach (var place in order.AsSpan(first..end))
            {
                scores[place] = score;
            }
        }

        return scores;
    }

    /// <summary>
    /// The larger of two split R-hats: one for where the chains lie, and one for how far they spread.
    /// </summary>
    public static double RHat(double[] draws, double[] scores, int chains)
    {
        var median = draws.Median();
        var folded = NormalScores([.. draws.Select(draw => Math.Abs(draw - median))]);
        return new[] { scores, folded }
            .Select(values => Variances(Halves(values, chains)))
            .Max(variance => Math.Sqrt(variance.Pooled / variance.Within));
    }

    /// <summary>Bulk effective sample size, summing autocorrelations by Geyer's initial monotone sequence.</summary>
    public static double BulkEss(double[] scores, int chains)
    {
        var halves = Halves(scores, chains);
        var (within, pooled) = Variances(halves);
        var centred = halves
            .Select(half => (Values: half, Mean: half.Average()))
            .Select(half => Array.ConvertAll(half.Values, value => value - half.Mean))
            .ToList();
        double Autocorrelation(int lag) =>
            lag == 0 ? 1 : 1 - ((within - centred.Average(half => Autocovariance(half, lag))) / pooled);

        var time = -1.0;
        var previous = double.PositiveInfinity;
        for (var lag = 0; lag + 3 < halves[0].Length; lag += 2)
        {
            var pair = Autocorrelation(lag) + Autocorrelation(lag + 1);
            if (pair is not > 0)
            {
                break;
            }
            previous = Math.Min(previous, pair);
            time += 2 * previous;
        }

        var count = halves.Length * halves[0].Length;
        return pooled > 0 ? count / Math.Max(time, 1 / Math.Log10(count)) : double.NaN;
    }

    private static double[][] Halves(double[] draws, int chains)
    {
        var half = draws.Length / chains / 2;
        return [.. draws.Chunk(draws.Length / chains).SelectMany(chain => new[] { chain[..half], chain[^half..] })];
    }

    private static (double Within, double Pooled) Variances(double[][] halves)
    {
        var within = halves.Average(ArrayStatistics.Variance);
        return (
            within,
            (within * (halves[0].Length - 1) / halves[0].Length) + halves.Select(ArrayStatistics.Mean).Variance()
        );
    }

    private static double Autocovariance(double[] centred, int lag)
    {
        var sum = 0.0;
        for (var index = lag; index < centred.Length; index++)
        {
            sum += centred[index] * centred[index - lag];
        }

        return sum / centred.Length;
    }
}
