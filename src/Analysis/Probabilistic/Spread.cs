using System.Runtime.CompilerServices;

namespace PdSim.Analysis;

/// <summary>Summarises an array of figures over a known number of draws. It keeps only the tails, which is all that a 95% interval needs.</summary>
internal sealed class Spread
{
    private const double Tail = 0.025;

    private readonly int draws;
    private readonly int kept;
    private readonly Cell[] cells;

    /// <summary>For each figure, a heap of its lowest values, then one of its highest values negated. Each has its largest on top.</summary>
    private readonly double[] tails;

    private bool hasBegun;

    public Spread(int width, int draws)
    {
        (this.draws, kept, cells) = (draws, Kept(draws), new Cell[width]);
        tails = new double[2 * kept * width];
        Array.Fill(tails, double.PositiveInfinity);
    }

    public static double Bytes(int width, int draws) => (double)width * sizeof(double) * ((2 * Kept(draws)) + 5);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double[] figures)
    {
        for (var column = 0; column < cells.Length; column++)
        {
            ref var cell = ref cells[column];
            var value = figures[column];
            if (!hasBegun)
            {
                (cell.Origin, cell.LowCut, cell.HighCut) = (value, double.PositiveInfinity, double.NegativeInfinity);
            }

            var deviation = value - cell.Origin;
            cell.Sum += deviation;
            cell.Squares += deviation * deviation;
            if (value < cell.LowCut)
            {
                cell.LowCut = ReplaceTop(Heap(2 * column), value);
            }

            if (value > cell.HighCut)
            {
                cell.HighCut = -ReplaceTop(Heap((2 * column) + 1), -value);
            }
        }

        hasBegun = true;
    }

    /// <summary>NaN if the figure was undefined in any draw.</summary>
    public double Mean(int column) => cells[column].Origin + (cells[column].Sum / draws);

    public double Variance(int column) => Math.Max(0, cells[column].Squares - (cells[column].Sum * cells[column].Sum / draws)) / (draws - 1);

    public double Low(int column) => double.IsFinite(Mean(column)) ? Percentile(Heap(2 * column)) : double.NaN;

    public double High(int column) => double.IsFinite(Mean(column)) ? -Percentile(Heap((2 * column) + 1)) : double.NaN;

    private static int Kept(int draws) => (int)(Tail * (draws - 1)) + 2;

    /// <returns>The new top.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double ReplaceTop(Span<double> heap, double value)
    {
        var at = 0;
        for (var child = 1; child < heap.Length; child = (2 * at) + 1)
        {
            child += heap[Math.Min(child + 1, heap.Length - 1)] > heap[child] ? 1 : 0;
            if (heap[child] <= value)
            {
                break;
            }

            (heap[at], at) = (heap[child], child);
        }

        heap[at] = value;
        return heap[0];
    }

    private Span<double> Heap(int index) => tails.AsSpan(index * kept, kept);

    // It lies between the heap's two largest values, as in R's quantile() and Excel's PERCENTILE.
    private double Percentile(Span<double> heap)
    {
        var below = Math.Max(heap[1], heap[Math.Min(2, kept - 1)]);
        return below + (((Tail * (draws - 1)) - (kept - 2)) * (heap[0] - below));
    }

    /// <summary>Sums are taken about the first value, so that a small spread in a large figure keeps its digits.</summary>
    private struct Cell
    {
        public double Origin;
        public double Sum;
        public double Squares;
        public double LowCut;
        public double HighCut;
    }
}
