using System.Buffers;
using PdSim.Engine.Markov.Kernel;

namespace PdSim.Engine.Markov.Individuals;

/// <summary>A block of people. It can always be made again, so it is never stored or sent.</summary>
/// <remarks>
/// It works out a block of cycles at once, so that each batch goes through them all while it is in the cache.
/// </remarks>
/// <param name="kernels">One for each sex.</param>
internal sealed class Shard(MarkovSimulation simulation, int index, IKernel[] kernels) : IShard
{
    // These bound a block of cycles to a megabyte and a fraction of a second, or a few seconds if the sieve lets
    // everyone through.
    private const int SlotCyclesInACycleBlock = 1 << 26;
    private const int SlotStepsInACycleBlock = 1 << 28;
    private const int CountsInACycleBlock = 1 << 18;

    private readonly CohortPart[] parts = simulation.PartsOf(index);
    private byte[] memory = [];
    private int start;
    private long alive;

    /// <summary>The last cycle finished.</summary>
    public int Cycle { get; private set; }

    /// <summary>Runs the next block of cycles.</summary>
    public CycleBlock Advance()
    {
        ObjectDisposedException.ThrowIf(Cycle > 0 && memory.Length == 0, this);
        var slots = Math.Max(1, parts.Sum(part => part.Slots));
        var length = NextLength(slots);
        Tick[] ticks =
        [
            .. Enumerable
                .Range(Cycle + 1, length)
                .Select(cycle => new Tick(cycle, new int[simulation.CountsIn(index, cycle)])),
        ];

        // Where one block is all the cycles, nobody is needed again, so every batch takes the same memory.
        var keepsPeople = length < simulation.Cycles;
        if (Cycle == 0)
        {
            memory = ArrayPool<byte>.Shared.Rent(
                ((keepsPeople ? slots : Math.Min(slots, Segment.MostPeople)) * PersonBatch.BytesForAPerson)
                    + WideRandomStream.Slack
            );
            start = CacheLine.OffsetIn(memory);
        }

        var free = memory.AsSpan(start);
        foreach (var part in parts)
        {
            for (ReadOnlySpan<Segment> left = part.Segments; !left.IsEmpty; )
            {
                var batch = new PersonBatch(left[..PersonBatch.Next(left)], free);
                Advance(part, batch, ticks);
                left = left[batch.Segments.Length..];
                free = keepsPeople ? free[(batch.Slots * PersonBatch.BytesForAPerson)..] : free;
            }

            Close(part, ticks);
        }

        Cycle += length;
        return new CycleBlock(ticks[0].Cycle, Array.ConvertAll(ticks, tick => tick.Counts), CountPersonCycles(ticks));
    }

    public void Dispose()
    {
        if (memory.Length > 0)
        {
            ArrayPool<byte>.Shared.Return(memory);
            memory = [];
        }
    }

    // The spare counts took those who stayed, of whom a kernel may see only some.
    private static long Close(GraphLayout layout, int kinds, Span<int> counts)
    {
        counts[(layout.Counts - kinds)..layout.Counts].Clear();
        return layout.Deaths(counts);
    }

    private int NextLength(int slots)
    {
        var steps = Math.Max(1, simulation.Bound.BySex.Max(compiled => compiled.Cycle.Steps.Length));
        var byTime = Math.Min(SlotCyclesInACycleBlock, SlotStepsInACycleBlock / steps) / slots;
        return Math.Clamp(
            Math.Min(byTime, CountsInACycleBlock / (1 + simulation.CountsIn(index, simulation.Cycles))),
            1,
            simulation.Cycles - Cycle
        );
    }

    private void Advance(CohortPart part, in PersonBatch batch, Tick[] ticks)
    {
        var layout = simulation.Bound.BySex[part.Sex].ModelLayout.Cycle;
        var keys = simulation.KeysOf(layout);
        var made = batch.BegunBy(Cycle);
        Admit(part.Sex, batch.Slice(made, batch.BegunBy(ticks[^1].Cycle) - made), ticks);
        foreach (var tick in ticks)
        {
            if (batch.BegunBy(tick.Cycle) is var begun and > 0)
            {
                kernels[part.Sex]
                    .Pass(
                        batch.Slice(0, begun),
                        simulation.MoveThresholds.RowOf(part.Sex, part.Cohort, tick.Cycle),
                        tick.Cycle,
                        keys,
                        tick.Counts.AsSpan(tick.Filled, layout.Counts)
                    );
            }
        }
    }

    /// <summary>
    /// Makes those who enter during a block of cycles, takes them through their entry steps, and counts each in their
    /// own tick.
    /// </summary>
    private void Admit(int sex, in PersonBatch batch, Tick[] ticks)
    {
        var compiled = simulation.Bound.BySex[sex];
        var kernel = kernels[sex];
        var made = new Memory<int>[batch.Segments.Length];
        for (var i = 0; i < made.Length; i++)
        {
            made[i] = EntryCountsOf(batch.Segments[i])
                .Slice(batch.Segments[i].Arrival.Row.Layout.Counts, compiled.Kinds);
        }

        kernel.Make(batch, simulation.TraitKeys, made);
        for (var i = 0; i < made.Length; i++)
        {
            var segment = batch.Segments[i];
            var layout = segment.Arrival.Row.Layout;
            var counts = EntryCountsOf(segment).Span[..layout.Counts];
            var deadBefore = layout.Deaths(counts);
            kernel.Pass(batch.Slice(i, 1), segment.Arrival.Row, segment.Group.Cycle, simulation.KeysOf(layout), counts);
            TickOf(segment).Arrivals += segment.People - (Close(layout, compiled.Kinds, counts) - deadBefore);
        }

        Tick TickOf(Segment segment) => ticks[segment.FirstTick - Cycle - 1];
        Memory<int> EntryCountsOf(Segment segment) =>
            TickOf(segment)
                .Counts.AsMemory(TickOf(segment).Filled + compiled.ModelLayout.EntryCounts(segment.Group.Cycle));
    }

    private void Close(CohortPart part, Tick[] ticks)
    {
        var compiled = simulation.Bound.BySex[part.Sex];
        foreach (var tick in ticks)
        {
            if (part.HasBegunBy(tick.Cycle))
            {
                tick.Deaths += Close(compiled.ModelLayout.Cycle, compiled.Kinds, tick.Counts.AsSpan(tick.Filled));
                tick.Filled += compiled.ModelLayout.Counts;
            }
        }
    }

    private long CountPersonCycles(Tick[] ticks)
    {
        var personCycles = 0L;
        foreach (var tick in ticks)
        {
            personCycles += alive += tick.Arrivals;
            alive -= tick.Deaths;
        }

        return personCycles;
    }

    private sealed class Tick(int cycle, int[] counts)
    {
        public int Cycle => cycle;

        public int[] Counts => counts;

        /// <summary>How many of the counts belong to the cohorts that are done.</summary>
        public int Filled { get; set; }

        public long Arrivals { get; set; }

        public long Deaths { get; set; }
    }
}
