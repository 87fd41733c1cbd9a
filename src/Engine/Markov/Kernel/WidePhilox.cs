using System.Runtime.CompilerServices;
using PdSim.Engine.Randomness;
using PdSim.Numerics.Randomness;

namespace PdSim.Engine.Markov.Kernel;

/// <summary><see cref="Philox"/> on many counters at once, at one width of vector.</summary>
/// <remarks>
/// Each 32-bit word has a 64-bit lane to itself, so a product needs no shuffling; what lies in a high half is never
/// read.
/// Several vectors go together, because one alone would wait on its own multiplications.
/// </remarks>
[SkipLocalsInit]
internal static unsafe class WidePhilox<TWidth, T>
    where TWidth : IWidth<T>
    where T : unmanaged
{
    /// <summary>Writes the top bytes of a block of people for each 8 counters, 4 blocks at a time.</summary>
    /// <param name="counters">Each counter's distance from the run's first.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(in WideRandomStream stream, ulong* counters, int blocks, byte* numbers)
    {
        var keys = stackalloc uint[2 * Philox.Rounds];
        var shared = stackalloc SharedRounds[WideRandomStream.RunBlocks];
        SharedRounds.Prepare(stream, blocks, keys, shared);
        nint step = stream.OriginStep;

        T first = TWidth.Broadcast(Philox.FirstMultiplier);
        T second = TWidth.Broadcast(Philox.SecondMultiplier);
        for (; blocks > 0; blocks -= 4, counters += 32, shared += 4 * step, numbers += 4 * RandomStream.BlockPeople)
        {
            nint at = 0;
            do
            {
                var own = (nint)counters + at;
                var key = TWidth.Broadcast(keys[1]);
                Words a = Words.AfterTwoRounds(*(T*)own, shared, key, first, second);
                Words b = Words.AfterTwoRounds(*(T*)(own + 64), shared + step, key, first, second);
                Words c = Words.AfterTwoRounds(*(T*)(own + 128), shared + (2 * step), key, first, second);
                Words d = Words.AfterTwoRounds(*(T*)(own + 192), shared + (3 * step), key, first, second);

                // Written out, because a loop would copy every word from one register to another.
                Round(ref a, ref b, ref c, ref d, keys + 4, first, second);
                Round(ref a, ref b, ref c, ref d, keys + 6, first, second);
                Round(ref a, ref b, ref c, ref d, keys + 8, first, second);
                Round(ref a, ref b, ref c, ref d, keys + 10, first, second);
                Round(ref a, ref b, ref c, ref d, keys + 12, first, second);
                Round(ref a, ref b, ref c, ref d, keys + 14, first, second);
                Round(ref a, ref b, ref c, ref d, keys + 16, first, second);
                Round(ref a, ref b, ref c, ref d, keys + 18, first, second);
                a.Store(numbers + at);
                b.Store(numbers + at + RandomStream.BlockPeople);
                c.Store(numbers + at + (2 * RandomStream.BlockPeople));
                d.Store(numbers + at + (3 * RandomStream.BlockPeople));
                at += sizeof(T);
            } while (sizeof(T) < 64 && at < 64);
        }
    }

    /// <summary>Writes the <see cref="RandomStream.FinePart"/> of each person listed, 3 vectors at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Refine(in WideRandomStream stream, ushort* slots, int count, uint* parts)
    {
        T first = TWidth.Broadcast(Philox.FirstMultiplier);
        T second = TWidth.Broadcast(Philox.SecondMultiplier);
        T firstStep = TWidth.Broadcast(Philox.FirstKeyStep);
        T secondStep = TWidth.Broadcast(Philox.SecondKeyStep);
        var self = stream;
        var words = stackalloc T[9];
        ulong* people = (ulong*)words;
        ulong* whens = (ulong*)(words + 3);
        ulong* ages = (ulong*)(words + 6);
        for (var batch = 3 * sizeof(T) / sizeof(ulong); count > 0; count -= batch, slots += batch, parts += batch)
        {
            nint size = Math.Min(count, batch);
            for (nint i = 0; i < size; i++)
            {
                var origin = self.Origins + (uint)(slots[i] / RandomStream.BlockPeople * self.OriginStep);
                people[i] = (uint)(origin->PersonAtFirstSlot + slots[i]);
                whens[i] = origin->When;
                ages[i] = origin->EntryAge;
            }

            var a = new Words
            {
                C0 = words[0],
                C1 = words[3],
                C2 = words[6],
                C3 = TWidth.Broadcast(1),
            };
            Words b = a with { C0 = words[1], C1 = words[4], C2 = words[7] };
            Words c = a with { C0 = words[2], C1 = words[5], C2 = words[8] };
            T k0 = TWidth.Broadcast((uint)self.Key);
            T k1 = TWidth.Broadcast((uint)(self.Key >> 32));
            for (var round = 0; round < Philox.Rounds; round++)
            {
                a.Round(k0, k1, first, second);
                b.Round(k0, k1, first, second);
                c.Round(k0, k1, first, second);
                k0 = TWidth.Add(k0, firstStep);
                k1 = TWidth.Add(k1, secondStep);
            }

            words[0] = a.C0;
            words[1] = b.C0;
            words[2] = c.C0;
            for (nint i = 0; i < size; i++)
            {
                parts[i] = (uint)people[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Round(ref Words a, ref Words b, ref Words c, ref Words d, uint* key, T first, T second)
    {
        T k0 = TWidth.Broadcast(key[0]);
        T k1 = TWidth.Broadcast(key[1]);
        a.Round(k0, k1, first, second);
        b.Round(k0, k1, first, second);
        c.Round(k0, k1, first, second);
        d.Round(k0, k1, first, second);
    }

    private struct Words
    {
        public T C0;
        public T C1;
        public T C2;
        public T C3;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Words AfterTwoRounds(T counters, SharedRounds* shared, T key, T first, T second)
        {
            var p0 = TWidth.MultiplyLowHalves(TWidth.Add(counters, TWidth.Broadcast(shared->FirstCounter)), first);
            var p1 = TWidth.MultiplyLowHalves(TWidth.Xor(TWidth.HighHalves(p0), key), second);
            return new Words
            {
                C0 = TWidth.Xor(TWidth.HighHalves(p1), TWidth.Broadcast(shared->Into0)),
                C1 = p1,
                C2 = TWidth.Xor(p0, TWidth.Broadcast(shared->Into2)),
                C3 = TWidth.Broadcast(shared->C3),
            };
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Round(T k0, T k1, T first, T second)
        {
            T p0 = TWidth.MultiplyLowHalves(C0, first);
            T p1 = TWidth.MultiplyLowHalves(C2, second);
            C0 = TWidth.Xor(C1, TWidth.HighHalves(p1), k0);
            C2 = TWidth.Xor(C3, TWidth.HighHalves(p0), k1);
            C1 = p1;
            C3 = p0;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(byte* block)
        {
            *(T*)block = TWidth.JoinLowHalves(C0, C1);
            *(T*)(block + 64) = TWidth.JoinLowHalves(C2, C3);
        }
    }
}
