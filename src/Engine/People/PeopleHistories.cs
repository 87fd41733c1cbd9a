using PdSim.Engine.People.Compiling;
using PdSim.Engine.People.Vectors;
using PdSim.Engine.Randomness;
using PdSim.Modeling;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.People;

/// <summary>
/// Follows the very people that a simulation counts, with a column for every measure that each of them earns.
/// </summary>
internal sealed class PeopleHistories(BoundPeopleModel bound, RandomSource random, double scale) : ILifeObserver
{
    private const int NumbersInABlock = 1 << 21;
    private readonly CompiledPeople compiled = bound.CompiledForHistories;
    private readonly SortedDictionary<long, PersonLife> lives = [];
    private int entryCycle;

    private Model Model => bound.Model;

    /// <summary>Each person's cycles, or events, in turn. Then the amounts that belong to nobody.</summary>
    public IEnumerable<HistoryRow> All()
    {
        var plan = new BlockPlan(
            bound,
            random,
            scale,
            Math.Clamp(NumbersInABlock / (Model.Columns.Count * bound.Clock.Cycles), 1, 256)
        );
        using var runner = new BlockRunner(bound, compiled, plan, random, VectorWidth.Best, this);
        for (var block = 0; block < plan.Blocks.Count; block++)
        {
            lives.Clear();
            entryCycle = plan.Groups[plan.Blocks[block].FirstGroup].Cycle;
            runner.Run(block);
            foreach (var row in lives.Values.SelectMany(life => life.Rows))
            {
                yield return row;
            }
        }

        var pricing = new PeoplePricing(bound, scale);
        for (var cycle = 1; cycle <= bound.Clock.Cycles && compiled.Overall.Length > 0; cycle++)
        {
            var figures = Outcome.OneRow(Model.Columns);
            pricing.MoveTo(cycle, figures.Row(0, 0));
            yield return new HistoryRow(null, cycle, bound.Clock.Year(cycle), figures);
        }
    }

    public void Entered(PersonBlock block)
    {
        for (var lane = 0; lane < block.Count; lane++)
        {
            var number = SubSamples.PlaceOf(block.At(PersonColumns.Label, lane));
            var traits = Model
                .Traits.Select((_, trait) => (long)block.At(PersonColumns.OfTrait(trait), lane) << trait)
                .Aggregate(0L, (all, bit) => all | bit);
            var person = new HistoryPerson(
                number + 1,
                (Sex)block.At(PersonColumns.Sex, lane),
                block.At(PersonColumns.EntryAge, lane),
                traits
            );
            lives[number] = new PersonLife(person, StatesOf(block, lane), []);

            // The baseline's head-counts belong to no row.
            TakeFigures(block, lane);
        }
    }

    public void Moved(PersonBlock block, int people, int cycle)
    {
        for (var lane = 0; lane < people; lane++)
        {
            if (!compiled.HasEvents)
            {
                AddRow(block, lane, cycle, null, null);
            }
            else if (block.At(PersonColumns.LastEvent, lane) is var last and >= 0)
            {
                AddRow(block, lane, cycle, block.At(PersonColumns.Now, lane), Model.Steps[0].Moves[(int)last].Name);
            }
        }
    }

    public void Leaving(PersonBlock block, int first, int cycle)
    {
        for (var lane = first; lane < block.Count; lane++)
        {
            var isAtHorizon = compiled.DeadStay || block.At(PersonColumns.Alive, lane) != 0;
            if (compiled.HasEvents && isAtHorizon)
            {
                AddRow(block, lane, cycle, cycle * bound.Clock.CycleLength, null);
            }
            else if (LifeOf(block, lane).Rows.Count == 0)
            {
                AddRow(block, lane, cycle, null, null);
            }
        }
    }

    private PersonLife LifeOf(PersonBlock block, int lane) =>
        lives[SubSamples.PlaceOf(block.At(PersonColumns.Label, lane))];

    /// <param name="time">In years since the baseline; null for a row that is a whole cycle.</param>
    private void AddRow(PersonBlock block, int lane, int cycle, double? time, string? happened)
    {
        var life = LifeOf(block, lane);
        var figures = TakeFigures(block, lane);
        var from = life.Rows.Count == 0 ? life.Start : life.Rows[^1].To;

        // The dead have a row only if they enter dead or earn something.
        if (
            life.Rows.Count > 0
            && Model.States.IsDead(from[0])
            && !figures.Row(0, 0)[..Model.Columns.Alive].ContainsAnyExcept(0.0)
        )
        {
            return;
        }

        var clock = bound.Clock;
        var age = time is null
            ? clock.After(life.Person.EntryAge, clock.Elapsed(cycle) - clock.Elapsed(entryCycle))
            : Clock.Tidied(life.Person.EntryAge + (time.Value - bound.Input(CycleInput.EntryTime, cycle, entryCycle)));
        life.Rows.Add(
            new HistoryRow(
                life.Person,
                cycle,
                time is null ? clock.Year(cycle) : Clock.Tidied(clock.Start + time.Value),
                figures
            )
            {
                Age = age,
                Event = happened,
                From = from,
                To = StatesOf(block, lane),
                Attributes =
                [
                    .. Model.Attributes.Select(
                        (_, attribute) => block.At(compiled.Columns.OfAttribute(attribute), lane)
                    ),
                ],
            }
        );
    }

    private AxisState[] StatesOf(PersonBlock block, int lane) =>
        [
            .. Enumerable
                .Range(0, block.At(PersonColumns.Alive, lane) == 0 ? 1 : Model.States.Axes.Count)
                .Select(axis => new AxisState(axis, (int)block.At(compiled.Columns.OfAxis(axis), lane))),
        ];

    private Outcome TakeFigures(PersonBlock block, int lane)
    {
        var figures = Outcome.OneRow(Model.Columns);
        for (var measure = 0; measure < Model.Columns.Count; measure++)
        {
            ref var own = ref block.Column(compiled.Columns.OfMeasure(measure))[lane];
            figures.Row(0, 0)[measure] = own;
            own = 0;
        }

        return figures;
    }

    private sealed record PersonLife(HistoryPerson Person, IReadOnlyList<AxisState> Start, List<HistoryRow> Rows);
}
