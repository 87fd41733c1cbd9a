using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PdSim.Engine.Markov.Individuals;
using PdSim.Engine.Markov.Kernel.Tables;
using PdSim.Engine.Randomness;

namespace PdSim.Engine.Markov.Kernel;

/// <summary>The parts of the Philox counter that the people of one block share.</summary>
/// <param name="PersonAtFirstSlot">
/// Added to a slot of the run, it gives the person's index in their entry group.
/// </param>
internal readonly record struct StreamOrigin(int PersonAtFirstSlot, uint When, uint EntryAge);

/// <summary>
/// The <see cref="RandomStream"/> of a run of people, drawn by the widest vectors that the processor has.
/// </summary>
/// <param name="origins">One for each block, or one for all if the step between them is 0.</param>
[SkipLocalsInit]
internal readonly unsafe struct WideRandomStream(ulong key, StreamOrigin* origins, int originStep)
{
    /// <summary>How many people a kernel takes through all steps at once: few enough for the L1 cache.</summary>
    public const int RunPeople = 4096;

    public const int RunBlocks = RunPeople / RandomStream.BlockPeople;

    /// <summary>
    /// How many more entries than people a buffer needs, since it is aligned and written in whole vectors.
    /// </summary>
    public const int Slack = 128;

    public readonly ulong Key = key;
    public readonly StreamOrigin* Origins = origins;
    public readonly int OriginStep = originStep;

    private static readonly ulong[] EveryCounter =
    [
        .. Enumerable.Range(0, RunPeople / 16).Select(counter => (ulong)counter),
    ];

    public bool IsOneGroup => OriginStep == 0;

    /// <summary>
    /// The stream of the run that begins at this slot of a batch. Give it a key with <see cref="WithKey"/>.
    /// </summary>
    /// <param name="cycle">Null for the cycle in which each segment enters.</param>
    /// <param name="origins">Room for <see cref="RunBlocks"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static WideRandomStream Of(in PersonBatch batch, int slot, int? cycle, StreamOrigin* origins)
    {
        var next = origins;
        foreach (var segment in batch.Segments)
        {
            var stream = segment.StreamIn(cycle ?? segment.Group.Cycle);
            var origin = new StreamOrigin(segment.FirstPerson + slot, stream.When, stream.EntryAge);
            var blocks = batch.Segments.Length == 1 ? 1 : segment.Slots / RandomStream.BlockPeople;
            for (var end = next + blocks; next < end; next++)
            {
                *next = origin;
            }

            slot -= segment.Slots;
        }

        return new WideRandomStream(0, origins, batch.Segments.Length == 1 ? 0 : 1);
    }

    public WideRandomStream WithKey(ulong key) => new(key, Origins, OriginStep);

    /// <summary>
    /// Writes <see cref="RandomStream.TopByte"/> for whole blocks of people, and on to the next multiple of 512.
    /// </summary>
    /// <param name="counters">Those of a <see cref="Gathering"/> in one group; null for all, in order.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(ulong* counters, int people, byte* numbers)
    {
        fixed (ulong* all = EveryCounter)
        {
            counters = counters is null ? all : counters;
            var blocks = (people + RandomStream.BlockPeople - 1) / RandomStream.BlockPeople;
            if (Width512.IsSupported)
            {
                WidePhilox<Width512, Vector512<ulong>>.Fill(this, counters, blocks, numbers);
            }
            else if (Width256.IsSupported)
            {
                PackedPhilox.Fill(this, counters, blocks, numbers);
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

    /// <summary>
    /// Writes the <see cref="RandomStream.FinePart"/> of each person listed. Both lists need room for a run.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Refine(ushort* slots, int count, uint* parts)
    {
        if (Width512.IsSupported)
        {
            WidePhilox<Width512, Vector512<ulong>>.Refine(this, slots, count, parts);
        }
        else if (Width256.IsSupported && IsOneGroup)
        {
            PackedPhilox.Refine(this, slots, count, parts);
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
