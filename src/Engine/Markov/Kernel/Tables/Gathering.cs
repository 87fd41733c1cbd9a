using System.Numerics;
using System.Runtime.CompilerServices;
using PdSim.Engine.Randomness;

namespace PdSim.Engine.Markov.Kernel.Tables;

/// <summary>
/// The people of a run who need random numbers in a step. Usually that is everyone. Where few can move, it is only
/// those who share a Philox counter with someone who can.
/// </summary>
/// <remarks>
/// One counter serves two groups of eight people, 64 slots apart. Gathered people keep that arrangement.
/// </remarks>
internal readonly unsafe struct Gathering(byte* codes, byte* risks, int size, ulong* counters)
{
    /// <summary>How many blocks have 64 counters. The first such group decides whether to gather.</summary>
    private const int Blocks = 8;

    public readonly byte* Codes = codes;
    public readonly byte* Risks = risks;
    public readonly int Size = size;

    /// <summary>Null for everyone.</summary>
    public readonly ulong* Counters = counters;

    public bool IsEveryone => Counters is null;

    public static Gathering Everyone(in PersonRun run) => new(run.Codes, run.Risks, run.Size, null);

    /// <param name="isOpen">By code, 0 where the step offers nothing.</param>
    /// <param name="risks">Null if the step reads no trait.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Gathering Of<TBytes, T>(in PersonRun run, byte* isOpen, ulong* counters, byte* codes, byte* risks)
        where TBytes : IBytes<T>
        where T : unmanaged
    {
        nint blocks = run.Size / RandomStream.BlockPeople;
        nint count = 0;
        var people = (nint)run.Codes;
        var table = TBytes.Table(isOpen);
        for (nint first = 0; first < blocks; first += Blocks)
        {
            var wanted = 0UL;
            for (var block = Math.Min(first + Blocks, blocks) - 1; block >= first; block--)
            {
                var own = (T*)(people + (block * RandomStream.BlockPeople));
                wanted = (wanted << 8) | CountersWanted<TBytes, T>(table, own);
            }

            // Random numbers come four blocks at a time, so a shorter run gains only if nobody wants any.
            if (
                first == 0
                && BitOperations.PopCount(wanted) > (blocks <= 4 ? 0 : Math.Min(Blocks, blocks) * TBytes.MostGathered)
            )
            {
                return Everyone(run);
            }

            for (; wanted != 0; wanted &= wanted - 1)
            {
                counters[count++] = (ulong)(first * 8) + ulong.TrailingZeroCount(wanted);
            }
        }

        Gather((ulong*)run.Codes, counters, count, (ulong*)codes);
        if (risks is not null)
        {
            Gather((ulong*)run.Risks, counters, count, (ulong*)risks);
        }

        return new Gathering(codes, risks, (int)(count + 7) / 8 * RandomStream.BlockPeople, counters);
    }

    /// <summary>Turns indices among the gathered people into slots of the run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ushort* SlotsOf(ushort* listed, nint count, ushort* slots)
    {
        var counters = Counters;
        for (nint i = 0; i < count && counters is not null; i++)
        {
            nuint at = listed[i];
            slots[i] = (ushort)((8 * FirstEight(counters[((at >> 4) & ~7u) | ((at >> 3) & 7)])) | (at & (64 | 7)));
        }

        return counters is null ? listed : slots;
    }

    /// <summary>A bit for each of a block's eight counters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint CountersWanted<TBytes, T>(T isOpen, T* block)
        where TBytes : IBytes<T>
        where T : unmanaged
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static uint Part(T isOpen, T* block, int part) =>
            TBytes.EightsInUse(
                TBytes.Or(TBytes.LookUp(isOpen, block[part]), TBytes.LookUp(isOpen, block[part + (64 / sizeof(T))]))
            ) << (part * sizeof(T) / 8);

        return Part(isOpen, block, 0)
            | (sizeof(T) < 64 ? Part(isOpen, block, 1) : 0)
            | (sizeof(T) < 32 ? Part(isOpen, block, 2) | Part(isOpen, block, 3) : 0);
    }

    private static ulong FirstEight(ulong counter) => counter + (counter & ~7UL);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(ulong* eights, ulong* counters, nint count, ulong* gathered)
    {
        // Fills the unused end of the last block with empty slots.
        Unsafe.InitBlockUnaligned(gathered + (count / 8 * 16), LayoutTables.EmptySlot, RandomStream.BlockPeople);
        for (nint i = 0; i < count; i++)
        {
            ulong* from = eights + FirstEight(counters[i]);
            ulong* to = gathered + FirstEight((ulong)i);
            to[0] = from[0];
            to[8] = from[8];
        }
    }
}
