using System.Runtime.CompilerServices;
using PdSim.Engine.Randomness;

namespace PdSim.Engine;

/// <summary>
/// The people, costs and QALYs of interleaved parts of one run. The parts hold the same people in every scenario, so
/// they give standard errors, paired ones included, with no replicates.
/// </summary>
internal static class SubSamples
{
    public const int Count = 1 << CountBits;

    /// <summary>How many numbers they take: people, cost and QALYs for each in turn.</summary>
    public const int Numbers = 3 * Count;

    private const int CountBits = 6;

    /// <param name="person">Their place among everyone simulated.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(double[] sums, long person, double cost, double qaly)
    {
        // Each round of dealing starts elsewhere, so that a pattern in the people cannot fall into the same parts.
        var round = (ulong)person / Count;
        var start = (round * PersonStream.Step) >> (64 - CountBits);
        var first = 3 * (int)(((ulong)person + start) % Count);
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
