using PdSim.Engine.Formulas;
using PdSim.Engine.Markov.Compiling;
using PdSim.Engine.Markov.Exact;
using PdSim.Engine.Markov.Kernel.Sieving;
using PdSim.Engine.Randomness;

namespace PdSim.Engine.Markov.Individuals;

/// <summary>An entry group that has people.</summary>
/// <param name="Sex">The place of its sex among the model's.</param>
/// <param name="Expected">Its size in the model.</param>
internal sealed record Arrival(int Sex, int Cohort, EntryGroup Group, double Expected, ThresholdRow Row);

/// <summary>Every probability that individuals can meet in one bound model. All its shards share them.</summary>
internal sealed class MoveThresholds(BoundMarkovModel bound)
{
    private const int RowsRanked = 64;
    private const string Advice = " as individuals; --method exact needs far less";

    private readonly ThresholdRow?[]?[][] rows = Array.ConvertAll(bound.BySex, _ =>
        new ThresholdRow?[]?[bound.Cohorts.Count]
    );
    private readonly List<ThresholdRow>[] distinct = Array.ConvertAll(bound.BySex, _ => new List<ThresholdRow>());
    private readonly Dictionary<(int Sex, double Age), ThresholdRow> lastEntries = [];
    private double entryBytes;
    private ulong[] scratch = [];
    private bool hasFault;

    public BoundMarkovModel Bound => bound;

    /// <summary>In order of entry cycle, sex and age.</summary>
    public List<Arrival> Arrivals { get; } = [];

    /// <summary>One for each sex.</summary>
    public IKernel[] Kernels { get; private set; } = [];

    /// <param name="kernel">
    /// Which of <see cref="Engine.Markov.Kernel.Kernels.For"/> to use, or else the last. Only tests and benchmarks want
    /// any but the first.
    /// </param>
    /// <exception cref="InputException">Someone could meet a fault, whichever people are sampled.</exception>
    public static MoveThresholds Of(BoundMarkovModel bound, CancellationToken cancellation, int kernel = 0)
    {
        // The routes are large too, so there must be room for them before they are laid.
        bound.CheckMemory(compiled => 16.0 * compiled.Cycle.Steps.Length * compiled.Cycle.PathStates.Length, Advice);
        var moveThresholds = new MoveThresholds(bound);
        moveThresholds.CheckMemory();
        ExactSolver.ReportingFirstFault(bound, () => moveThresholds.Record(cancellation), cancellation);

        // Only the exact solver can tell whether anyone meets a fault.
        if (moveThresholds.hasFault)
        {
            ExactSolver.Solve(bound, cancellation);
        }

        moveThresholds.Kernels =
        [
            .. bound.BySex.Select(
                (compiled, sex) =>
                    Engine
                        .Markov.Kernel.Kernels.For(
                            compiled,
                            moveThresholds.RiskRanks(sex),
                            moveThresholds.distinct[sex].Count
                        )
                        .Take(kernel + 1)
                        .Last()
            ),
        ];
        return moveThresholds;
    }

    public ThresholdRow RowOf(int sex, int cohort, int cycle) =>
        rows[sex][cohort]![cycle - bound.Cohorts[cohort].FirstCycle]!;

    /// <summary>
    /// Each profile's place among all, by how often it moves. Kernels class people by it, so it affects only speed.
    /// </summary>
    private int[] RiskRanks(int sex)
    {
        var own = distinct[sex];
        var risks = new ulong[bound.BySex[sex].Profiles];
        for (var index = 0; index < own.Count && risks.Length > 1; index += 1 + (own.Count / RowsRanked))
        {
            foreach (var step in own[index].Layout.Steps)
            {
                foreach (var place in step.MoveSets)
                {
                    for (var profile = 0; profile < place.Profiles && place.Profiles > 1; profile++)
                    {
                        risks[profile] += own[index].AnyMove(place, profile) >> 16;
                    }
                }
            }
        }

        int[] ranked = [.. Enumerable.Range(0, risks.Length)];
        int[] ranks = new int[risks.Length];
        Array.Sort(risks, ranked);
        for (var rank = 0; rank < ranks.Length; rank++)
        {
            ranks[ranked[rank]] = rank;
        }

        return ranks;
    }

