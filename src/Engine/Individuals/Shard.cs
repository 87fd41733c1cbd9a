using System.Buffers;

namespace PdSim.Engine;

/// <summary>A block of people, who advance one cycle at a time. It can always be made again, so it is never stored or sent.</summary>
internal sealed class Shard(Simulation simulation, int index, IKernel kernel) : IDisposable
{
    private readonly CohortPart[] parts = simulation.PartsOf(index);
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
        if (++Cycle == 1)
        {
            var slots = Math.Max(1, parts.Sum(part => part.Segments.Sum(segment => segment.Slots)));
            (people, classes) = (ArrayPool<int>.Shared.Rent(slots), ArrayPool<byte>.Shared.Rent(slots));
        }

        var plans = simulation.Chain.Plans;
        var counts = new int[parts.Sum(part => part.HasBegunBy(Cycle) ? plans[part.Sex].Routing.Counts : 0)];
        var rest = counts.AsSpan();
        var (slot, deaths) = (0, 0L);
        foreach (var part in parts)
        {
            var plan = plans[part.Sex];
            if (part.HasBegunBy(Cycle))
            {
                deaths += Advance(part, plan, slot, rest[..plan.Routing.Counts]);
                rest = rest[plan.Routing.Counts..];
            }

            foreach (var segment in part.Segments)
            {
                slot += segment.Slots;
            }
        }

        PersonCycles += alive;
        alive -= deaths;
        return counts;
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

    /// <returns>The deaths.</returns>
    private long Advance(CohortPart part, Plan plan, int slot, Span<int> counts)
    {
        var row = simulation.Odds.RowOf(part.Sex, part.Cohort, Cycle);
        var keys = simulation.KeysOf(row.Route);
        foreach (var segment in part.Segments)
        {
            var group = segment.Arrival.Group;
            if (group.Cycle > Cycle)
            {
                break;
            }

            var crowd = new Crowd(segment, plan, people.AsSpan(slot, segment.Slots), classes.AsSpan(slot, segment.Slots));
            slot += segment.Slots;
            if (Math.Max(group.Cycle, 1) == Cycle)
            {
                Make(crowd, counts[plan.Routing.EntryCounts(group.Cycle)..]);
            }

            kernel.Pass(crowd, row, new Lottery(0, group, Cycle), keys, counts[..row.Route.Counts]);
        }

        return Close(row.Route, plan.Groups, counts);
    }

    private void Make(Crowd crowd, Span<int> counts)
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
        alive += crowd.Segment.People - (Close(route, groups, counts) - deadBefore);
    }
}
