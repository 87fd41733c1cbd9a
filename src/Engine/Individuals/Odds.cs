namespace PdSim.Engine;

/// <summary>One passage's probabilities for one cohort and cycle, as cumulative thresholds of 40 bits.</summary>
internal sealed class OddsRow(Route route, ulong[] thresholds)
{
    public Route Route => route;

    /// <summary>In the order of the route's menus; on entry, each trait's follow.</summary>
    public ulong[] Thresholds => thresholds;

    /// <summary>Each stage's <see cref="Sieve"/>, once every row is known.</summary>
    public byte[] Sieves { get; set; } = [];

    /// <summary>A trait's threshold on entry: one, or one for each profile.</summary>
    public ReadOnlySpan<ulong> PrevalenceOf(EntryPlan entry, int trait)
    {
        var offset = (int)route.RowLength;
        for (var earlier = 0; earlier < trait; earlier++)
        {
            offset += entry.Schedule.Lengths[entry.Prevalences[earlier]];
        }

        return thresholds.AsSpan(offset, entry.Schedule.Lengths[entry.Prevalences[trait]]);
    }
}

/// <summary>An entry group that has people.</summary>
/// <param name="Sex">The place of its sex among the model's.</param>
/// <param name="Expected">Its size in the model.</param>
internal sealed record Arrival(int Sex, int Cohort, EntryGroup Group, double Expected, OddsRow Row);

/// <summary>Every probability that individuals can meet in one chain. All its shards share them.</summary>
internal sealed class Odds(Chain chain)
{
    private readonly OddsRow?[]?[][] rows = Array.ConvertAll(chain.Plans, _ => new OddsRow?[]?[chain.Cohorts.Count]);
    private readonly List<OddsRow>[] distinct = Array.ConvertAll(chain.Plans, _ => new List<OddsRow>());
    private ulong[] scratch = [];
    private bool hasFault;

    public Chain Chain => chain;

    /// <summary>In order of entry cycle, sex and age.</summary>
    public List<Arrival> Arrivals { get; } = [];

    /// <summary>For each sex, the classes of a new person of each profile.</summary>
    public byte[][] FirstClasses { get; private set; } = [];

    /// <exception cref="InputException">Someone could meet a fault, whatever the luck of the sample.</exception>
    public static Odds Of(Chain chain, CancellationToken cancellation)
    {
        CheckMemory(chain);
        var odds = new Odds(chain);
        try
        {
            odds.Record(cancellation);
        }
        catch (InputException)
        {
            // Someone may meet another fault in an earlier cycle, and the first is the one to report.
            ExactSolver.Solve(chain, cancellation);
            throw;
        }

        // Only the exact solver can tell whether anyone meets a fault.
        if (odds.hasFault)
        {
            ExactSolver.Solve(chain, cancellation);
        }

        odds.MakeSieves();
        return odds;
    }

    public OddsRow RowOf(int sex, int cohort, int cycle) => rows[sex][cohort]![cycle - chain.Cohorts[cohort].FirstCycle]!;

    private void Record(CancellationToken cancellation)
    {
        var (admissions, frames) = (new Admissions(chain), Array.ConvertAll(chain.Plans, plan => chain.NewFrame(plan.Schedule)));
        for (var cycle = 0; cycle <= chain.Clock.Cycles; cycle++)
        {
            var (entering, ages) = (admissions.Count(cycle), chain.Cohorts.AgesAt(cycle));
            for (var i = 0; i < entering.Length; i++)
            {
                if (entering[i] > 0 && Math.DivRem(i, ages.Count) is var (sex, age))
                {
                    var group = new EntryGroup(chain.Plans[sex].Sex, cycle, ages.First + age);
                    RecordEntry(sex, chain.Cohorts.JoinedBy(cycle, age), group, entering[i], admissions.FrameOf(sex, cycle));
                }
            }

            for (var sex = 0; sex < frames.Length; sex++)
            {
                for (var cohort = 0; cohort < rows[sex].Length; cohort++)
                {
                    if (rows[sex][cohort] is not null)
                    {
                        cancellation.ThrowIfCancellationRequested();
                        RecordCycle(sex, cohort, cycle, frames[sex]);
                    }
                }
            }
        }
    }

