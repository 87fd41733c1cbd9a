using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PdSim.Numerics.Sampling;

/// <summary>
/// The lowest so many values of each of some streams. Each takes values until it holds twice as many, then drops the
/// higher half, which costs far less than a heap.
/// </summary>
internal sealed class LowestValues(int streams, int wanted)
{
    private readonly double[] values = GC.AllocateUninitializedArray<double>(checked(2 * wanted * streams));
    private readonly int[] counts = new int[streams];

    // A value from which no later one need be taken.
    private readonly double[] cuts = [.. Enumerable.Repeat(double.PositiveInfinity, streams)];

    /// <summary>Offers each stream its next value, times a sign.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double[] next, double sign)
    {
        var all = cuts;
        var stream = 0;
        for (; stream + Vector256<double>.Count <= all.Length; stream += Vector256<double>.Count)
        {
            var isLower = Vector256.LessThan(Vector256.Create(next, stream) * sign, Vector256.Create(all, stream));
            for (var lanes = isLower.ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
            {
                var lower = stream + BitOperations.TrailingZeroCount(lanes);
                Take(lower, sign * next[lower]);
            }
        }

        for (; stream < all.Length; stream++)
        {
            if (sign * next[stream] < all[stream])
            {
                Take(stream, sign * next[stream]);
            }
        }
    }

    /// <summary>The value at this rank in rising order, from 0, among those wanted.</summary>
    public double At(int stream, int rank) => Select(values.AsSpan(2 * wanted * stream, counts[stream]), rank);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Take(int stream, double value)
    {
        values[(2 * wanted * stream) + counts[stream]] = value;
        if (++counts[stream] == 2 * wanted)
        {
            cuts[stream] = At(stream, wanted - 1);
            counts[stream] = wanted;
        }
    }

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
