using PdSim.Engine.Randomness;

namespace PdSim.Engine.Markov.Individuals;

/// <summary>Follows the very people that a simulation counts, one at a time, with the scalar kernel.</summary>
internal sealed class MarkovHistories
{
    private const int NumbersInABatch = 1 << 21;

    private readonly MarkovSimulation simulation;
    private readonly BoundMarkovModel bound;
    private readonly Outcome priced;
    private readonly RewardAccumulator[] accumulators;
    private readonly CohortFlows[] flows;
    private readonly Dictionary<int, int>[] terminalOf;

    public MarkovHistories(MarkovSimulation simulation)
    {
        this.simulation = simulation;
        bound = simulation.Bound;
        priced = Outcome.OneRow(bound.Model.Columns);
        accumulators =
        [
            .. bound.BySex.Select((compiled, sex) => new RewardAccumulator(bound, sex, compiled.Pricing, priced)),
        ];
        flows = Array.ConvertAll(bound.BySex, compiled => new CohortFlows(compiled));
        terminalOf = Array.ConvertAll(bound.BySex, compiled =>
            compiled
                .Cycle.Terminals.Index()
                .ToDictionary(terminal => terminal.Item.PathState, terminal => terminal.Index)
        );
    }

    /// <summary>
    /// Each person's cycles in turn. The dead have a cycle only if they enter dead in it or earn something.
    /// </summary>
    public IEnumerable<HistoryRow> All()
    {
        var before = 0L;
        var batch = Math.Max(1, NumbersInABatch / (bound.Model.Columns.Count * simulation.Cycles));
        foreach (var (arrival, size) in simulation.MoveThresholds.Arrivals.Zip(simulation.Sizes))
        {
            for (var first = 0; first < size; first += batch)
            {
                var lives = Enumerable
                    .Range(first, Math.Min(batch, size - first))
                    .Select(index => Enter(arrival, index, before))
                    .ToList();
                Live(arrival, lives);
                foreach (var row in lives.SelectMany(life => life.Rows))
                {
                    yield return row;
                }
            }

            before += size;
        }

        for (var cycle = 1; cycle <= simulation.Cycles && bound.BySex[0].Overall.Length > 0; cycle++)
        {
            accumulators[0].Begin(cycle);
            yield return new HistoryRow(null, cycle, bound.Clock.Year(cycle), TakeRow());
        }
    }

    private static int Pass(ThresholdRow row, RandomStream[] streams, MarkovLife life, int pathState, Action<int> taken)
    {
        for (var step = 0; step < streams.Length; step++)
        {
            if (ScalarKernel.Choose(row, step, streams[step], life.Index, pathState, life.Profile) is { } edge)
            {
                taken(edge);
                pathState = row.Layout.CycleGraph.Edges[edge].To;
            }
        }

        return pathState;
    }

    private MarkovLife Enter(Arrival arrival, int index, long before)
    {
        var compiled = bound.BySex[arrival.Sex];
        var group = arrival.Group;
        var profile = ScalarKernel.DrawProfile(
            compiled,
            arrival,
            new RandomStream(0, group, group.Cycle),
            simulation.TraitKeys,
            index
        );
        var traits = compiled.Schedule.BitOfTrait.Select((bit, trait) => ((profile >> bit) & 1) << trait).Sum();
        var life = new MarkovLife(new HistoryPerson(before + index + 1, group.Sex, group.Age, traits), index, profile);
        var pathState = Pass(arrival.Row, Streams(arrival.Row, group, group.Cycle), life, 0, _ => { });
        life.State = Array
            .Find(compiled.EntryAt(group.Cycle).CycleGraph.Terminals, terminal => terminal.PathState == pathState)!
            .Last;
        return life;
    }

    // They go cycle by cycle, since they share each cycle's values.
    private void Live(Arrival arrival, List<MarkovLife> lives)
    {
        var states = bound.BySex[arrival.Sex].States;
        for (var cycle = Math.Max(arrival.Group.Cycle, 1); cycle <= simulation.Cycles; cycle++)
        {
            accumulators[arrival.Sex].Begin(cycle);
            accumulators[arrival.Sex].TurnTo(arrival.Cohort);

            // The amounts that belong to nobody have rows of their own.
            priced.Row(0, 0).Clear();
            var thresholds = simulation.MoveThresholds.RowOf(arrival.Sex, arrival.Cohort, cycle);
            var streams = Streams(thresholds, arrival.Group, cycle);
            foreach (var life in lives)
            {
                var start = states[life.State];
                if (life.Rows.Count == 0 || !start.State.IsDead || start.PerYear.Length + start.PerCycle.Length > 0)
                {
                    Advance(arrival, life, cycle, thresholds, streams);
                }
            }
        }
    }

    /// <summary>Takes one person through a cycle, and prices it as the flows of a cohort of one.</summary>
    private void Advance(Arrival arrival, MarkovLife life, int cycle, ThresholdRow thresholds, RandomStream[] streams)
    {
        var compiled = bound.BySex[arrival.Sex];
        var own = flows[arrival.Sex];
        var group = arrival.Group;
        int Lane(int index) => (index * compiled.Kinds) + (life.Profile % compiled.Kinds);

        var first = life.State;
        own.Clear();
        own.Started[Lane(first)] = 1;
        var pathState = Pass(thresholds, streams, life, compiled.Cycle.Starts[first], edge =>
            own.Moved[Lane(edge)] = 1
        );
        var terminal = terminalOf[arrival.Sex][pathState];
        own.Ended[Lane(terminal)] = 1;
        life.State = compiled.Cycle.Terminals[terminal].Last;

        if (life.Rows.Count == 0)
        {
            accumulators[arrival.Sex]
                .Enter(group.Cycle == 0 ? own.Started : null, group.Cycle > 0 ? own.Started : null);
        }

        accumulators[arrival.Sex].Price(own);
        life.Rows.Add(
            new HistoryRow(life.Person, cycle, bound.Clock.Year(cycle), TakeRow())
            {
                Age = bound.Clock.After(group.Age, bound.Clock.Elapsed(cycle) - bound.Clock.Elapsed(group.Cycle)),
                From = compiled.States[first].State.Members(bound.Model.States),
                To = compiled.States[life.State].State.Members(bound.Model.States),
            }
        );
    }

    private RandomStream[] Streams(ThresholdRow row, EntryGroup group, int cycle) =>
        Array.ConvertAll(simulation.KeysOf(row.Layout), key => new RandomStream(key, group, cycle));

    private Outcome TakeRow()
    {
        var row = Outcome.OneRow(bound.Model.Columns);
        priced.Row(0, 0).CopyTo(row.Row(0, 0));
        priced.Row(0, 0).Clear();
        return row;
    }

    /// <param name="Index">Their place in their entry group.</param>
    private sealed record MarkovLife(HistoryPerson Person, int Index, int Profile)
    {
        public int State { get; set; }

        public List<HistoryRow> Rows { get; } = [];
    }
}