    private void RecordEntry(int sex, int cohort, EntryGroup group, double people, Frame frame)
    {
        frame.MoveTo(group.Cycle, group.Age);
        rows[sex][cohort] ??= new OddsRow?[chain.Clock.Cycles + 1 - chain.Cohorts[cohort].FirstCycle];
        var (entry, route) = (chain.Plans[sex].EntryAt(group.Cycle), chain.Plans[sex].Routing.EntryAt(group.Cycle));
        var row = Fill(route, frame, entry.Prevalences.Length * entry.Schedule.Profiles);
        var next = (int)route.RowLength;
        foreach (var node in entry.Prevalences)
        {
            foreach (var prevalence in frame[node])
            {
                row[next++] = double.IsNaN(prevalence) ? 0 : Lottery.Threshold(prevalence);
            }
        }

        Arrivals.Add(new Arrival(sex, cohort, group, people, Keep(sex, route, row[..next], Arrivals is [.., var last] && last.Sex == sex ? last.Row : null)));
    }

    private void RecordCycle(int sex, int cohort, int cycle, Frame frame)
    {
        var (plan, own, elapsed) = (chain.Plans[sex], rows[sex][cohort]!, cycle - chain.Cohorts[cohort].FirstCycle);
        frame.MoveTo(cycle, chain.Cohorts.AgeOf(cohort, cycle));
        if (cycle == 0)
        {
            // Nobody moves at baseline, but groups are counted.
            hasFault |= HasFaultyGroup(plan, frame);
            return;
        }

        own[elapsed] = Keep(sex, plan.Routing.Cycle, Fill(plan.Routing.Cycle, frame, 0), elapsed > 0 ? own[elapsed - 1] : null);
    }

    private static bool HasFaultyGroup(Plan plan, Frame frame) => plan.States.Any(state => state.Groups.Any(group => Lanes.HasNaN(frame[group.Node])));

    private static void CheckMemory(Chain chain)
    {
        const string Advice = " as individuals; --method exact needs far less";
        chain.CheckMemory(plan => 16.0 * plan.Cycle.Stages.Length * plan.Cycle.Courses.Length, Advice);
        chain.CheckMemory(
            plan =>
            {
                var perCycle = (plan.Routing.Cycle.RowLength * sizeof(ulong)) + (plan.Cycle.Stages.Length * Sieve.Bytes) + ((double)plan.Routing.Counts * sizeof(int)) + 128;
                return chain.Cohorts.CohortCycles * perCycle;
            },
            Advice);
    }

    private void MakeSieves()
    {
        FirstClasses = [.. distinct.Select((own, sex) => Sieve.RankProfiles(own, chain.Plans[sex]))];
        foreach (var (sex, own) in distinct.Index())
        {
            own.ForEach(row => row.Sieves = Sieve.Make(row, FirstClasses[sex]));
        }
    }

    private OddsRow Keep(int sex, Route route, Span<ulong> thresholds, OddsRow? previous)
    {
        if (previous?.Route == route && thresholds.SequenceEqual(previous.Thresholds))
        {
            return previous;
        }

        distinct[sex].Add(new OddsRow(route, thresholds.ToArray()));
        return distinct[sex][^1];
    }

    private Span<ulong> Fill(Route route, Frame frame, int more)
    {
        hasFault |= frame.HasFault;
        var length = (int)route.RowLength + more;
        var row = (scratch.Length < length ? scratch = new ulong[length] : scratch).AsSpan(0, length);
        row.Fill(Lottery.Certain);
        foreach (var stage in route.Stages)
        {
            foreach (var place in stage.Menus)
            {
                Accumulate(place, frame, row.Slice(place.Offset, place.Profiles * place.Stride));
            }
        }

        return row;
    }

    private static void Accumulate(MenuPlace place, Frame frame, Span<ulong> thresholds)
    {
        var (chances, stride) = (place.Menu.Chances, place.Stride);
        var stays = frame[place.Menu.Stay];
        for (var profile = 0; profile < stays.Length; profile++)
        {
            var (sum, lastPossible, own) = (0.0, 0, profile * stride);
            for (var move = 0; move < chances.Length; move++)
            {
                // The exact solver will show that nobody meets a fault.
                var chance = double.IsNaN(stays[profile]) ? 0 : frame.At(chances[move], profile);
                lastPossible = chance > 0 ? move : lastPossible;
                thresholds[own + move] = Lottery.Threshold(sum += chance);
            }

            // Rounding must leave nobody behind where nobody may stay.
            if (stays[profile] == 0)
            {
                thresholds[(own + lastPossible)..(own + stride)].Fill(Lottery.Certain);
            }
        }
    }
}
