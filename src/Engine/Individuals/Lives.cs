namespace PdSim.Engine;

/// <summary>One cycle of one simulated life.</summary>
/// <param name="Person">Their place among everyone simulated, from 1.</param>
/// <param name="Traits">A bit for each trait, in the model's order.</param>
/// <param name="Row">What they earned and did, as a row of an outcome.</param>
internal sealed record LifeCycle(long Person, EntryGroup Group, int Traits, int Cycle, double Age, PersonState First, PersonState Last, Outcome Row);

/// <summary>Follows the very people that a simulation counts, one at a time, with the scalar kernel.</summary>
internal sealed class Lives(Simulation simulation)
{
    private const int NumbersInABatch = 1 << 21;

    private readonly Chain chain = simulation.Chain;
    private readonly Frame[] frames = Array.ConvertAll(simulation.Chain.Plans, plan => simulation.Chain.NewFrame(plan.Schedule));
    private readonly Dictionary<int, Ending>[] endings = Array.ConvertAll(simulation.Chain.Plans, plan => plan.Cycle.Endings.ToDictionary(ending => ending.Course));

    /// <summary>Each person's cycles in turn. The dead have a cycle only if they enter dead in it or earn something.</summary>
    public IEnumerable<LifeCycle> All()
    {
        var before = 0L;
        foreach (var (arrival, size) in simulation.Odds.Arrivals.Zip(simulation.Sizes))
        {
            // A batch goes cycle by cycle, since its people share each cycle's values.
            var batch = Math.Max(1, NumbersInABatch / (chain.Model.Columns.Count * simulation.Cycles));
            for (var first = 0; first < size; first += batch)
            {
                foreach (var cycle in Live(arrival, first, Math.Min(batch, size - first), before).SelectMany(life => life))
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
        Earn(row, frames[0], 0, chain.Plans[0].Overall, 1, discounts => discounts.Early);
        return row;
    }

    private List<LifeCycle>[] Live(Arrival arrival, int first, int count, long before)
    {
        var (plan, frame, group) = (chain.Plans[arrival.Sex], frames[arrival.Sex], arrival.Group);
        var people = Enumerable.Range(first, count).Select(person => Enter(plan, arrival, person)).ToArray();
        var lives = Array.ConvertAll(people, _ => new List<LifeCycle>());
        for (var cycle = Math.Max(group.Cycle, 1); cycle <= simulation.Cycles; cycle++)
        {
            frame.MoveTo(cycle, chain.Cohorts.AgeOf(arrival.Cohort, cycle));
            var age = chain.Clock.After(group.Age, chain.Clock.Elapsed(cycle) - chain.Clock.Elapsed(group.Cycle));
            var odds = simulation.Odds.RowOf(arrival.Sex, arrival.Cohort, cycle);
            var lotteries = Lotteries(odds, group, cycle);
            for (var i = 0; i < count; i++)
            {
                var (state, profile) = people[i];
                var (start, isNew) = (plan.States[state], cycle == Math.Max(group.Cycle, 1));
                if (isNew || !start.State.IsDead || start.PerYear.Length + start.PerCycle.Length > 0)
                {
                    var (course, edges) = Pass(odds, lotteries, first + i, plan.Cycle.Starts[state], profile);
                    var ending = endings[arrival.Sex][course];
                    var row = Price(frame, profile, start, edges, ending, plan.States[ending.Last], isNew);
                    row.Row(0, 0)[chain.Model.Columns.Entrants] = isNew && group.Cycle > 0 ? 1 : 0;
                    var traits = plan.Schedule.BitOfTrait.Select((bit, trait) => ((profile >> bit) & 1) << trait).Sum();
                    lives[i].Add(new LifeCycle(before + first + i + 1, group, traits, cycle, age, start.State, plan.States[ending.Last].State, row));
                    people[i].State = ending.Last;
                }
            }
        }

        return lives;
    }

    private (int State, int Profile) Enter(Plan plan, Arrival arrival, int person)
    {
        var (entry, group) = (plan.EntryAt(arrival.Group.Cycle), arrival.Group);
        var profile = ScalarKernel.DrawProfile(plan, arrival, new Lottery(0, group, group.Cycle), simulation.TraitKeys, person);
        var (course, _) = Pass(arrival.Row, Lotteries(arrival.Row, group, group.Cycle), person, 0, profile);
        return (Array.Find(entry.Passage.Endings, ending => ending.Course == course)!.Last, profile);
    }

    private Lottery[] Lotteries(OddsRow row, EntryGroup group, int cycle) => Array.ConvertAll(simulation.KeysOf(row.Route), key => new Lottery(key, group, cycle));

    private static (int Course, List<Edge> Edges) Pass(OddsRow row, Lottery[] lotteries, int person, int course, int profile)
    {
        var edges = new List<Edge>();
        for (var stage = 0; stage < lotteries.Length; stage++)
        {
            if (ScalarKernel.Choose(row, stage, lotteries[stage], person, course, profile) is { } edge)
            {
                edges.Add(row.Route.Passage.Edges[edge]);
                course = edges[^1].To;
            }
        }

        return (course, edges);
    }

    private Outcome Price(Frame frame, int profile, Valuation first, List<Edge> edges, Ending ending, Valuation last, bool isNew)
    {
        var (outcome, columns, length) = (NewRow(), chain.Model.Columns, chain.Clock.CycleLength);
        var weight = ending.Weight < 0 ? chain.Clock.WeightIn(frame.Cycle) : frame.At(ending.Weight, profile);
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

        foreach (var (valuation, years) in (ReadOnlySpan<(Valuation, double)>)[(first, length * weight), (last, length * (1 - weight))])
        {
            foreach (var column in valuation.YearColumns)
            {
                row[column] += years;
            }

            foreach (var group in years > 0 ? valuation.Groups : [])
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

    private void Earn(Outcome outcome, Frame frame, int profile, Valued[] amounts, double times, Func<Discounts, double> factor)
    {
        foreach (var amount in times > 0 ? amounts : [])
        {
            var value = times * frame.At(amount.Node, profile);
            outcome.Row(0, 0)[amount.Index] += value * factor(Discounts.Of(chain, frame.Cycle, chain.Model.Categories[amount.Index].IsCost));
            outcome.Row(0, 0)[chain.Model.Columns.Undiscounted(amount.Index)] += value;
        }
    }

    private Outcome NewRow() => new(1, 0, chain.Model.Columns.Count, new double[chain.Model.Columns.Count], []);
}
