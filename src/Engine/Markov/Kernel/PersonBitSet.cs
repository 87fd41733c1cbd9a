using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PdSim.Engine.Markov.Kernel;

/// <summary>A bit for each person of a run, in 64 words, of which few are set.</summary>
internal static unsafe class PersonBitSet
{
    /// <summary>The marks of as many people as a vector has bytes.</summary>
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

    /// <summary>Lists those who are marked among whole blocks of people, and says how many there are. The list needs slack.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static int List(ulong* marks, int size, ushort* people)
    {
        var next = people;
        for (var wordsInUse = WordsInUse(marks, size / 64); wordsInUse != 0; wordsInUse &= wordsInUse - 1)
        {
            var word = BitOperations.TrailingZeroCount(wordsInUse);
            var bits = marks[word];
            var first = word * 64;

            // Three are written whether or not they are set, since a branch for each would be guessed wrong.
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

    /// <summary>A bit for each of the first words that has any mark.</summary>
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
