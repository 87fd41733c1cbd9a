using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PdSim.Engine;

/// <summary>What a block's people put in their counters.</summary>
/// <param name="PersonAtFirstSlot">Added to a slot of the run, it gives the person's index in their entry group.</param>
internal readonly record struct Origin(int PersonAtFirstSlot, uint When, uint EntryAge);

/// <summary>The <see cref="Lottery"/> of a run of people, drawn by the widest vectors that the processor has.</summary>
/// <param name="origins">One for each block, or one for all if the step between them is 0.</param>
[SkipLocalsInit]
internal readonly unsafe struct WideLottery(ulong key, Origin* origins, int originStep)
{
    /// <summary>How many people a kernel takes through all steps at once: few enough for the nearest cache.</summary>
    public const int RunPeople = 4096;

    public const int RunBlocks = RunPeople / Lottery.BlockPeople;

    /// <summary>How many more entries than people a buffer needs, since it is aligned and written in whole vectors.</summary>
    public const int Slack = 128;

    public readonly ulong Key = key;
    public readonly Origin* Origins = origins;
    public readonly int OriginStep = originStep;

    private static readonly ulong[] EveryCounter = [.. Enumerable.Range(0, RunPeople / 16).Select(counter => (ulong)counter)];

    public bool IsOneGroup => OriginStep == 0;

    /// <summary>That of the run that begins at a slot of a crowd, with no key yet.</summary>
    /// <param name="cycle">Null for the one in which each segment enters.</param>
    /// <param name="origins">Room for <see cref="RunBlocks"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static WideLottery Of(in Crowd crowd, int slot, int? cycle, Origin* origins)
    {
        var next = origins;
        foreach (var segment in crowd.Segments)
        {
            var lottery = segment.LotteryIn(cycle ?? segment.Group.Cycle);
            var origin = new Origin(segment.FirstPerson + slot, lottery.When, lottery.EntryAge);
            for (var end = next + (crowd.Segments.Length == 1 ? 1 : segment.Slots / Lottery.BlockPeople); next < end; next++)
            {
                *next = origin;
            }

            slot -= segment.Slots;
        }

        return new WideLottery(0, origins, crowd.Segments.Length == 1 ? 0 : 1);
    }

    public WideLottery WithKey(ulong key) => new(key, Origins, OriginStep);

    /// <summary>Writes <see cref="Lottery.TopByte"/> for whole blocks of people, and on to the next multiple of 512.</summary>
    /// <param name="counters">Those of a <see cref="Gathering"/> in one group; null for all, in order.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(ulong* counters, int people, byte* numbers)
    {
        fixed (ulong* all = EveryCounter)
        {
            counters = counters is null ? all : counters;
            var blocks = (people + Lottery.BlockPeople - 1) / Lottery.BlockPeople;
            if (Width512.IsSupported)
            {
                WidePhilox<Width512, Vector512<ulong>>.Fill(this, counters, blocks, numbers);
            }
            else if (Width256.IsSupported)
            {
                WidePhilox<Width256, Vector256<ulong>>.Fill(this, counters, blocks, numbers);
            }
            else if (Width128.IsSupported)
            {
                WidePhilox<Width128, Vector128<ulong>>.Fill(this, counters, blocks, numbers);
            }
            else
            {
                WidePhilox<Width64, ulong>.Fill(this, counters, blocks, numbers);
            }
        }
    }

    /// <summary>Writes the <see cref="Lottery.FinePart"/> of each person listed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Refine(ushort* slots, int count, uint* parts)
    {
        if (Width512.IsSupported)
        {
            WidePhilox<Width512, Vector512<ulong>>.Refine(this, slots, count, parts);
        }
        else if (Width256.IsSupported)
        {
            WidePhilox<Width256, Vector256<ulong>>.Refine(this, slots, count, parts);
        }
        else
        {
            WidePhilox<Width64, ulong>.Refine(this, slots, count, parts);
        }
    }
}
