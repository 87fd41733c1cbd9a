using System.Runtime.CompilerServices;
using PdSim.Analysis.Framing;
using PdSim.Numerics.Sampling;

namespace PdSim.Analysis.Probabilistic;

/// <summary>
/// Summarises an array of figures over a known number of draws. It keeps only the tails, which is all that a 95%
/// interval needs.
/// </summary>
internal sealed class DrawSummary(int width, int draws)
{
    private const double Tail = 0.025;

    private readonly double[] sums = new double[width];
    private readonly double[] squares = new double[width];
    private readonly LowestValues lows = new(width, Kept(draws));
    private readonly LowestValues negatedHighs = new(width, Kept(draws));

    // Sums are taken about the first draw, so that a small spread in a large figure keeps its digits.
    private double[]? origins;

    public static double Bytes(int width, int draws) => (double)width * sizeof(double) * ((4 * Kept(draws)) + 8);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double[] figures)
    {
        var first = origins ??= figures[..width];
        for (var column = 0; column < first.Length; column++)
        {
            var deviation = figures[column] - first[column];
            sums[column] += deviation;
            squares[column] += deviation * deviation;
        }

        lows.Add(figures, sign: 1);
        negatedHighs.Add(figures, sign: -1);
    }

    /// <summary>Not finite if the figure was undefined in any draw.</summary>
    public double Mean(int column) => origins![column] + (sums[column] / draws);

    public double Variance(int column) =>
        Math.Max(0, squares[column] - (sums[column] * sums[column] / draws)) / (draws - 1);

    public double Low(int column) => double.IsFinite(Mean(column)) ? Percentile(lows, column) : double.NaN;

    public double High(int column) => double.IsFinite(Mean(column)) ? -Percentile(negatedHighs, column) : double.NaN;

    public Summary Summarise(int column) =>
        new()
        {
            Mean = MeasureSet.Defined(Mean(column)),
            Sd = MeasureSet.Defined(Math.Sqrt(Variance(column))),
            Cv = MeasureSet.Defined(Math.Sqrt(Variance(column)) / Math.Abs(Mean(column))),
            Low = MeasureSet.Defined(Low(column)),
            High = MeasureSet.Defined(High(column)),
            McSe = MeasureSet.Defined(Math.Sqrt(Variance(column) / draws)),
        };

    private static int Kept(int draws) => (int)(Tail * (draws - 1)) + 2;

    // It lies between two draws, as in R's quantile() and Excel's PERCENTILE.
    private double Percentile(LowestValues tail, int column)
    {
        var place = Kept(draws) - 2;
        var below = tail.At(column, place);
        var above = tail.At(column, place + 1);
        return below + (((Tail * (draws - 1)) - place) * (above - below));
    }
}
