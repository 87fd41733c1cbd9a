namespace PdSim.Engine;

/// <summary>An entry group that has people.</summary>
/// <param name="Sex">The place of its sex among the model's.</param>
/// <param name="Expected">Its size in the model.</param>
internal sealed record Arrival(int Sex, int Cohort, EntryGroup Group, double Expected, OddsRow Row);

/// <summary>Every probability that individuals can meet in one chain. All its shards share them.</summary>
internal sealed class Odds(Chain chain)
{
    private const int RowsRanked = 64;
    private const string Advice = " as individuals; --method exact needs far less";

    private readonly OddsRow?[]?[][] rows = Array.ConvertAll(chain.Plans, _ => new OddsRow?[]?[chain.Cohorts.Count]);
    private readonly List<OddsRow>[] distinct = Array.ConvertAll(chain.Plans, _ => new List<OddsRow>());
    private readonly Dictionary<(int Sex, double Age), OddsRow> lastEntries = [];
    private double entryBytes;
    private ulong[] scratch = [];
    private bool hasFault;

    public Chain Chain => chain;

    /// <summary>In order of entry cycle, sex and age.</summary>
    public List<Arrival> Arrivals { get; } = [];

    /// <summary>One for each sex.</summary>
    public IKernel[] Kernels { get; private set; } = [];

    /// <param name="kernel">Which of <see cref="Engine.Kernels.For"/> to use, or else the last. Only tests and benchmarks want any but the first.</param>
    /// <exception cref="InputException">Someone could meet a fault, whatever the luck of the sample.</exception>
    public static Odds Of(Chain chain, CancellationToken cancellation, int kernel = 0)
    {
        // The routes are large too, so there must be room for them before they are laid.
        chain.CheckMemory(plan => 16.0 * plan.Cycle.Stages.Length * plan.Cycle.Courses.Length, Advice);
        var odds = new Odds(chain);
        odds.CheckMemory();
        ExactSolver.ReportingFirstFault(chain, () => odds.Record(cancellation), cancellation);

        // Only the exact solver can tell whether anyone meets a fault.
        if (odds.hasFault)
        {
            ExactSolver.Solve(chain, cancellation);
        }

        odds.Kernels = [.. chain.Plans.Select((plan, sex) => Engine.Kernels.For(plan, odds.RiskRanks(sex), odds.distinct[sex].Count).Take(kernel + 1).Last())];
        return odds;
    }

    public OddsRow RowOf(int sex, int cohort, int cycle) => rows[sex][cohort]![cycle - chain.Cohorts[cohort].FirstCycle]!;

    /// <summary>Each profile's place among all, by how often it moves. Kernels class people by it, so it affects only speed.</summary>
    private int[] RiskRanks(int sex)
    {
        var (own, risks) = (distinct[sex], new ulong[chain.Plans[sex].Profiles]);
        for (var index = 0; index < own.Count && risks.Length > 1; index += 1 + (own.Count / RowsRanked))
        {
            foreach (var stage in own[index].Route.Stages)
            {
                foreach (var place in stage.Menus)
                {
                    for (var profile = 0; profile < place.Profiles && place.Profiles > 1; profile++)
                    {
                        risks[profile] += own[index].AnyMove(place, profile) >> 16;
                    }
                }
            }
        }

        int[] ranked = [.. Enumerable.Range(0, risks.Length)], ranks = new int[risks.Length];
        Array.Sort(risks, ranked);
        for (var rank = 0; rank < ranks.Length; rank++)
        {
            ranks[ranked[rank]] = rank;
        }

        return ranks;
    }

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
        hasFault |= frame.HasFault;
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

        // A row is often that of the age before, or of the same age in the cycle before.
        var kept = Same(lastEntries.GetValueOrDefault((sex, group.Age)), route, row[..next]) ?? Same(Arrivals is [.., var last] ? last.Row : null, route, row[..next]);
        if (kept is null)
        {
            entryBytes += next * sizeof(ulong);
            CheckMemory();
        }

        Arrivals.Add(new Arrival(sex, cohort, group, people, lastEntries[(sex, group.Age)] = kept ?? Keep(sex, route, row[..next])));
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

        hasFault |= frame.HasFault;
        var row = Fill(plan.Routing.Cycle, frame, 0);
        own[elapsed] = Same(elapsed > 0 ? own[elapsed - 1] : null, plan.Routing.Cycle, row) ?? Keep(sex, plan.Routing.Cycle, row);
    }

    private static bool HasFaultyGroup(Plan plan, Frame frame) => plan.States.Any(state => state.Groups.Any(group => Lanes.HasNaN(frame[group.Node])));

    private static OddsRow? Same(OddsRow? row, Route route, Span<ulong> thresholds) => row?.Route == route && thresholds.SequenceEqual(row.Thresholds) ? row : null;

    private void CheckMemory() => chain.CheckMemory(
        plan =>
        {
            var perCycle = (plan.Routing.Cycle.RowLength * sizeof(ulong)) + (plan.Cycle.Stages.Length * Sieve.Bytes) + ((double)plan.Routing.Counts * sizeof(int)) + 128;
            return (chain.Cohorts.CohortCycles * perCycle) + (entryBytes / chain.Plans.Length);
        },
        Advice);

    private OddsRow Keep(int sex, Route route, Span<ulong> thresholds)
    {
        distinct[sex].Add(new OddsRow(route, thresholds.ToArray()));
        return distinct[sex][^1];
    }

    private Span<ulong> Fill(Route route, Frame frame, int more)
    {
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
        if (chances is [var only] && frame[only] is var each && each.Length == stays.Length)
        {
            // The usual menu, in a tighter loop.
            for (var profile = 0; profile < stays.Length; profile++)
            {
                thresholds[profile * stride] = stays[profile] == 0 ? Lottery.Certain : double.IsNaN(stays[profile]) ? 0 : Lottery.Threshold(each[profile]);
            }

            return;
        }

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
