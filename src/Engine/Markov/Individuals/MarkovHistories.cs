using PdSim.Engine.Formulas;
using PdSim.Engine.Markov.Compiling;
using PdSim.Engine.Pricing;
using PdSim.Engine.Randomness;

namespace PdSim.Engine.Markov.Individuals;

/// <summary>One cycle of one simulated life.</summary>
/// <param name="Person">Their place among everyone simulated, from 1.</param>
/// <param name="Traits">A bit for each trait, in the model's order.</param>
/// <param name="Row">What they earned and did, as a row of an outcome.</param>
internal sealed record HistoryRow(
    long Person,
    EntryGroup Group,
    int Traits,
    int Cycle,
    double Age,
    PersonState First,
    PersonState Last,
    Outcome Row
);

/// <summary>Follows the very people that a simulation counts, one at a time, with the scalar kernel.</summary>
internal sealed class MarkovHistories(MarkovSimulation simulation)
{
    private const int NumbersInABatch = 1 << 21;

    private readonly BoundMarkovModel bound = simulation.Bound;
    private readonly EvaluationFrame[] frames = Array.ConvertAll(simulation.Bound.BySex, compiled =>
        simulation.Bound.NewFrame(compiled.Schedule)
    );
    private readonly Dictionary<int, TerminalNode>[] terminals = Array.ConvertAll(simulation.Bound.BySex, compiled =>
        compiled.Cycle.Terminals.ToDictionary(terminal => terminal.PathState)
    );

    /// <summary>Each person's cycles in turn. The dead have a cycle only if they enter dead in it or earn something.</summary>
    public IEnumerable<HistoryRow> All()
    {
        var before = 0L;
        foreach (var (arrival, size) in simulation.MoveThresholds.Arrivals.Zip(simulation.Sizes))
        {
            // A batch goes cycle by cycle, since its people share each cycle's values.
            var batch = Math.Max(1, NumbersInABatch / (bound.Model.Columns.Count * simulation.Cycles));
            for (var first = 0; first < size; first += batch)
            {
                foreach (
                    var cycle in Live(arrival, first, Math.Min(batch, size - first), before).SelectMany(life => life)
                )
                {
                    yield return cycle;
                }
            }

            before += size;
        }
    }

    /// <summary>The amounts of one cycle that belong to nobody.</summary>
    public Outcome Overall(int cycle)
    {
        var row = NewRow();
        frames[0].MoveTo(cycle);
        Earn(row, frames[0], 0, bound.BySex[0].Overall, 1, discounts => discounts.Early);
        return row;
    }

    private List<HistoryRow>[] Live(Arrival arrival, int first, int count, long before)
    {
        var compiled = bound.BySex[arrival.Sex];
        var frame = frames[arrival.Sex];
        var group = arrival.Group;
        var people = Enumerable.Range(first, count).Select(person => Enter(compiled, arrival, person)).ToArray();
        var lives = Array.ConvertAll(people, _ => new List<HistoryRow>());
        for (var cycle = Math.Max(group.Cycle, 1); cycle <= simulation.Cycles; cycle++)
        {
            frame.MoveTo(cycle, bound.Cohorts.AgeOf(arrival.Cohort, cycle));
            var age = bound.Clock.After(group.Age, bound.Clock.Elapsed(cycle) - bound.Clock.Elapsed(group.Cycle));
            var moveThresholds = simulation.MoveThresholds.RowOf(arrival.Sex, arrival.Cohort, cycle);
            var streams = Streams(moveThresholds, group, cycle);
            for (var i = 0; i < count; i++)
            {
                var (state, profile) = people[i];
                var start = compiled.States[state];
                var isNew = cycle == Math.Max(group.Cycle, 1);
                if (isNew || !start.State.IsDead || start.PerYear.Length + start.PerCycle.Length > 0)
                {
                    var (pathState, edges) = Pass(
                        moveThresholds,
                        streams,
                        first + i,
                        compiled.Cycle.Starts[state],
                        profile
                    );
                    var terminal = terminals[arrival.Sex][pathState];
                    var row = Price(frame, profile, start, edges, terminal, compiled.States[terminal.Last], isNew);
                    row.Row(0, 0)[bound.Model.Columns.Entrants] = isNew && group.Cycle > 0 ? 1 : 0;
                    var traits = compiled
                        .Schedule.BitOfTrait.Select((bit, trait) => ((profile >> bit) & 1) << trait)
                        .Sum();
                    lives[i]
                        .Add(
                            new HistoryRow(
                                before + first + i + 1,
                                group,
                                traits,
                                cycle,
                                age,
                                start.State,
                                compiled.States[terminal.Last].State,
                                row
                            )
                        );
                    people[i].State = terminal.Last;
                }
            }
        }

        return lives;
    }

