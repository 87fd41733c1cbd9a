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

    /// <param name="person">Their place among everyone simulated.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(double[] sums, long person, double cost, double qaly)
    {
        var first = 3 * (int)(person & (Count - 1));
        sums[first] += 1;
        sums[first + 1] += cost;
        sums[first + 2] += qaly;
    }

    /// <summary>Those that hold anyone.</summary>
    public static SubSample[] Read(double[] sums) =>
        [.. sums.Chunk(3).Select(part => new SubSample(part[0], part[1], part[2])).Where(part => part.People > 0)];
}

/// <summary>One part of a run, at the model's own size.</summary>
internal readonly record struct SubSample(double People, double Cost, double Qaly);