    private void Record(CancellationToken cancellation)
    {
        var entryCounter = bound.NewEntryCounter();
        var frames = Array.ConvertAll(bound.BySex, compiled => bound.NewFrame(compiled.Schedule));
        for (var cycle = 0; cycle <= bound.Clock.Cycles; cycle++)
        {
            var entering = entryCounter.Count(cycle);
            var ages = bound.Cohorts.AgesAt(cycle);
            for (var i = 0; i < entering.Length; i++)
            {
                if (entering[i] > 0 && Math.DivRem(i, ages.Count) is var (sex, age))
                {
                    var group = new EntryGroup(bound.BySex[sex].Sex, cycle, ages.First + age);
                    RecordEntry(
                        sex,
                        bound.Cohorts.JoinedBy(cycle, age),
                        group,
                        entering[i],
                        entryCounter.FrameOf(sex, cycle)
                    );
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

    private void RecordEntry(int sex, int cohort, EntryGroup group, double people, EvaluationFrame frame)
    {
        frame.MoveTo(group.Cycle, group.Age);
        hasFault |= frame.HasFault;
        rows[sex][cohort] ??= new ThresholdRow?[bound.Clock.Cycles + 1 - bound.Cohorts[cohort].FirstCycle];
        var entry = bound.BySex[sex].EntryAt(group.Cycle);
        var layout = bound.BySex[sex].ModelLayout.EntryAt(group.Cycle);
        var row = Fill(layout, frame, entry.Prevalences.Length * entry.Schedule.Profiles);
        var next = (int)layout.RowLength;
        foreach (var node in entry.Prevalences)
        {
            foreach (var prevalence in frame[node])
            {
                row[next++] = double.IsNaN(prevalence) ? 0 : RandomStream.Threshold(prevalence);
            }
        }

        // A row is often that of the age before, or of the same age in the cycle before.
        var kept = Same(lastEntries.GetValueOrDefault((sex, group.Age)), layout, row[..next])
            ?? Same(Arrivals is [.., var last] ? last.Row : null, layout, row[..next]);
        if (kept is null)
        {
            entryBytes += next * sizeof(ulong);
            CheckMemory();
        }

        Arrivals.Add(
            new Arrival(
                sex,
                cohort,
                group,
                people,
                lastEntries[(sex, group.Age)] = kept ?? Keep(sex, layout, row[..next])
            )
        );
    }

    private void RecordCycle(int sex, int cohort, int cycle, EvaluationFrame frame)
    {
        var compiled = bound.BySex[sex];
        var own = rows[sex][cohort]!;
        var elapsed = cycle - bound.Cohorts[cohort].FirstCycle;
        frame.MoveTo(cycle, bound.Cohorts.AgeOf(cohort, cycle));
        if (cycle == 0)
        {
            // Nobody moves at baseline, but groups are counted.
            hasFault |= HasFaultyGroup(compiled, frame);
            return;
        }

        hasFault |= frame.HasFault;
        var row = Fill(compiled.ModelLayout.Cycle, frame, 0);
        own[elapsed] = Same(elapsed > 0 ? own[elapsed - 1] : null, compiled.ModelLayout.Cycle, row)
            ?? Keep(sex, compiled.ModelLayout.Cycle, row);
    }

    private static bool HasFaultyGroup(CompiledModel compiled, EvaluationFrame frame) =>
        compiled.States.Any(state => state.Groups.Any(group => ProfileMath.HasNaN(frame[group.Node])));

    private static ThresholdRow? Same(ThresholdRow? row, GraphLayout layout, Span<ulong> thresholds) =>
        row?.Layout == layout && thresholds.SequenceEqual(row.Thresholds) ? row : null;

    private void CheckMemory() =>
        bound.CheckMemory(
            compiled =>
            {
                var perCycle =
                    (compiled.ModelLayout.Cycle.RowLength * sizeof(ulong))
                    + (compiled.Cycle.Steps.Length * Sieve.Bytes)
                    + ((double)compiled.ModelLayout.Counts * sizeof(int))
                    + 128;
                return (bound.Cohorts.CohortCycles * perCycle) + (entryBytes / bound.BySex.Length);
            },
            Advice
        );

    private ThresholdRow Keep(int sex, GraphLayout layout, Span<ulong> thresholds)
    {
        distinct[sex].Add(new ThresholdRow(layout, thresholds.ToArray()));
        return distinct[sex][^1];
    }

    private Span<ulong> Fill(GraphLayout layout, EvaluationFrame frame, int more)
    {
        var length = (int)layout.RowLength + more;
        var row = (scratch.Length < length ? scratch = new ulong[length] : scratch).AsSpan(0, length);
        row.Fill(RandomStream.Certain);
        foreach (var step in layout.Steps)
        {
            foreach (var place in step.MoveSets)
            {
                Accumulate(place, frame, row.Slice(place.Offset, place.Profiles * place.Stride));
            }
        }

        return row;
    }

    private static void Accumulate(MoveSetSlot place, EvaluationFrame frame, Span<ulong> thresholds)
    {
        var chances = place.MoveSet.Chances;
        var stride = place.Stride;
        var stays = frame[place.MoveSet.Stay];
        if (chances is [var only] && frame[only] is var each && each.Length == stays.Length)
        {
            // The usual move set, in a tighter loop.
            for (var profile = 0; profile < stays.Length; profile++)
            {
                thresholds[profile * stride] =
                    stays[profile] == 0 ? RandomStream.Certain
                    : double.IsNaN(stays[profile]) ? 0
                    : RandomStream.Threshold(each[profile]);
            }

            return;
        }

        for (var profile = 0; profile < stays.Length; profile++)
        {
            var sum = 0.0;
            var lastPossible = 0;
            var own = profile * stride;
            for (var move = 0; move < chances.Length; move++)
            {
                // The exact solver will show that nobody meets a fault.
                var chance = double.IsNaN(stays[profile]) ? 0 : frame.At(chances[move], profile);
                lastPossible = chance > 0 ? move : lastPossible;
                thresholds[own + move] = RandomStream.Threshold(sum += chance);
            }

            // Rounding must leave nobody behind where nobody may stay.
            if (stays[profile] == 0)
            {
                thresholds[(own + lastPossible)..(own + stride)].Fill(RandomStream.Certain);
            }
        }
    }
}
