using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PdSim.Engine.Markov.Compiling;
using PdSim.Engine.Markov.Individuals;
using PdSim.Engine.Randomness;

namespace PdSim.Engine.Markov.Kernel;

/// <summary>Gives a run of new people their traits, one trait at a time.</summary>
[SkipLocalsInit]
internal static unsafe class TraitDrawing
{
    /// <param name="profiles">Takes the trait profiles of the run that begins at this slot of the batch.</param>
    /// <param name="made">Takes the number of people of each kind, for each segment.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Draw(
        Span<ushort> profiles,
        CompiledModel compiled,
        in PersonBatch batch,
        int slot,
        ulong[] keys,
        Memory<int>[] made
    )
    {
        var origins = stackalloc StreamOrigin[WideRandomStream.RunBlocks];
        var stream = WideRandomStream.Of(batch, slot, cycle: null, origins);
        profiles.Clear();
        for (var trait = 0; trait < keys.Length; trait++)
        {
            Draw(profiles, compiled, batch.Segments, trait, stream.WithKey(keys[trait]));
        }

        for (int index = 0, start = 0; index < made.Length; start += batch.Segments[index].Slots, index++)
        {
            var people = profiles.Slice(start, Math.Min(profiles.Length, batch.Segments[index].People - slot));
            if (compiled.Kinds == 1)
            {
                made[index].Span[0] += people.Length;
            }
            else
            {
                CountKinds(people, made[index].Span);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CountKinds(Span<ushort> people, Span<int> made)
    {
        // Four sets of counts, so that consecutive people of one kind do not wait on the same increment.
        const int MostKinds = 256;
        var mask = made.Length - 1;
        var next = 0;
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

    /// <summary>One threshold, or one for each profile of the earlier traits.</summary>
    private static ReadOnlySpan<ulong> PrevalenceIn(Segment segment, CompiledModel compiled, int trait) =>
        segment.Arrival.Row.PrevalenceOf(compiled.EntryAt(segment.Group.Cycle), trait);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Draw(
        Span<ushort> profiles,
        CompiledModel compiled,
        ReadOnlySpan<Segment> segments,
        int trait,
        WideRandomStream stream
    )
    {
        var buffer = stackalloc byte[WideRandomStream.RunPeople + WideRandomStream.Slack];
        var marks = stackalloc ulong[WideRandomStream.RunPeople / 64];
        var undecided = stackalloc ushort[WideRandomStream.RunPeople + WideRandomStream.Slack];
        var fine = stackalloc uint[WideRandomStream.RunPeople];
        var numbers = CacheLine.FirstIn(buffer);
        var flag = (ushort)(1 << compiled.Schedule.BitOfTrait[trait]);
        stream.Fill(null, profiles.Length, numbers);
        for (int index = 0, start = 0; index < segments.Length; start += segments[index].Slots, index++)
        {
            var own = profiles.Slice(start, Math.Min(profiles.Length, segments[index].Slots));
            var prevalence = PrevalenceIn(segments[index], compiled, trait);
            if (prevalence is [var same and < RandomStream.Certain] && NarrowBytes.IsSupported)
            {
                ByTopBytes(own, numbers + start, (byte)(same >> RandomStream.FineBits), flag, marks + (start / 64));
            }
            else
            {
                ByTopBytes(own, numbers + start, prevalence, flag, marks + (start / 64));
            }
        }

        var count = PersonBitSet.List(marks, profiles.Length, undecided);
        stream.Refine(undecided, count, fine);
        for (int index = 0, end = 0, i = 0; i < count; index++)
        {
            var prevalence = PrevalenceIn(segments[index], compiled, trait);
            end += segments[index].Slots;
            for (; i < count && undecided[i] < end; i++)
            {
                ref var profile = ref profiles[undecided[i]];
                profile |= (ushort)(flag & -(fine[i] < (uint)prevalence[profile & (prevalence.Length - 1)] ? 1 : 0));
            }
        }
    }

    /// <summary>
    /// Gives the trait to those whose top byte is below the prevalence's, and marks those whose byte equals it as
    /// undecided.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ByTopBytes(Span<ushort> profiles, byte* tops, byte top, ushort flag, ulong* marks)
    {
        var bound = new Vector<byte>(top);
        var flags = new Vector<ushort>(flag);
        fixed (ushort* people = profiles)
        {
            for (nint i = 0; i < profiles.Length; i += Vector<byte>.Count)
            {
                Vector.Widen(
                    Vector.AsVectorSByte(Vector.LessThan(Vector.Load(tops + i), bound)),
                    out var lower,
                    out var upper
                );
                var own = (Vector<ushort>*)(people + i);
                own[0] |= Vector.AsVectorUInt16(lower) & flags;
                own[1] |= Vector.AsVectorUInt16(upper) & flags;
                PersonBitSet.Write<Vector<byte>>(
                    (byte*)marks + (i >> 3),
                    NarrowBytes.Bits(Vector.Equals(Vector.Load(tops + i), bound))
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ByTopBytes(
        Span<ushort> profiles,
        byte* tops,
        ReadOnlySpan<ulong> prevalence,
        ushort flag,
        ulong* marks
    )
    {
        new Span<ulong>(marks, profiles.Length / 64).Clear();
        for (var i = 0; i < profiles.Length; i++)
        {
            var top = (int)(prevalence[profiles[i] & (prevalence.Length - 1)] >> RandomStream.FineBits);
            profiles[i] |= (ushort)(flag & -(tops[i] < top ? 1 : 0));
            if (tops[i] == top)
            {
                marks[i / 64] |= 1UL << i;
            }
        }
    }
}
