using System.Runtime.CompilerServices;

namespace PdSim.Engine;

/// <summary><see cref="Philox"/> on many counters at once, at one width of vector.</summary>
/// <remarks>
/// Each 32-bit word has a 64-bit lane to itself, so a product needs no shuffling; what lies in a high half is never read.
/// Several vectors go together, because one alone would wait on its own multiplications.
/// </remarks>
[SkipLocalsInit]
internal static unsafe class WidePhilox<TWidth, T>
    where TWidth : IWidth<T>
    where T : unmanaged
{
    /// <summary>Writes the top bytes of a block of people for each 8 counters, 4 blocks at a time.</summary>
    /// <param name="counters">Each counter's distance from the first.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(Lottery lottery, uint firstCounter, ulong* counters, int count, byte* numbers)
    {
        var keys = stackalloc ulong[2 * Philox.Rounds];
        for (var (round, k0, k1) = (0, (uint)lottery.Key, (uint)(lottery.Key >> 32)); round < Philox.Rounds; round++, k0 += Philox.FirstKeyStep, k1 += Philox.SecondKeyStep)
        {
            (keys[2 * round], keys[(2 * round) + 1]) = (k0, k1);
        }

        // Only the first word of the counter differs between people, so half of each of the first two rounds is the same for all, and takes those rounds' keys' place.
        var same1 = (ulong)Philox.SecondMultiplier * lottery.EntryAge;
        var same0 = (ulong)Philox.FirstMultiplier * (uint)((same1 >> 32) ^ lottery.When ^ keys[0]);
        (keys[0], keys[2], keys[3]) = (same0, same1 ^ keys[2], (same0 >> 32) ^ keys[3]);
        T first = TWidth.Broadcast(Philox.FirstMultiplier), second = TWidth.Broadcast(Philox.SecondMultiplier), start = TWidth.Broadcast(firstCounter);
        for (var end = counters + count; counters < end; counters += 32, numbers += 4 * Lottery.BlockPeople)
        {
            nint at = 0;
            do
            {
                var own = (byte*)counters + at;
                Words a = Words.AfterTwoRounds(TWidth.Add(*(T*)own, start), keys, first, second), b = Words.AfterTwoRounds(TWidth.Add(*(T*)(own + 64), start), keys, first, second);
                Words c = Words.AfterTwoRounds(TWidth.Add(*(T*)(own + 128), start), keys, first, second), d = Words.AfterTwoRounds(TWidth.Add(*(T*)(own + 192), start), keys, first, second);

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
                b.Store(numbers + at + Lottery.BlockPeople);
                c.Store(numbers + at + (2 * Lottery.BlockPeople));
                d.Store(numbers + at + (3 * Lottery.BlockPeople));
            }
            while (sizeof(T) < 64 && (at += sizeof(T)) < 64);
        }
    }

    /// <summary>Replaces each person's index by their <see cref="Lottery.FinePart"/>, in the low half. It may write 23 places more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Refine(Lottery lottery, ulong* people, int count)
    {
        T first = TWidth.Broadcast(Philox.FirstMultiplier), second = TWidth.Broadcast(Philox.SecondMultiplier);
        T firstStep = TWidth.Broadcast(Philox.FirstKeyStep), secondStep = TWidth.Broadcast(Philox.SecondKeyStep);
        for (var next = (T*)people; next < people + count; next += 3)
        {
            var a = new Words { C0 = next[0], C1 = TWidth.Broadcast(lottery.When), C2 = TWidth.Broadcast(lottery.EntryAge), C3 = TWidth.Broadcast(1) };
            Words b = a with { C0 = next[1] }, c = a with { C0 = next[2] };
            T k0 = TWidth.Broadcast(lottery.Key), k1 = TWidth.Broadcast(lottery.Key >> 32);
            for (var round = 0; round < Philox.Rounds; round++, k0 = TWidth.Add(k0, firstStep), k1 = TWidth.Add(k1, secondStep))
            {
                a.Round(k0, k1, first, second);
                b.Round(k0, k1, first, second);
                c.Round(k0, k1, first, second);
            }

            next[0] = a.C0;
            next[1] = b.C0;
            next[2] = c.C0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Round(ref Words a, ref Words b, ref Words c, ref Words d, ulong* key, T first, T second)
    {
        T k0 = TWidth.Broadcast(key[0]), k1 = TWidth.Broadcast(key[1]);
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
        public static Words AfterTwoRounds(T counters, ulong* shared, T first, T second)
        {
            var p0 = TWidth.MultiplyLowHalves(counters, first);
            var p1 = TWidth.MultiplyLowHalves(TWidth.Xor(TWidth.HighHalves(p0), TWidth.Broadcast(shared[1])), second);
            return new Words { C0 = TWidth.Xor(TWidth.HighHalves(p1), TWidth.Broadcast(shared[2])), C1 = p1, C2 = TWidth.Xor(p0, TWidth.Broadcast(shared[3])), C3 = TWidth.Broadcast(shared[0]) };
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Round(T k0, T k1, T first, T second)
        {
            T p0 = TWidth.MultiplyLowHalves(C0, first), p1 = TWidth.MultiplyLowHalves(C2, second);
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
