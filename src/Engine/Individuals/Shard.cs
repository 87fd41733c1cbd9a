using System.Buffers;

namespace PdSim.Engine;

/// <summary>Some neighbours' columns: 7 bytes a person. Each runs on to the end of a block.</summary>
internal readonly ref struct Crowd(Segment segment, Span<int> courses, Span<ushort> profiles, Span<byte> classes)
{
    public Segment Segment { get; } = segment;

    public Span<int> Courses { get; } = courses;

    public Span<ushort> Profiles { get; } = profiles;

    /// <summary>For the vector kernel's sieve: a class of state in the low half, and a class of risk in the high half.</summary>
    public Span<byte> Classes { get; } = classes;
}

/// <summary>Draws people's traits and moves. The vector kernel and its scalar twin give the same counts, bit for bit.</summary>
internal interface IKernel
{
    /// <param name="thresholds">The prevalence: one, or one for each profile of the earlier traits.</param>
    void DrawTrait(Crowd crowd, Lottery lottery, ReadOnlySpan<ulong> thresholds, int bit);

    /// <summary>Takes everyone through a passage, counts their moves, and leaves them ready for the next cycle.</summary>
    /// <param name="moment">The lottery of any of the stages, but for its key.</param>
    /// <param name="keys">Each stage's key.</param>
    void Pass(Crowd crowd, OddsRow row, Lottery moment, ulong[] keys, int groups, Span<int> counts);
}

/// <summary>A block of people, who advance one cycle at a time. It can always be made again, so it is never stored or sent.</summary>
internal sealed class Shard : IDisposable
{
    private readonly Simulation simulation;
    private readonly int index;
    private readonly IKernel kernel;
    private readonly ulong[] traitKeys;
    private readonly Dictionary<Route, ulong[]> stageKeys = [];
    private int[] courses = [];
    private ushort[] profiles = [];
    private byte[] classes = [];
    private long alive;

    public Shard(Simulation simulation, int index, IKernel kernel)
    {
        (this.simulation, this.index, this.kernel) = (simulation, index, kernel);
        traitKeys = [.. simulation.Chain.Model.Traits.Select(trait => simulation.Luck.KeyFor(Purpose.OfTrait(trait.Name)))];
    }

    /// <summary>The last cycle finished.</summary>
    public int Cycle { get; private set; }

    /// <summary>The people alive as each finished cycle began, added up.</summary>
    public long PersonCycles { get; private set; }

    /// <summary>Runs the next cycle.</summary>
    /// <returns>The counts of each of its cohorts that has begun, as <see cref="Tally.CohortsIn"/> lists them.</returns>
    public int[] Advance()
    {
        ObjectDisposedException.ThrowIf(Cycle > 0 && courses.Length == 0, this);
        var segments = simulation.SegmentsOf(index);
        if (++Cycle == 1)
        {
            var slots = Math.Max(1, segments.Sum(segment => segment.Slots));
            (courses, profiles, classes) = (ArrayPool<int>.Shared.Rent(slots), ArrayPool<ushort>.Shared.Rent(slots), ArrayPool<byte>.Shared.Rent(slots));
        }

        var plans = simulation.Chain.Plans;
        var counts = new int[Tally.CohortsIn(segments, Cycle).Sum(cohort => plans[cohort.Sex].Routing.Counts)];
        var (slot, start, end, previous) = (0, 0, 0, (Arrival?)null);
        foreach (var segment in segments)
        {
            var (arrival, plan) = (segment.Arrival, plans[segment.Arrival.Sex]);
            var crowd = new Crowd(segment, courses.AsSpan(slot, segment.Slots), profiles.AsSpan(slot, segment.Slots), classes.AsSpan(slot, segment.Slots));
            slot += segment.Slots;
            if (arrival.Group.Cycle > Cycle)
            {
                continue;
            }

            if (!Tally.ShareCohort(arrival, previous))
            {
                (start, end, previous) = (end, end + plan.Routing.Counts, arrival);
            }

            if (Math.Max(arrival.Group.Cycle, 1) == Cycle)
            {
                Make(crowd, plan, counts.AsSpan((start + plan.Routing.EntryCounts(arrival.Group.Cycle))..end));
                alive += segment.People;
            }

            Pass(crowd, simulation.Odds.RowOf(arrival.Sex, arrival.Cohort, Cycle), Cycle, plan.Groups, counts.AsSpan(start..end));
        }

        CountTheLiving(segments, counts);
        return counts;
    }

