using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PdSim.Engine.Markov.Kernel;

/// <summary>A bit for each person of a run, in 64 words, of which few are set.</summary>
internal static unsafe class PersonBitSet
{
    /// <summary>Reads the bits of as many people as a vector has bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Read<T>(byte* marks)
        where T : unmanaged =>
        sizeof(T) == 64 ? *(ulong*)marks
        : sizeof(T) == 32 ? *(uint*)marks
        : *(ushort*)marks;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Write<T>(byte* marks, ulong bits)
        where T : unmanaged
    {
        if (sizeof(T) == 64)
        {
            *(ulong*)marks = bits;
        }
        else if (sizeof(T) == 32)
        {
            *(uint*)marks = (uint)bits;
        }
        else
        {
            *(ushort*)marks = (ushort)bits;
        }
    }

    /// <summary>
    /// Lists the people whose bits are set, and returns their number. The size must be whole blocks, and the list needs
    /// spare room at its end.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static int List(ulong* marks, int size, ushort* people)
    {
        var next = people;
        for (var wordsInUse = WordsInUse(marks, size / 64); wordsInUse != 0; wordsInUse &= wordsInUse - 1)
        {
            var word = BitOperations.TrailingZeroCount(wordsInUse);
            var bits = marks[word];
            var first = word * 64;

            // Always writes three entries, since a branch for each bit would be mispredicted.
            var end = next + BitOperations.PopCount(bits);
            do
            {
                next[0] = (ushort)(first + BitOperations.TrailingZeroCount(bits));
                bits &= bits - 1;
                next[1] = (ushort)(first + BitOperations.TrailingZeroCount(bits));
                bits &= bits - 1;
                next[2] = (ushort)(first + BitOperations.TrailingZeroCount(bits));
                bits &= bits - 1;
                next += 3;
            } while (bits != 0);
            next = end;
        }

        return (int)(next - people);
    }

    /// <summary>One bit for each word, set if the word is not 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong WordsInUse(ulong* marks, int words)
    {
        var empty = 0UL;
        for (var word = 0; word < words; word += Vector512<ulong>.Count)
        {
            empty |=
                Vector512.Equals(Vector512.Load(marks + word), Vector512<ulong>.Zero).ExtractMostSignificantBits()
                << word;
        }

        return ~empty & (ulong.MaxValue >> (64 - words));
    }
}
