using System.Runtime.CompilerServices;
using PdSim.Engine.Formulas;
using PdSim.Engine.Markov.Compiling;
using PdSim.Engine.Pricing;
using PdSim.Modeling.Parts;

namespace PdSim.Engine.Markov;

/// <summary>
/// Prices one sex's flows into an outcome: a cohort at a time for a run, and a person at a time for histories.
/// </summary>
internal sealed class RewardAccumulator
{
    private readonly BoundMarkovModel bound;
    private readonly int sex;
    private readonly CompiledModel compiled;
    private readonly Outcome outcome;
    private readonly bool isOneRow;
    private readonly Columns columns;
    private readonly int kinds;
    private readonly int lanes;
    private readonly int costCategories;
    private readonly double[] first;
    private readonly double[] last;
    private readonly double[] ended;
    private readonly (Discounts Costs, Discounts Qalys)[] discounts;
    private Discounts costs;
    private Discounts qalys;
    private int firstStratum;

    /// <param name="schedule">It holds at least the nodes that are priced.</param>
    /// <param name="outcome">If it has only one row, that takes every cycle and stratum.</param>
    public RewardAccumulator(BoundMarkovModel bound, int sex, EvaluationSchedule schedule, Outcome outcome)
    {
        this.bound = bound;
        this.sex = sex;
        compiled = bound.BySex[sex];
        this.outcome = outcome;
        isOneRow = outcome.Cycles == 0;
        columns = bound.Model.Columns;
        kinds = compiled.Kinds;
        lanes = compiled.Kinds >> bound.Strata.Traits.Count;
        costCategories = bound.Model.Categories.Count(category => category.IsCost);
        first = new double[compiled.States.Length * kinds];
        last = new double[compiled.States.Length * kinds];
        ended = new double[compiled.States.Length * kinds];
        discounts = Discounts.ByCycle(bound.Settings, bound.Model.Time.DiscountAt);
        Frame = bound.NewFrame(schedule);
    }

    /// <summary>The values of the cohort and cycle at hand.</summary>
    public EvaluationFrame Frame { get; }

    /// <summary>Starts a cycle. The first sex's accumulator also takes the amounts that belong to nobody.</summary>
    public void Begin(int cycle)
    {
        Frame.MoveTo(cycle);
        (costs, qalys) = discounts[cycle];
        foreach (var amount in cycle > 0 && sex == 0 ? compiled.Overall : [])
        {
            var value = Frame.At(amount.Node, 0);
            Earn(
                RowAt(outcome.Strata - 1),
                amount.Index,
                double.IsNaN(value)
                    ? throw new CohortFault(Frame, 0, compiled.Sex, null, knowsAge: false).Explain(amount.Node)
                    : value,
                0,
                0
            );
        }
    }

    public void TurnTo(int cohort)
    {
        Frame.MoveTo(Frame.Cycle, bound.Cohorts.AgeOf(cohort, Frame.Cycle), cohort);
        firstStratum = bound.Strata.IndexOf(
            sex,
            Stratification.BandOf(Frame.Age, bound.Strata.AgeCuts),
            bound.Cohorts[cohort].EntryBand
        );
    }

    public InputException Fault(int node, int profile, PersonState state) =>
        new CohortFault(Frame, profile, compiled.Sex, state, bound.Cohorts.KnowsAge).Explain(node);

    /// <param name="people">By state and kind.</param>
    public void CountBaseline(double[] people)
    {
        for (var lane = 0; lane < kinds; lane += lanes)
        {
            for (var state = 0; state < compiled.States.Length; state++)
            {
                CountHeads(
                    RowOf(lane, compiled.States[state].State),
                    compiled.States[state],
                    Slice<AnyLanes>(people, state, lane),
                    lane
                );
            }
        }
    }

    /// <summary>Takes the people whose first cycle this is, by state and kind.</summary>
    public void Enter(double[]? baseline, double[]? entrants)
    {
        PriceEntry(baseline, areEntrants: false);
        PriceEntry(entrants, areEntrants: true);
    }

    private void PriceEntry(double[]? people, bool areEntrants)
    {
        for (var lane = 0; lane < kinds && people is not null; lane += lanes)
        {
            for (var state = 0; state < compiled.States.Length; state++)
            {
                var row = RowOf(lane, compiled.States[state].State);
                var entering = Slice<AnyLanes>(people, state, lane);
                row[columns.Entrants] += areEntrants ? ProfileMath.Sum(entering) : 0;
                foreach (var amount in compiled.States[state].PerEntry)
                {
                    Earn(row, amount.Index, 0, 0, Worth(amount.Node, entering, lane, compiled.States[state].State));
                }
            }
        }
    }

    public void Price(CohortFlows flows)
    {
        if (kinds == 1)
        {
            Price<OneLane>(flows);
        }
        else
        {
            Price<AnyLanes>(flows);
        }
    }

    private void Price<T>(CohortFlows flows)
        where T : struct
    {
        ShareOutTime<T>(flows);
        for (var lane = 0; lane < LaneCount.Of<T>(kinds); lane += LaneCount.Of<T>(lanes))
        {
            PriceMoves<T>(flows.Moved, lane);
            for (var state = 0; state < compiled.States.Length; state++)
            {
                PriceState<T>(state, flows.Started, lane);
            }
        }
    }

