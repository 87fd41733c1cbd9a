using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PdSim.Engine.Markov.Individuals;

namespace PdSim.Engine.Markov.Kernel.Sieving;

/// <summary>Finds the few people whose random top byte is low enough that they might move.</summary>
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

    /// <summary>Lists the indices of the bytes that are 0. The bytes need 64 spare ones after them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int FindZeros(byte* bytes, int count, ushort* indices)
    {
        // Only 0 passes a sieve of ones, whatever stands in for the classes.
        Unsafe.InitBlockUnaligned(bytes + count, 1, 64);
        var sieve = stackalloc byte[Sieve.Bytes];
        Unsafe.InitBlockUnaligned(sieve, 255, Sieve.Bytes);
        Unsafe.InitBlockUnaligned(sieve, 1, ModelLayout.Classes);
        Unsafe.InitBlockUnaligned(sieve + ModelLayout.Classes, 0, ModelLayout.Classes);
        return Sift(bytes, bytes, sieve, count, indices);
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

            // Always writes four entries, since a branch for each bit would be mispredicted.
            var written = 0;
            var count = BitOperations.PopCount(passed);
            do
            {
                next[written] = (ushort)(start + BitOperations.TrailingZeroCount(passed));
                passed &= passed - 1;
                next[written + 1] = (ushort)(start + BitOperations.TrailingZeroCount(passed));
                passed &= passed - 1;
                next[written + 2] = (ushort)(start + BitOperations.TrailingZeroCount(passed));
                passed &= passed - 1;
                next[written + 3] = (ushort)(start + BitOperations.TrailingZeroCount(passed));
                passed &= passed - 1;
                written += 4;
            } while (written < count);
            next += count;
        }

        return (int)(next - candidates);
    }
}
