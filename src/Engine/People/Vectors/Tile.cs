using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PdSim.Engine.People.Vectors;

/// <summary>Working memory for so few people that it stays in the nearest cache, and the sums of a program.</summary>
internal sealed unsafe class Tile : IDisposable
{
    public const int People = 128;

    /// <summary>The distance between slots. The extra cache line spreads them over the cache.</summary>
    public const int Stride = People + 8;

    /// <summary>
    /// A sum is kept in parts, each of every eighth person, so that its order is the same at any width.
    /// </summary>
    public const int Stripes = 8;

    private int slots;

    public Tile(int sums)
    {
        Sums = (double*)NativeMemory.AlignedAlloc((nuint)sums * Stripes * sizeof(double), Stripes * sizeof(double));
        NativeMemory.Clear(Sums, (nuint)sums * Stripes * sizeof(double));
    }

    public double* Scratch { get; private set; }

    public double* Sums { get; private set; }

    public double* this[int slot] => Scratch + ((nint)slot * Stride);

    public void Reserve(int wanted)
    {
        if (wanted > slots)
        {
            slots = wanted;
            NativeMemory.AlignedFree(Scratch);
            Scratch = (double*)NativeMemory.AlignedAlloc((nuint)slots * Stride * sizeof(double), 64);
            new Span<long>(this[VectorSchedule.InUseSlot], Stride).Fill(-1);
        }
    }

    /// <summary>Marks the lanes after so many people as in use, or not.</summary>
    public void MarkAfter(int people, bool inUse) =>
        (inUse ? Vector512<double>.AllBitsSet : Vector512<double>.Zero).Store(this[VectorSchedule.InUseSlot] + people);

    /// <summary>Gives a sum, and starts it again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Take(int sum)
    {
        var stripes = Sums + (sum * Stripes);
        var four = Vector256.Load(stripes) + Vector256.Load(stripes + 4);
        var two = four.GetLower() + four.GetUpper();
        Vector256<double>.Zero.Store(stripes);
        Vector256<double>.Zero.Store(stripes + 4);
        return two[0] + two[1];
    }

    /// <summary>Adds each person's credits to their own row.</summary>
    /// <param name="kept">The slot of their row, and then those of the credits.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(int[] kept, int people, Span<double> rows, int rowLength)
    {
        var starts = stackalloc int[People];
        for (var lane = 0; lane < people; lane++)
        {
            starts[lane] = double.ConvertToIntegerNative<int>(this[kept[0]][lane]) * rowLength;

            // This checks the bounds for the loops below.
            _ = rows.Slice(starts[lane], kept.Length - 1);
        }

        fixed (double* first = rows)
        {
            var credit = 0;
            for (; Avx.IsSupported && credit + 4 < kept.Length; credit += 4)
            {
                ScatterFour(kept.AsSpan(1 + credit), people, first + credit, starts);
            }

            for (; credit + 1 < kept.Length; credit++)
            {
                var values = this[kept[1 + credit]];
                for (var lane = 0; lane < people; lane++)
                {
                    first[starts[lane] + credit] += values[lane];
                }
            }
        }
    }

    public void Dispose()
    {
        NativeMemory.AlignedFree(Scratch);
        NativeMemory.AlignedFree(Sums);
        Scratch = null;
        Sums = null;
    }

    /// <summary>Turns four credits of two people into one vector for each person.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScatterFour(ReadOnlySpan<int> credits, int people, double* rows, int* starts)
    {
        double* a = this[credits[0]],
            b = this[credits[1]],
            c = this[credits[2]],
            d = this[credits[3]];
        for (nint lane = 0; lane < people; lane += 2)
        {
            var even = Vector256.Create(Vector128.Load(a + lane), Vector128.Load(c + lane));
            var odd = Vector256.Create(Vector128.Load(b + lane), Vector128.Load(d + lane));
            var row = rows + starts[lane];
            (Vector256.Load(row) + Avx.UnpackLow(even, odd)).Store(row);
            if (lane + 1 < people)
            {
                row = rows + starts[lane + 1];
                (Vector256.Load(row) + Avx.UnpackHigh(even, odd)).Store(row);
            }
        }
    }
}
