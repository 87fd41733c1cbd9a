using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PdSim.Engine;

/// <summary>A lottery's top bytes for many people at once, and the search for the few whom they might move.</summary>
[SkipLocalsInit]
internal static unsafe class WideLottery
{
    /// <summary>How many more entries than people a list of candidates needs, since it is written in runs.</summary>
    public const int Slack = 128;

    /// <summary>The first start of a cache line in a buffer that has slack.</summary>
    public static byte* Aligned(byte* buffer) => (byte*)(((nuint)buffer + 63) & ~(nuint)63);

    /// <summary>Writes <see cref="Lottery.TopByte"/> for whole blocks of people.</summary>
    public static void Fill(Lottery lottery, int firstPerson, int people, byte* numbers)
    {
        if (Width512.IsSupported)
        {
            Fill<Width512, Vector512<ulong>>(lottery, firstPerson, people, numbers);
        }
        else if (Width256.IsSupported)
        {
            Fill<Width256, Vector256<ulong>>(lottery, firstPerson, people, numbers);
        }
        else if (Width128.IsSupported)
        {
            Fill<Width128, Vector128<ulong>>(lottery, firstPerson, people, numbers);
        }
        else
        {
            Fill<Width64, ulong>(lottery, firstPerson, people, numbers);
        }
    }

    /// <summary>Replaces each person's index by their <see cref="Lottery.FinePart"/>, in the low half. It may write 7 places more.</summary>
    public static void Refine(Lottery lottery, ulong* people, int count)
    {
        if (Width512.IsSupported)
        {
            Refine<Width512, Vector512<ulong>>(lottery, people, count);
        }
        else if (Width256.IsSupported)
        {
            Refine<Width256, Vector256<ulong>>(lottery, people, count);
        }
        else
        {
            Refine<Width64, ulong>(lottery, people, count);
        }
    }

    /// <summary>Lists the people whose bytes pass a sieve, and says how many there are.</summary>
    public static int Sift(byte* numbers, byte* classes, byte* sieve, int people, ushort* candidates) =>
        Width512.CanCompress ? Width512.SiftAndCompress(numbers, classes, sieve, people, candidates)
        : Width512.IsSupported ? Sift<Width512, Vector512<ulong>>(numbers, classes, sieve, people, candidates)
        : Width256.IsSupported ? Sift<Width256, Vector256<ulong>>(numbers, classes, sieve, people, candidates)
        : Width128.IsSupported ? Sift<Width128, Vector128<ulong>>(numbers, classes, sieve, people, candidates)
        : Sift<Width64, ulong>(numbers, classes, sieve, people, candidates);

    /// <summary>Lists the places of the bytes that are 0. The bytes need slack.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int FindZeros(byte* bytes, int count, ushort* places)
    {
        // Only 0 passes a sieve of ones, whatever stands in for the classes.
        Unsafe.InitBlockUnaligned(bytes + count, 1, 64);
        var sieve = stackalloc byte[Sieve.Bytes];
        Unsafe.InitBlockUnaligned(sieve, 255, Sieve.Bytes);
        Unsafe.InitBlockUnaligned(sieve, 1, Routing.Classes);
        Unsafe.InitBlockUnaligned(sieve + Routing.Classes, 0, Routing.Classes);
        return Sift(bytes, bytes, sieve, count, places);
    }