    /// <summary>Splits everyone's cycle between their first and last states.</summary>
    private void ShareOutTime<T>(CohortFlows flows)
        where T : struct
    {
        var kinds = LaneCount.Of<T>(this.kinds);
        var usual = bound.Clock.WeightIn(Frame.Cycle);
        var terminals = compiled.Cycle.Terminals;
        var people = flows.Ended;
        var tracksFirst = terminals is [{ First: >= 0 }, ..];
        last.AsSpan().Clear();
        ended.AsSpan().Clear();
        for (var i = 0; i < first.Length; i++)
        {
            first[i] = tracksFirst ? 0 : usual * flows.Started[i];
        }

        for (var index = 0; index < terminals.Length; index++)
        {
            var terminal = terminals[index];
            for (var kind = 0; kind < kinds; kind++)
            {
                if (people[(index * kinds) + kind] is not (var count and > 0))
                {
                    continue;
                }

                var weight = terminal.Weight < 0 ? usual : Frame.At(terminal.Weight, kind);
                if (tracksFirst)
                {
                    first[(terminal.First * kinds) + kind] += double.IsNaN(weight)
                        ? throw Fault(terminal.Weight, kind, StateLeftWith(terminal.Weight))
                        : weight * count;
                }

                last[(terminal.Last * kinds) + kind] += (1 - weight) * count;
                ended[(terminal.Last * kinds) + kind] += count;
            }
        }
    }

    private PersonState StateLeftWith(int weight) =>
        Array.Find(compiled.Cycle.Edges, edge => edge.Weight == weight)!.Leaves;

    private void PriceMoves<T>(double[] moved, int lane)
        where T : struct
    {
        var edges = compiled.Cycle.Edges;
        for (var index = 0; index < edges.Length; index++)
        {
            var people = Slice<T>(moved, index, lane);
            if (ProfileMath.Sum(people) is var count and > 0)
            {
                var edge = edges[index];
                var row = RowOf(lane, edge.Leaves);
                row[columns.OfMove(edge.Move)] += count;
                row[columns.Deaths] += edge.Kills ? count : 0;
                foreach (var amount in edge.Amounts)
                {
                    Earn(row, amount.Index, 0, Worth(amount.Node, people, lane, edge.Leaves), 0);
                }
            }
        }
    }

    private void PriceState<T>(int index, double[] byState, int lane)
        where T : struct
    {
        var started = Slice<T>(byState, index, lane);
        var rewards = compiled.States[index];
        var length = bound.Clock.CycleLength;
        var state = rewards.State;
        var row = RowOf(lane, state);
        if (ProfileMath.Sum(started) is var count and > 0)
        {
            row[columns.PersonCycles] += state.IsDead ? 0 : count;
            foreach (var amount in rewards.PerCycle)
            {
                Earn(row, amount.Index, Worth(amount.Node, started, lane, state), 0, 0);
            }
        }

        ReadOnlySpan<double> early = Slice<T>(first, index, lane);
        ReadOnlySpan<double> late = Slice<T>(last, index, lane);
        if (ProfileMath.Sum(early) + ProfileMath.Sum(late) is var cycles and > 0)
        {
            foreach (var column in rewards.YearColumns)
            {
                row[column] += length * cycles;
            }

            foreach (var group in rewards.Groups)
            {
                row[columns.YearsInGroup(group.Index)] +=
                    length * (Worth(group.Node, early, lane, state) + Worth(group.Node, late, lane, state));
            }

            foreach (var amount in rewards.PerYear)
            {
                Earn(
                    row,
                    amount.Index,
                    length * Worth(amount.Node, early, lane, state),
                    length * Worth(amount.Node, late, lane, state),
                    0
                );
            }
        }

        CountHeads(row, rewards, Slice<T>(ended, index, lane), lane);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountHeads(Span<double> row, StateRewards rewards, ReadOnlySpan<double> people, int lane)
    {
        if (ProfileMath.Sum(people) is var count and > 0)
        {
            foreach (var column in rewards.HeadColumns)
            {
                row[column] += count;
            }

            foreach (var group in rewards.Groups)
            {
                row[columns.GroupHeadCount(group.Index)] += Worth(group.Node, people, lane, rewards.State);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Earn(Span<double> row, int category, double early, double late, double onEntry)
    {
        ref var discounts = ref category < costCategories ? ref costs : ref qalys;
        row[category] += (early * discounts.Early) + (late * discounts.Late) + (onEntry * discounts.OnEntry);
        row[columns.Undiscounted(category)] += early + late + onEntry;
    }

    /// <summary>People times a node's value. A fault in it counts only where there are people.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Worth(int node, ReadOnlySpan<double> people, int lane, PersonState state) =>
        people.Length == 1 && people[0] * Frame.At(node, lane) is var worth && !double.IsNaN(worth)
            ? worth
            : WorthByLane(node, people, lane, state);

    private double WorthByLane(int node, ReadOnlySpan<double> people, int lane, PersonState state)
    {
        var values = Frame[node];
        if (values is [var same] && !double.IsNaN(same))
        {
            return ProfileMath.Sum(people) * same;
        }

        var sum = 0.0;
        for (var i = 0; i < people.Length; i++)
        {
            if (people[i] > 0)
            {
                var value = values[(lane + i) & (values.Length - 1)];
                sum += double.IsNaN(value) ? throw Fault(node, lane + i, state) : people[i] * value;
            }
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> RowOf(int lane, PersonState state) =>
        RowAt(firstStratum + (lane == 0 && state.Origin == 0 ? 0 : ((state.Origin * kinds) + lane) / lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> RowAt(int stratum) => isOneRow ? outcome.Row(0, 0) : outcome.Row(stratum, Frame.Cycle);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> Slice<T>(double[] people, int index, int lane)
        where T : struct =>
        LaneCount.Of<T>(lanes) == 1
            ? new(ref people[(index * LaneCount.Of<T>(kinds)) + lane])
            : new(people, (index * kinds) + lane, lanes);
}