    private (int State, int Profile) Enter(CompiledModel compiled, Arrival arrival, int person)
    {
        var entry = compiled.EntryAt(arrival.Group.Cycle);
        var group = arrival.Group;
        var profile = ScalarKernel.DrawProfile(
            compiled,
            arrival,
            new RandomStream(0, group, group.Cycle),
            simulation.TraitKeys,
            person
        );
        var (pathState, _) = Pass(arrival.Row, Streams(arrival.Row, group, group.Cycle), person, 0, profile);
        return (Array.Find(entry.CycleGraph.Terminals, terminal => terminal.PathState == pathState)!.Last, profile);
    }

    private RandomStream[] Streams(ThresholdRow row, EntryGroup group, int cycle) =>
        Array.ConvertAll(simulation.KeysOf(row.Layout), key => new RandomStream(key, group, cycle));

    private static (int Course, List<MoveEdge> Edges) Pass(
        ThresholdRow row,
        RandomStream[] streams,
        int person,
        int pathState,
        int profile
    )
    {
        var edges = new List<MoveEdge>();
        for (var step = 0; step < streams.Length; step++)
        {
            if (ScalarKernel.Choose(row, step, streams[step], person, pathState, profile) is { } edge)
            {
                edges.Add(row.Layout.CycleGraph.Edges[edge]);
                pathState = edges[^1].To;
            }
        }

        return (pathState, edges);
    }

    private Outcome Price(
        EvaluationFrame frame,
        int profile,
        StateRewards first,
        List<MoveEdge> edges,
        TerminalNode terminal,
        StateRewards last,
        bool isNew
    )
    {
        var outcome = NewRow();
        var columns = bound.Model.Columns;
        var length = bound.Clock.CycleLength;
        var weight = terminal.Weight < 0 ? bound.Clock.WeightIn(frame.Cycle) : frame.At(terminal.Weight, profile);
        Earn(outcome, frame, profile, first.PerEntry, isNew ? 1 : 0, discounts => discounts.OnEntry);
        Earn(outcome, frame, profile, first.PerCycle, 1, discounts => discounts.Early);
        Earn(outcome, frame, profile, first.PerYear, length * weight, discounts => discounts.Early);
        Earn(outcome, frame, profile, last.PerYear, length * (1 - weight), discounts => discounts.Late);
        var row = outcome.Row(0, 0);
        foreach (var edge in edges)
        {
            Earn(outcome, frame, profile, edge.Amounts, 1, discounts => discounts.Late);
            row[columns.OfMove(edge.Move)] = 1;
            row[columns.Deaths] = edge.Kills ? 1 : 0;
        }

        foreach (
            var (rewards, years) in (ReadOnlySpan<(StateRewards, double)>)
                [(first, length * weight), (last, length * (1 - weight))]
        )
        {
            foreach (var column in rewards.YearColumns)
            {
                row[column] += years;
            }

            foreach (var group in years > 0 ? rewards.Groups : [])
            {
                row[columns.YearsInGroup(group.Index)] += years * frame.At(group.Node, profile);
            }
        }

        row[columns.PersonCycles] = first.State.IsDead ? 0 : 1;
        row[columns.Alive] = last.State.IsDead ? 0 : 1;
        foreach (var group in last.Groups)
        {
            row[columns.GroupHeadCount(group.Index)] = frame.At(group.Node, profile);
        }

        return outcome;
    }

    private void Earn(
        Outcome outcome,
        EvaluationFrame frame,
        int profile,
        RewardNode[] amounts,
        double times,
        Func<Discounts, double> factor
    )
    {
        foreach (var amount in times > 0 ? amounts : [])
        {
            var value = times * frame.At(amount.Node, profile);
            outcome.Row(0, 0)[amount.Index] +=
                value * factor(Discounts.Of(bound, frame.Cycle, bound.Model.Categories[amount.Index].IsCost));
            outcome.Row(0, 0)[bound.Model.Columns.Undiscounted(amount.Index)] += value;
        }
    }

    private Outcome NewRow() => new(1, 0, bound.Model.Columns.Count, new double[bound.Model.Columns.Count], []);
}