    // Each 32-bit word has a 64-bit lane to itself, so a product needs no shuffling; what lies in a high half is never read.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill<TWidth, T>(Lottery lottery, int firstPerson, int people, byte* numbers)
        where TWidth : IWidth<T>
        where T : unmanaged
    {
        var (first, second) = (TWidth.Broadcast(Philox.FirstMultiplier), TWidth.Broadcast(Philox.SecondMultiplier));
        var counters = TWidth.Add(TWidth.Indices, TWidth.Broadcast((uint)firstPerson / 16));
        var (step, nextBlock) = (TWidth.Broadcast((uint)sizeof(T) / sizeof(ulong)), TWidth.Broadcast(8));
        var keys = stackalloc ulong[2 * Philox.Rounds];
        for (var (round, k0, k1) = (0, (uint)lottery.Key, (uint)(lottery.Key >> 32)); round < Philox.Rounds; round++, k0 += Philox.FirstKeyStep, k1 += Philox.SecondKeyStep)
        {
            (keys[2 * round], keys[(2 * round) + 1]) = (k0, k1);
        }

        // Only the first word of the counter differs between people, so half of each of the first two rounds is the same for all.
        var same1 = (ulong)Philox.SecondMultiplier * lottery.EntryAge;
        var same0 = (ulong)Philox.FirstMultiplier * (uint)((same1 >> 32) ^ lottery.When ^ keys[0]);
        T early = TWidth.Broadcast(keys[1]), into0 = TWidth.Broadcast(same1 ^ keys[2]), into2 = TWidth.Broadcast((same0 >> 32) ^ keys[3]), third = TWidth.Broadcast(same0);

        // Two blocks go together, because one alone would wait on its own multiplications.
        for (var end = numbers + people; numbers < end; numbers += 2 * Lottery.BlockPeople, counters = TWidth.Add(counters, nextBlock))
        {
            for (var at = 0; at < 64; at += sizeof(T), counters = TWidth.Add(counters, step))
            {
                T p0 = TWidth.MultiplyLowHalves(counters, first), q0 = TWidth.MultiplyLowHalves(TWidth.Add(counters, nextBlock), first);
                T a1 = TWidth.MultiplyLowHalves(TWidth.Xor(TWidth.HighHalves(p0), early), second), b1 = TWidth.MultiplyLowHalves(TWidth.Xor(TWidth.HighHalves(q0), early), second);
                T a0 = TWidth.Xor(TWidth.HighHalves(a1), into0), a2 = TWidth.Xor(p0, into2), a3 = third;
                T b0 = TWidth.Xor(TWidth.HighHalves(b1), into0), b2 = TWidth.Xor(q0, into2), b3 = third;
                for (var key = keys + 4; key < keys + (2 * Philox.Rounds); key += 4)
                {
                    Round<TWidth, T>(ref a0, ref a1, ref a2, ref a3, key, first, second);
                    Round<TWidth, T>(ref b0, ref b1, ref b2, ref b3, key, first, second);
                    Round<TWidth, T>(ref a0, ref a1, ref a2, ref a3, key + 2, first, second);
                    Round<TWidth, T>(ref b0, ref b1, ref b2, ref b3, key + 2, first, second);
                }

                *(T*)(numbers + at) = TWidth.JoinLowHalves(a0, a1);
                *(T*)(numbers + at + 64) = TWidth.JoinLowHalves(a2, a3);
                *(T*)(numbers + at + 128) = TWidth.JoinLowHalves(b0, b1);
                *(T*)(numbers + at + 192) = TWidth.JoinLowHalves(b2, b3);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Refine<TWidth, T>(Lottery lottery, ulong* people, int count)
        where TWidth : IWidth<T>
        where T : unmanaged
    {
        var (first, second) = (TWidth.Broadcast(Philox.FirstMultiplier), TWidth.Broadcast(Philox.SecondMultiplier));
        var (firstStep, secondStep) = (TWidth.Broadcast(Philox.FirstKeyStep), TWidth.Broadcast(Philox.SecondKeyStep));
        for (var next = (T*)people; next < people + count; next++)
        {
            T c0 = *next, c1 = TWidth.Broadcast(lottery.When), c2 = TWidth.Broadcast(lottery.EntryAge), c3 = TWidth.Broadcast(1);
            T k0 = TWidth.Broadcast(lottery.Key), k1 = TWidth.Broadcast(lottery.Key >> 32);
            for (var round = 0; round < Philox.Rounds; round++, k0 = TWidth.Add(k0, firstStep), k1 = TWidth.Add(k1, secondStep))
            {
                T p0 = TWidth.MultiplyLowHalves(c0, first), p1 = TWidth.MultiplyLowHalves(c2, second);
                c0 = TWidth.Xor(TWidth.HighHalves(p1), c1, k0);
                c2 = TWidth.Xor(TWidth.HighHalves(p0), c3, k1);
                c1 = p1;
                c3 = p0;
            }

            *next = c0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Sift<TWidth, T>(byte* numbers, byte* classes, byte* sieve, int people, ushort* candidates)
        where TWidth : IWidth<T>
        where T : unmanaged
    {
        var next = candidates;
        for (var start = 0; start < people; start += 64)
        {
            var passed = 0UL;
            for (var at = 0; at < 64; at += sizeof(T))
            {
                passed |= TWidth.Sift(numbers + start + at, classes + start + at, sieve) << at;
            }

            // Four places are written whether or not they are set, since a branch for each would be guessed wrong.
            var (place, count) = (0, BitOperations.PopCount(passed));
            do
            {
                next[place] = (ushort)(start + BitOperations.TrailingZeroCount(passed));
                passed &= passed - 1;
                next[place + 1] = (ushort)(start + BitOperations.TrailingZeroCount(passed));
                passed &= passed - 1;
                next[place + 2] = (ushort)(start + BitOperations.TrailingZeroCount(passed));
                passed &= passed - 1;
                next[place + 3] = (ushort)(start + BitOperations.TrailingZeroCount(passed));
                passed &= passed - 1;
                place += 4;
            }
            while (place < count);
            next += count;
        }

        return (int)(next - candidates);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Round<TWidth, T>(ref T c0, ref T c1, ref T c2, ref T c3, ulong* key, T first, T second)
        where TWidth : IWidth<T>
        where T : unmanaged
    {
        T p0 = TWidth.MultiplyLowHalves(c0, first), p1 = TWidth.MultiplyLowHalves(c2, second);
        c0 = TWidth.Xor(TWidth.HighHalves(p1), c1, TWidth.Broadcast(key[0]));
        c2 = TWidth.Xor(TWidth.HighHalves(p0), c3, TWidth.Broadcast(key[1]));
        c1 = p1;
        c3 = p0;
    }
}
