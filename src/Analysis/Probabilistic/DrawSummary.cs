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

    private FigureMoments[]? cells;

    public static double Bytes(int width, int draws) => (double)width * sizeof(double) * ((4 * Kept(draws)) + 24);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double[] figures)
    {
        var all = cells ??= Array.ConvertAll(figures[..width], first => new FigureMoments(first, Kept(draws)));
        for (var column = 0; column < all.Length; column++)
        {
            ref var cell = ref all[column];
            var value = figures[column];
            var deviation = value - cell.Origin;
            cell.Sum += deviation;
            cell.Squares += deviation * deviation;
            if (value < cell.LowCut)
            {
                cell.LowCut = cell.Lows.Add(value);
            }

            if (value > cell.HighCut)
            {
                cell.HighCut = -cell.NegatedHighs.Add(-value);
            }
        }
    }

    /// <summary>Not finite if the figure was undefined in any draw.</summary>
    public double Mean(int column) => cells![column].Origin + (cells[column].Sum / draws);

    public double Variance(int column) =>
        Math.Max(0, cells![column].Squares - (cells[column].Sum * cells[column].Sum / draws)) / (draws - 1);

    public double Low(int column) => double.IsFinite(Mean(column)) ? Percentile(cells![column].Lows) : double.NaN;

    public double High(int column) =>
        double.IsFinite(Mean(column)) ? -Percentile(cells![column].NegatedHighs) : double.NaN;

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
    private double Percentile(LowestValues tail)
    {
        var place = Kept(draws) - 2;
        var below = tail.At(place);
        var above = tail.At(place + 1);
        return below + (((Tail * (draws - 1)) - place) * (above - below));
    }

    /// <summary>
    /// Sums are taken about the first value, so that a small spread in a large figure keeps its digits.
    /// </summary>
    private struct FigureMoments(double first, int kept)
    {
        public readonly double Origin = first;
        public readonly LowestValues Lows = new(kept);
        public readonly LowestValues NegatedHighs = new(kept);
        public double Sum;
        public double Squares;
        public double LowCut = double.PositiveInfinity;
        public double HighCut = double.NegativeInfinity;
    }
}
