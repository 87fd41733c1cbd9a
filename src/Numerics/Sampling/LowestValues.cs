using System.Runtime.CompilerServices;

namespace PdSim.Numerics.Sampling;

/// <summary>
/// The lowest so many values of a stream. It takes values until it holds twice as many, then drops the higher half,
/// which costs far less than a heap.
/// </summary>
internal sealed class LowestValues(int wanted)
{
    private readonly double[] values = new double[2 * wanted];
    private double cut = double.PositiveInfinity;
    private int count;

    /// <returns>A value from which no later one need be offered.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Add(double value)
    {
        values[count++] = value;
        if (count == values.Length)
        {
            cut = Select(values, wanted - 1);
            count = wanted;
        }

        return cut;
    }

    /// <summary>The value at this rank in rising order, from 0, among those wanted.</summary>
    public double At(int rank) => Select(values.AsSpan(0, count), rank);

    /// <summary>Quickselect: gives the value that belongs at a rank, and leaves none higher before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Select(Span<double> values, int rank)
    {
        while (true)
        {
            double first = values[0];
            double middle = values[values.Length / 2];
            double last = values[^1];
            var pivot = Math.Max(Math.Min(first, middle), Math.Min(Math.Max(first, middle), last));
            var below = MoveToFront(values, pivot);
            if (rank < below)
            {
                values = values[..below];
                continue;
            }

            // With nothing below the pivot, only setting its equals aside makes progress.
            if (below == 0 && rank < (below = MoveToFront(values, Math.BitIncrement(pivot))))
            {
                return pivot;
            }

            values = values[below..];
            rank -= below;
        }
    }

    /// <summary>
    /// Puts the values below a limit first, and counts them. It swaps every value, since a branch here could not be
    /// predicted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int MoveToFront(Span<double> values, double limit)
    {
        var front = 0;
        for (var i = 0; i < values.Length; i++)
        {
            var value = values[i];
            values[i] = values[front];
            values[front] = value;
            front += value < limit ? 1 : 0;
        }

        return front;
    }
}
