using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PdSim.Engine;

/// <summary>A lottery's numbers for many people at once, by the widest vectors that the processor has.</summary>
[SkipLocalsInit]
internal static unsafe class WideLottery
{
    /// <summary>How many people a kernel takes through all steps at once: few enough for the nearest cache.</summary>
    public const int RunPeople = 4096;

    /// <summary>How many more entries than people a buffer needs, since it is aligned and written in whole vectors.</summary>
    public const int Slack = 128;

    private static readonly ulong[] EveryCounter = [.. Enumerable.Range(0, RunPeople / 16).Select(counter => (ulong)counter)];

    /// <summary>The first start of a cache line in a buffer that has slack.</summary>
    public static byte* Aligned(byte* buffer) => (byte*)(((nuint)buffer + 63) & ~(nuint)63);

    /// <summary>Where that is in an array. If the collector then moves it, only speed is lost.</summary>
    public static int AlignedStart(byte[] buffer)
    {
        fixed (byte* start = buffer)
        {
            return (int)(Aligned(start) - start);
        }
    }

    /// <summary>Writes <see cref="Lottery.TopByte"/> for whole blocks of people, and on to the next multiple of 512.</summary>
    /// <param name="counters">Those of a <see cref="Gathering"/>; null for all, in order.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(Lottery lottery, int firstPerson, ulong* counters, int people, byte* numbers)
    {
        fixed (ulong* all = EveryCounter)
        {
            FillAtWidth(lottery, firstPerson, counters is null ? all : counters, (people + 15) / 16, numbers);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FillAtWidth(Lottery lottery, int firstPerson, ulong* counters, int count, byte* numbers)
    {
        if (Width512.IsSupported)
        {
            WidePhilox<Width512, Vector512<ulong>>.Fill(lottery, (uint)firstPerson / 16, counters, count, numbers);
        }
        else if (Width256.IsSupported)
        {
            WidePhilox<Width256, Vector256<ulong>>.Fill(lottery, (uint)firstPerson / 16, counters, count, numbers);
        }
        else if (Width128.IsSupported)
        {
            WidePhilox<Width128, Vector128<ulong>>.Fill(lottery, (uint)firstPerson / 16, counters, count, numbers);
        }
        else
        {
            WidePhilox<Width64, ulong>.Fill(lottery, (uint)firstPerson / 16, counters, count, numbers);
        }
    }

    /// <summary>Writes the <see cref="Lottery.FinePart"/> of each person listed, in the low half. The output needs slack.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Refine(Lottery lottery, int firstPerson, ushort* slots, int count, ulong* people)
    {
        for (nint i = 0; i < count; i++)
        {
            people[i] = (uint)(firstPerson + slots[i]);
        }

        if (Width512.IsSupported)
        {
            WidePhilox<Width512, Vector512<ulong>>.Refine(lottery, people, count);
        }
        else if (Width256.IsSupported)
        {
            WidePhilox<Width256, Vector256<ulong>>.Refine(lottery, people, count);
        }
        else
        {
            WidePhilox<Width64, ulong>.Refine(lottery, people, count);
        }
    }
}