    public void Dispose()
    {
        if (courses.Length > 0)
        {
            ArrayPool<int>.Shared.Return(courses);
            ArrayPool<ushort>.Shared.Return(profiles);
            ArrayPool<byte>.Shared.Return(classes);
            (courses, profiles, classes) = ([], [], []);
        }
    }

    private void Make(Crowd crowd, Plan plan, Span<int> counts)
    {
        var (arrival, people) = (crowd.Segment.Arrival, crowd.Segment.People);
        var (entry, route) = (plan.EntryAt(arrival.Group.Cycle), arrival.Row.Route);
        crowd.Courses.Clear();
        crowd.Profiles.Clear();
        for (var trait = 0; trait < traitKeys.Length; trait++)
        {
            kernel.DrawTrait(crowd, new Lottery(traitKeys[trait], arrival.Group, arrival.Group.Cycle), arrival.Row.PrevalenceOf(entry, trait), entry.Schedule.BitOfTrait[trait]);
        }

        Sieve.Classify(crowd.Profiles[..people], simulation.Odds.RiskClasses[arrival.Sex], plan.Routing.FirstClass, crowd.Classes);
        var made = counts.Slice(route.Counts, plan.Groups);
        if (made.Length == 1)
        {
            made[0] += people;
        }
        else
        {
            foreach (var profile in crowd.Profiles[..people])
            {
                made[profile & (made.Length - 1)]++;
            }
        }

        Pass(crowd, arrival.Row, arrival.Group.Cycle, plan.Groups, counts);
    }

    private void Pass(Crowd crowd, OddsRow row, int cycle, int groups, Span<int> counts)
    {
        if (!stageKeys.TryGetValue(row.Route, out var keys))
        {
            stageKeys[row.Route] = keys = KeysOf(row.Route);
        }

        kernel.Pass(crowd, row, new Lottery(0, crowd.Segment.Arrival.Group, cycle), keys, groups, counts[..row.Route.Counts]);

        // The spare counts took those who stayed, which only the vector kernel looks at.
        counts[(row.Route.Counts - groups)..row.Route.Counts].Clear();
    }

    private ulong[] KeysOf(Route route) => Array.ConvertAll(route.Stages, stage => simulation.Luck.KeyFor(stage.Purpose));

    private void CountTheLiving(IReadOnlyList<Segment> segments, ReadOnlySpan<int> counts)
    {
        long Deaths(Route? route, int groups, ReadOnlySpan<int> own)
        {
            var deaths = 0L;
            foreach (var edge in route?.FatalEdges ?? [])
            {
                foreach (var count in own.Slice(edge * groups, groups))
                {
                    deaths += count;
                }
            }

            return deaths;
        }

        var inCycle = 0L;
        foreach (var cohort in Tally.CohortsIn(segments, Cycle))
        {
            var (routing, groups) = (simulation.Chain.Plans[cohort.Sex].Routing, simulation.Chain.Plans[cohort.Sex].Groups);
            alive -= Deaths(routing.Baseline, groups, counts[routing.EntryCounts(0)..]) + Deaths(routing.Entrants, groups, counts[routing.EntryCounts(1)..]);
            inCycle += Deaths(routing.Cycle, groups, counts);
            counts = counts[routing.Counts..];
        }

        PersonCycles += alive;
        alive -= inCycle;
    }
}
