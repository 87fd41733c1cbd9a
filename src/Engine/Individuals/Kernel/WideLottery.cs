using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PdSim.Engine;

/// <summary>A lottery's top bytes for many people at once, and the search for the few whom they might move.</summary>
internal static unsafe class WideLottery
{
    /// <summary>How many more entries than people a list of candidates needs, since it is written in runs.</summary>
    public const int Slack = 64;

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

    /// <summary>Lists the people whose bytes pass a sieve, and says how many there are.</summary>
    public static int Sift(byte* numbers, byte* classes, byte* sieve, int people, ushort* candidates) =>
        Width512.IsSupported ? Sift<Width512, Vector512<ulong>>(numbers, classes, sieve, people, candidates)
        : Width256.IsSupported ? Sift<Width256, Vector256<ulong>>(numbers, classes, sieve, people, candidates)
        : Width128.IsSupported ? Sift<Width128, Vector128<ulong>>(numbers, classes, sieve, people, candidates)
        : Sift<Width64, ulong>(numbers, classes, sieve, people, candidates);

    // Each 32-bit word has a 64-bit lane to itself, so a product needs no shuffling; what lies in a high half is never read.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill<TWidth, T>(Lottery lottery, int firstPerson, int people, byte* numbers)
        where TWidth : IWidth<T>
        where T : unmanaged
    {
        var keys = stackalloc T[2 * Philox.Rounds];
        for (var round = 0u; round < Philox.Rounds; round++)
        {
            keys[2 * round] = TWidth.Broadcast((uint)lottery.Key + (round * Philox.FirstKeyStep));
            keys[(2 * round) + 1] = TWidth.Broadcast((uint)(lottery.Key >> 32) + (round * Philox.SecondKeyStep));
        }

        var counters = TWidth.Add(TWidth.Indices, TWidth.Broadcast((uint)firstPerson / 16));
        var (step, nextBlock) = (TWidth.Broadcast((uint)sizeof(T) / sizeof(ulong)), TWidth.Broadcast(8));
        var (when, age) = (TWidth.Broadcast(lottery.When), TWidth.Broadcast(lottery.EntryAge));
        var (first, second) = (TWidth.Broadcast(Philox.FirstMultiplier), TWidth.Broadcast(Philox.SecondMultiplier));

        // Two blocks go together, because one alone would wait on its own multiplications.
        for (var end = numbers + people; numbers < end; numbers += 2 * Lottery.BlockPeople, counters = TWidth.Add(counters, nextBlock))
        {
            for (var at = 0; at < 64; at += sizeof(T), counters = TWidth.Add(counters, step))
            {
                T a0 = counters, a1 = when, a2 = age, a3 = default;
                T b0 = TWidth.Add(counters, nextBlock), b1 = when, b2 = age, b3 = default;
                for (var key = keys; key < keys + (2 * Philox.Rounds); key += 2)
                {
                    T p0 = TWidth.MultiplyLowHalves(a0, first), p1 = TWidth.MultiplyLowHalves(a2, second);
                    T q0 = TWidth.MultiplyLowHalves(b0, first), q1 = TWidth.MultiplyLowHalves(b2, second);
                    a0 = TWidth.Xor(TWidth.HighHalves(p1), a1, key[0]);
                    a2 = TWidth.Xor(TWidth.HighHalves(p0), a3, key[1]);
                    b0 = TWidth.Xor(TWidth.HighHalves(q1), b1, key[0]);
                    b2 = TWidth.Xor(TWidth.HighHalves(q0), b3, key[1]);
                    a1 = p1;
                    a3 = p0;
                    b1 = q1;
                    b3 = q0;
                }

                *(T*)(numbers + at) = TWidth.JoinLowHalves(a0, a1);
                *(T*)(numbers + at + 64) = TWidth.JoinLowHalves(a2, a3);
                *(T*)(numbers + at + 128) = TWidth.JoinLowHalves(b0, b1);
                *(T*)(numbers + at + 192) = TWidth.JoinLowHalves(b2, b3);
            }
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
}
