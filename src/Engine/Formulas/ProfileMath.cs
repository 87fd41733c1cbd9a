using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PdSim.Numerics;
using Eight = System.Runtime.Intrinsics.Vector512<double>;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace PdSim.Engine.Formulas;

/// <summary>Arithmetic across trait profiles. A length is a power of two, and a factor has that length or 1.</summary>
/// <remarks>
/// Sums always have four lanes, and nothing is a fused multiply-add, so the bits are the same on every processor.
/// </remarks>
internal static class ProfileMath
{
    public static void Multiply(Span<double> result, ReadOnlySpan<double> values, ReadOnlySpan<double> factors)
    {
        if (result.Length < Four.Count)
        {
            for (var i = 0; i < result.Length; i++)
            {
                result[i] = values[i] * factors[i & (factors.Length - 1)];
            }

            return;
        }

        var to = Fours(result);
        var from = Fours(values)[..to.Length];
        var by = factors.Length == 1;
        var same = Vector256.Create(factors[0]);
        var each = Fours(factors);
        for (var i = 0; i < to.Length; i++)
        {
            to[i] = from[i] * (by ? same : each[i]);
        }
    }

    /// <summary>Multiplies, but gives 0 where there are no people, whatever the factor.</summary>
    /// <returns>Whether anyone met a fault.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Weigh(Span<double> result, ReadOnlySpan<double> people, ReadOnlySpan<double> factors)
    {
        if (result.Length > 1)
        {
            return WeighMany(result, people, factors);
        }

        return double.IsNaN(result[0] = people[0] == 0 ? 0 : people[0] * factors[0]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(Span<double> sums, ReadOnlySpan<double> values)
    {
        if (sums.Length == 1)
        {
            sums[0] += values[0];
        }
        else
        {
            AddMany(sums, values);
        }
    }

    /// <summary>Adds the profiles into fewer lanes, which keep only their low bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Fold(Span<double> sums, ReadOnlySpan<double> values)
    {
        if (sums.Length == 1)
        {
            sums[0] += Sum(values);
            return;
        }

        for (var start = 0; start < values.Length; start += sums.Length)
        {
            AddMany(sums, values.Slice(start, sums.Length));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(ReadOnlySpan<double> values) => values.Length == 1 ? values[0] : SumMany(values);

    public static void SubtractFrom(Span<double> result, double whole, ReadOnlySpan<double> parts)
    {
        var to = Fours(result);
        var from = Fours(parts)[..to.Length];
        for (var i = 0; i < to.Length; i++)
        {
            to[i] = Vector256.Create(whole) - from[i];
        }

        for (var i = to.Length * Four.Count; i < result.Length; i++)
        {
            result[i] = whole - parts[i];
        }
    }

    public static void NotNegative(Span<double> result, ReadOnlySpan<double> values)
    {
        var to = Fours(result);
        var from = Fours(values)[..to.Length];
        for (var i = 0; i < to.Length; i++)
        {
            to[i] = Vector256.ConditionalSelect(
                Vector256.GreaterThanOrEqual(from[i], Four.Zero),
                from[i],
                Vector256.Create(double.NaN)
            );
        }

        for (var i = to.Length * Four.Count; i < result.Length; i++)
        {
            result[i] = values[i] >= 0 ? values[i] : double.NaN;
        }
    }

    /// <summary><see cref="GraphNode.Leaving"/>, bit for bit.</summary>
    public static void Leaving(Span<double> result, ReadOnlySpan<double> hazards)
    {
        var to = Eights(result);
        var from = Eights(hazards)[..to.Length];

        // All lanes take each term in turn, since one alone would wait on its own arithmetic.
        to.Clear();
        foreach (var coefficient in Elementary.Series)
        {
            var term = Vector512.Create(coefficient);
            for (var i = 0; i < to.Length; i++)
            {
                to[i] = (to[i] * from[i]) + term;
            }
        }

        var isLarge = to.IsEmpty;
        for (var i = 0; i < to.Length; i++)
        {
            to[i] *= from[i];
            isLarge |= Vector512.GreaterThanOrEqualAny(from[i], Vector512.Create(Elementary.SeriesLimit));
        }

        for (var i = 0; i < result.Length && isLarge; i++)
        {
            if (to.IsEmpty || hazards[i] >= Elementary.SeriesLimit)
            {
                result[i] = GraphNode.Leaving(hazards[i]);
            }
        }
    }

    public static bool HasNaN(ReadOnlySpan<double> values)
    {
        var found = Eight.Zero;
        var any = false;
        foreach (var eight in Eights(values))
        {
            found |= Vector512.IsNaN(eight);
        }

        foreach (var value in values[(values.Length / Eight.Count * Eight.Count)..])
        {
            any |= double.IsNaN(value);
        }

        return any || found.AsUInt64() != Vector512<ulong>.Zero;
    }

    /// <summary>Raises every positive value to at least the least.</summary>
    public static void KeepAbove(Span<double> values, double least)
    {
        var fours = Fours(values);
        foreach (ref var four in fours)
        {
            four = Vector256.ConditionalSelect(
                Vector256.GreaterThan(four, Four.Zero) & Vector256.LessThan(four, Vector256.Create(least)),
                Vector256.Create(least),
                four
            );
        }

        foreach (ref var value in values[(fours.Length * Four.Count)..])
        {
            value = value > 0 && value < least ? least : value;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool WeighMany(Span<double> result, ReadOnlySpan<double> people, ReadOnlySpan<double> factors)
    {
        if (result.Length < Four.Count)
        {
            result[0] = people[0] == 0 ? 0 : people[0] * factors[0];
            result[1] = people[1] == 0 ? 0 : people[1] * factors[^1];
            return double.IsNaN(result[0] + result[1]);
        }

        if (result.Length >= Eight.Count && factors is [var factor] && double.IsFinite(factor))
        {
            var into = Eights(result);
            var all = Eights(people)[..into.Length];
            var times = Vector512.Create(factor);
            for (var i = 0; i < into.Length; i++)
            {
                into[i] = all[i] * times;
            }

            return false;
        }

        var to = Fours(result);
        var from = Fours(people)[..to.Length];
        var by = factors.Length == 1;
        var same = Vector256.Create(factors[0]);
        var total = Four.Zero;
        var each = Fours(factors);
        for (var i = 0; i < to.Length; i++)
        {
            total += to[i] = Vector256.AndNot(from[i] * (by ? same : each[i]), Vector256.Equals(from[i], Four.Zero));
        }

        return !Vector256.EqualsAll(total, total);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddMany(Span<double> sums, ReadOnlySpan<double> values)
    {
        var to = Eights(sums);
        var from = Eights(values)[..to.Length];
        for (var i = 0; i < to.Length; i++)
        {
            to[i] += from[i];
        }

        for (var i = to.Length * Eight.Count; i < sums.Length; i++)
        {
            sums[i] += values[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SumMany(ReadOnlySpan<double> values)
    {
        if (values.Length < Four.Count)
        {
            return values[0] + values[1];
        }

        var sum = Four.Zero;
        foreach (var four in Fours(values))
        {
            sum += four;
        }

        var two = sum.GetLower() + sum.GetUpper();
        return two[0] + two[1];
    }

    private static Span<Eight> Eights(Span<double> values) => MemoryMarshal.Cast<double, Eight>(values);

    private static ReadOnlySpan<Eight> Eights(ReadOnlySpan<double> values) => MemoryMarshal.Cast<double, Eight>(values);

    private static Span<Four> Fours(Span<double> values) => MemoryMarshal.Cast<double, Four>(values);

    private static ReadOnlySpan<Four> Fours(ReadOnlySpan<double> values) => MemoryMarshal.Cast<double, Four>(values);
}
