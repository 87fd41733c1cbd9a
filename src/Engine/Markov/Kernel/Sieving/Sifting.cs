using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PdSim.Engine.Markov.Individuals;

namespace PdSim.Engine.Markov.Kernel.Sieving;

/// <summary>The search for the few people whom their top bytes might move.</summary>
[SkipLocalsInit]
internal static unsafe class Sifting
{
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
        Unsafe.InitBlockUnaligned(sieve, 1, ModelLayout.Classes);
        Unsafe.InitBlockUnaligned(sieve + ModelLayout.Classes, 0, ModelLayout.Classes);
        return Sift(bytes, bytes, sieve, count, places);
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
            var place = 0;
            var count = BitOperations.PopCount(passed);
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
            } while (place < count);
            next += count;
        }

        return (int)(next - candidates);
    }
}
