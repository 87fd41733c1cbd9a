using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PdSim.Engine.People.Vectors;

namespace PdSim.Engine.People;

/// <summary>Some people who entered in one cycle, as columns that stay in the cache for their whole lives.</summary>
internal sealed unsafe class PersonBlock : IDisposable
{
    public const int MostPeople = 1024;

    /// <summary>
    /// The distance between columns. The excess puts a tile of each in a different part of the cache.
    /// </summary>
    public const int Stride = MostPeople + Tile.Stride;

    private readonly int[] liveColumns;
    private double* first;

    /// <param name="liveColumns">Those that must move with a person.</param>
    public PersonBlock(int columns, int[] liveColumns)
    {
        this.liveColumns = liveColumns;
        first = (double*)NativeMemory.AlignedAlloc((nuint)columns * Stride * sizeof(double), 64);
    }

    /// <summary>How many people are still in it.</summary>
    public int Count { get; set; }

    public double* this[int column] => first + ((nint)column * Stride);

    public double At(int column, int lane) => this[column][lane];

    public Span<double> Column(int column) => new(this[column], MostPeople);

    /// <summary>
    /// Among its first people, brings to the front those who have 1 in a column, and says how many they are.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Gather(int column, int people)
    {
        var words = (people + 63) / 64;
        var isChosen = stackalloc ulong[MostPeople / 64];
        var chosen = 0;
        for (var word = 0; word < words; word++)
        {
            var left = people - (64 * word);
            isChosen[word] = NonZero(this[column] + (64 * word), Math.Min(left, 64));
            chosen += BitOperations.PopCount(isChosen[word]);
        }

        // Each gap among the first is filled by one of the chosen from the back.
        for (int front = 0, back = words - 1; 64 * front < chosen; front++)
        {
            for (var gaps = ~isChosen[front]; gaps != 0; gaps &= gaps - 1)
            {
                var gap = (64 * front) + BitOperations.TrailingZeroCount(gaps);
                if (gap >= chosen)
                {
                    break;
                }

                while (isChosen[back] == 0)
                {
                    back--;
                }

                var last = BitOperations.Log2(isChosen[back]);
                isChosen[back] ^= 1UL << last;
                Swap(first + gap, first + (64 * back) + last);
            }
        }

        return chosen;
    }

    public void Dispose()
    {
        NativeMemory.AlignedFree(first);
        first = null;
    }

    /// <summary>A bit for each of up to 64 values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong NonZero(double* values, int count)
    {
        var zeros = 0UL;
        for (var lane = 0; lane < count; lane += Vector256<double>.Count)
        {
            zeros |= (ulong)Vector256.IsZero(Vector256.Load(values + lane)).ExtractMostSignificantBits() << lane;
        }
        return ~zeros & (ulong.MaxValue >> (64 - count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Swap(double* one, double* other)
    {
        foreach (var column in liveColumns)
        {
            var offset = (nint)column * Stride;
            (one[offset], other[offset]) = (other[offset], one[offset]);
        }
    }
}
