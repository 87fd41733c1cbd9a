using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PdSim.Engine;

/// <summary>Gives a run of new people their traits, one trait at a time.</summary>
[SkipLocalsInit]
internal static unsafe class TraitDrawing
{
    /// <param name="profiles">Whole blocks of people, from a slot of a crowd of one segment on.</param>
    /// <param name="made">Counts them by kind.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Draw(Span<ushort> profiles, Plan plan, in Crowd crowd, int slot, ulong[] keys, Span<int> made)
    {
        var segment = crowd.Segments[0];
        Origin origin;
        var (entry, lottery) = (plan.EntryAt(segment.Group.Cycle), WideLottery.Of(crowd, slot, segment.Group.Cycle, &origin));
        profiles.Clear();
        for (var trait = 0; trait < keys.Length; trait++)
        {
            Draw(profiles, lottery.WithKey(keys[trait]), segment.Arrival.Row.PrevalenceOf(entry, trait), (ushort)(1 << entry.Schedule.BitOfTrait[trait]));
        }

        var people = profiles[..Math.Min(profiles.Length, segment.People - slot)];
        if (made.Length == 1)
        {
            made[0] += people.Length;
            return;
        }

        CountKinds(people, made);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CountKinds(Span<ushort> people, Span<int> made)
    {
        // Neighbours are often of one kind, and would wait on each other's count, so each of four has counts of its own.
        const int MostKinds = 256;
        var (mask, next) = (made.Length - 1, 0);
        if (made.Length <= MostKinds && people.Length >= 16 * made.Length)
        {
            var counts = stackalloc int[4 * MostKinds];
            new Span<int>(counts, 4 * made.Length).Clear();
            foreach (var four in MemoryMarshal.Cast<ushort, ulong>(people))
            {
                counts[4 * (four & (uint)mask)]++;
                counts[(4 * ((four >> 16) & (uint)mask)) + 1]++;
                counts[(4 * ((four >> 32) & (uint)mask)) + 2]++;
                counts[(4 * ((four >> 48) & (uint)mask)) + 3]++;
            }

            for (var i = 0; i < 4 * made.Length; i++)
            {
                made[i / 4] += counts[i];
            }

            next = people.Length / 4 * 4;
        }

        foreach (var profile in people[next..])
        {
            made[profile & mask]++;
        }
    }

    /// <param name="prevalence">One threshold, or one for each profile of the earlier traits.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Draw(Span<ushort> profiles, WideLottery lottery, ReadOnlySpan<ulong> prevalence, ushort flag)
    {
        var buffer = stackalloc byte[WideLottery.RunPeople + WideLottery.Slack];
        var numbers = CacheLine.FirstIn(buffer);
        var undecided = stackalloc ushort[WideLottery.RunPeople + WideLottery.Slack];
        var fine = stackalloc uint[WideLottery.RunPeople];
        lottery.Fill(null, profiles.Length, numbers);
        var count = prevalence is [var same and < Lottery.Certain] && NarrowBytes.IsSupported
            ? ByTopBytes(profiles, numbers, (byte)(same >> Lottery.FineBits), flag, undecided)
            : ByTopBytes(profiles, numbers, prevalence, flag, undecided);
        lottery.Refine(undecided, count, fine);
        for (var i = 0; i < count; i++)
        {
            ref var profile = ref profiles[undecided[i]];
            profile |= (ushort)(flag & -(fine[i] < (uint)prevalence[profile & (prevalence.Length - 1)] ? 1 : 0));
        }
    }

    /// <returns>How many have the prevalence's own top byte, and so are undecided.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int ByTopBytes(Span<ushort> profiles, byte* tops, byte top, ushort flag, ushort* undecided)
    {
        var marks = stackalloc ulong[WideLottery.RunPeople / 64];
        var (bound, flags) = (new Vector<byte>(top), new Vector<ushort>(flag));
        fixed (ushort* people = profiles)
        {
            for (nint i = 0; i < profiles.Length; i += Vector<byte>.Count)
            {
                Vector.Widen(Vector.AsVectorSByte(Vector.LessThan(Vector.Load(tops + i), bound)), out var lower, out var upper);
                var own = (Vector<ushort>*)(people + i);
                own[0] |= Vector.AsVectorUInt16(lower) & flags;
                own[1] |= Vector.AsVectorUInt16(upper) & flags;
                Marks.Write<Vector<byte>>((byte*)marks + (i >> 3), NarrowBytes.Bits(Vector.Equals(Vector.Load(tops + i), bound)));
            }
        }

        return Marks.List(marks, profiles.Length, undecided);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int ByTopBytes(Span<ushort> profiles, byte* tops, ReadOnlySpan<ulong> prevalence, ushort flag, ushort* undecided)
    {
        var count = 0;
        for (var i = 0; i < profiles.Length; i++)
        {
            var top = (int)(prevalence[profiles[i] & (prevalence.Length - 1)] >> Lottery.FineBits);
            profiles[i] |= (ushort)(flag & -(tops[i] < top ? 1 : 0));
            if (tops[i] == top)
            {
                undecided[count++] = (ushort)i;
            }
        }

        return count;
    }
}
