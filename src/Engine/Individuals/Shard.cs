using System.Buffers;

namespace PdSim.Engine;

/// <summary>A block of people, who advance one cycle at a time. It can always be made again, so it is never stored or sent.</summary>
/// <remarks>It works out a stretch of cycles at once, so that each segment goes through them all while it is in the cache.</remarks>
internal sealed class Shard(Simulation simulation, int index, IKernel kernel) : IDisposable
{
    // These bound a stretch to some milliseconds and a megabyte.
    private const int SlotCyclesInAStretch = 1 << 25;
    private const int CountsInAStretch = 1 << 18;

    private readonly CohortPart[] parts = simulation.PartsOf(index);
    private readonly Queue<Tick> ready = [];
    private int[] people = [];
    private byte[] classes = [];
    private long alive;

    /// <summary>The last cycle finished.</summary>
    public int Cycle { get; private set; }

    /// <summary>The people alive as each finished cycle began, added up.</summary>
    public long PersonCycles { get; private set; }

    /// <summary>Runs the next cycle.</summary>
    /// <returns>The counts of each of its cohorts that has begun, in turn, as <see cref="Routing"/> lays them out.</returns>
    public int[] Advance()
    {
        ObjectDisposedException.ThrowIf(Cycle > 0 && people.Length == 0, this);
        if (ready.Count == 0)
        {
            WorkAhead();
        }

        var tick = ready.Dequeue();
        Cycle = tick.Cycle;
        PersonCycles += alive += tick.Arrivals;
        alive -= tick.Deaths;
        return tick.Counts;
    }

    public void Dispose()
    {
        if (people.Length > 0)
        {
            ArrayPool<int>.Shared.Return(people);
            ArrayPool<byte>.Shared.Return(classes);
            (people, classes) = ([], []);
        }
    }

    // The spare counts took those who stayed, of whom the vector kernel sees only some.
    private static long Close(Route route, int groups, Span<int> counts)
    {
        counts[(route.Counts - groups)..route.Counts].Clear();
        return route.Deaths(counts);
    }

    private void WorkAhead()
    {
        var (plans, slots) = (simulation.Chain.Plans, Math.Max(1, parts.Sum(part => part.Slots)));
        if (Cycle == 0)
        {
            (people, classes) = (ArrayPool<int>.Shared.Rent(slots), ArrayPool<byte>.Shared.Rent(slots));
        }

        int CountsIn(int cycle) => parts.Sum(part => part.HasBegunBy(cycle) ? plans[part.Sex].Routing.Counts : 0);
        var length = Math.Clamp(Math.Min(SlotCyclesInAStretch / slots, CountsInAStretch / (1 + CountsIn(simulation.Cycles))), 1, simulation.Cycles - Cycle);
        Tick[] ticks = [.. Enumerable.Range(Cycle + 1, length).Select(cycle => new Tick(cycle, new int[CountsIn(cycle)]))];
        var slot = 0;
        foreach (var part in parts)
        {
            Advance(part, plans[part.Sex], slot, ticks);
            slot += part.Slots;
        }

        Array.ForEach(ticks, ready.Enqueue);
    }

    private void Advance(CohortPart part, Plan plan, int slot, Tick[] ticks)
    {
        var (routing, keys) = (plan.Routing, simulation.KeysOf(plan.Routing.Cycle));
        foreach (var segment in part.Segments)
        {
            var (group, firstCycle) = (segment.Group, Math.Max(segment.Group.Cycle, 1));
            var crowd = new Crowd(segment, plan, people.AsSpan(slot, segment.Slots), classes.AsSpan(slot, segment.Slots));
            slot += segment.Slots;
            foreach (var tick in ticks.AsSpan(Math.Clamp(firstCycle - ticks[0].Cycle, 0, ticks.Length)))
            {
                var counts = tick.Counts.AsSpan(tick.Filled);
                if (tick.Cycle == firstCycle)
                {
                    tick.Arrivals += Make(crowd, counts[routing.EntryCounts(group.Cycle)..]);
                }

                kernel.Pass(crowd, simulation.Odds.RowOf(part.Sex, part.Cohort, tick.Cycle), new Lottery(0, group, tick.Cycle), keys, counts[..routing.Cycle.Counts]);
            }
        }

        foreach (var tick in ticks.Where(tick => part.HasBegunBy(tick.Cycle)))
        {
            tick.Deaths += Close(routing.Cycle, plan.Groups, tick.Counts.AsSpan(tick.Filled));
            tick.Filled += routing.Counts;
        }
    }

    /// <returns>How many enter alive.</returns>
    private long Make(Crowd crowd, Span<int> counts)
    {
        var (arrival, route, groups) = (crowd.Segment.Arrival, crowd.Segment.Arrival.Row.Route, crowd.Plan.Groups);
        var moment = new Lottery(0, arrival.Group, arrival.Group.Cycle);
        kernel.Make(crowd, moment, simulation.TraitKeys, simulation.Odds.FirstClasses[arrival.Sex]);
        var made = counts.Slice(route.Counts, groups);
        if (groups == 1)
        {
            made[0] += crowd.Segment.People;
        }
        else
        {
            foreach (var person in crowd.People[..crowd.Segment.People])
            {
                made[person & (groups - 1)]++;
            }
        }

        var deadBefore = route.Deaths(counts);
        kernel.Pass(crowd, arrival.Row, moment, simulation.KeysOf(route), counts[..route.Counts]);
        return crowd.Segment.People - (Close(route, groups, counts) - deadBefore);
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
