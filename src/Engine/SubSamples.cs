using System.Runtime.CompilerServices;

namespace PdSim.Engine;

/// <summary>
/// The people, costs and QALYs of interleaved parts of one run. The parts hold the same people in every scenario, so
/// they give standard errors, paired ones included, with no replicates.
/// </summary>
internal static class SubSamples
{
    public const int Count = 64;

    /// <summary>How many numbers they take: people, cost and QALYs for each in turn.</summary>
    public const int Numbers = 3 * Count;

    /// <summary>
    /// A person's place among everyone simulated and their part, as one number. Each group is dealt out from a start
    /// of its own, so neither a pattern in the groups nor another's size changes anyone's part.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Label(long place, ulong groupKey, int inGroup) =>
        (place * Count) + (long)((groupKey + (ulong)inGroup) % Count);

    public static long PlaceOf(double label) => (long)label / Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(double[] sums, long label, double cost, double qaly)
    {
        var first = 3 * (int)(label & (Count - 1));
        sums[first] += 1;
        sums[first + 1] += cost;
        sums[first + 2] += qaly;
    }

    public static SubSample[] Read(double[] sums) =>
        [.. sums.Chunk(3).Select(part => new SubSample(part[0], part[1], part[2]))];
}

/// <summary>One part of a run, at the model's own size.</summary>
internal readonly record struct SubSample(double People, double Cost, double Qaly);
