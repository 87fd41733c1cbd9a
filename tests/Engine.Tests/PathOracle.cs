using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Tests;

/// <summary>
/// A third solver, slow and literal: it reads expressions as written and follows every path. It shares nothing with the
/// engine.
/// </summary>
internal sealed class PathOracle
{
    private readonly Model model;
    private readonly ResolvedScenario resolved;
    private readonly Settings settings;
    private readonly Dictionary<(string Measure, int Cycle), double> figures = [];

    public PathOracle(Model model, string scenario)
    {
        this.model = model;
        resolved = ResolvedScenario.Of(model, scenario, []);
        settings = Settings.Of(new ParameterValues(resolved));
        var people = Enter(model.Population.Baseline, settings.BaselineAges, 0);
        people.ForEach(entry => CountHeads(entry.Person, entry.Count));
        for (var cycle = 1; cycle <= settings.Clock.Cycles; cycle++)
        {
            var entrants = model.Population.Entrants is { } intake ? Enter(intake, settings.EntrantAges, cycle) : [];
            Add("entrants", cycle, entrants.Sum(entry => entry.Count));
            foreach (var category in model.Categories.Where(category => category.Overall is not null))
            {
                Earn(category, cycle, Value(category.Overall!, new Person(false, 0, 0, 0, cycle, "", "")), Early);
            }

            var next = people
                .Concat(entrants)
                .SelectMany(entry => Live(entry.Person with { Cycle = cycle }, entry.Count))
                .ToList();
            people =
            [
                .. next.GroupBy(entry => entry.Person).Select(same => (same.Key, same.Sum(entry => entry.Count))),
            ];
        }
    }

    public double this[string measure, int cycle] => figures.GetValueOrDefault((measure, cycle));

    private double Length => settings.Clock.CycleLength;

    private double Early =>
        model.Time.DiscountAt switch
        {
            DiscountPoint.Middle => 0.5,
            DiscountPoint.End => 1,
            _ => 0,
        };

    private double Late => model.Time.DiscountAt == DiscountPoint.Boundaries ? 1 : Early;

    private List<(Person Person, double Count)> Enter(Intake intake, EntryAges ages, int cycle)
    {
        var first = new string('\0', model.States.Axes.Count);
        var fresh = new string('\u0001', model.States.Axes.Count);
        var people = (
            from sex in model.Population.Sexes
            from age in Enumerable.Range(0, ages.Count)
            let person = new Person(sex == Sex.Male, cycle, ages.First + age, 0, cycle, first, fresh)
            select (Person: person, Count: Value(intake.People, person))
        ).ToList();
        var scale = intake.Total is null ? 1 : Value(intake.Total, people[0].Person) / people.Sum(entry => entry.Count);
        people = people.ConvertAll(entry => (entry.Person, entry.Count * scale));
        foreach (var (index, trait) in model.Traits.Index())
        {
            people = Split(people, person =>
                [(person with { Traits = person.Traits | (1 << index) }, Value(trait.Prevalence, person))]
            );
        }

        foreach (var axis in intake.Start.GroupBy(share => share.State.Axis).OrderBy(axis => axis.Key))
        {
            people = Split(people, person =>
                IsDead(person)
                    ? []
                    : [.. axis.Select(share => (Moved(person, [share.State]), Value(share.Share!, person)))]
            );
        }

        return people;
    }

    private static List<(Person Person, double Count)> Split(
        List<(Person Person, double Count)> people,
        Func<Person, List<(Person Person, double Share)>> ways
    ) =>
        [
            .. from entry in people
            let taken = ways(entry.Person)
            from way in taken.Append((Person: entry.Person, Share: 1 - taken.Sum(way => way.Share)))
            where entry.Count * way.Share > 0
            select (way.Person, entry.Count * way.Share),
        ];

    private IEnumerable<(Person Person, double Count)> Live(Person first, double count)
    {
        var cycle = first.Cycle;
        Add("person_cycles", cycle, IsDead(first) ? 0 : count);
        foreach (var category in model.Categories)
        {
            Earn(category, cycle, count * Sum(category.PerCycle, first), Early);
            Earn(
                category,
                cycle,
                cycle == Math.Max(first.EntryCycle, 1) ? count * Sum(category.PerEntry, first) : 0,
                0
            );
        }

        List<Path> paths = [new(first, count, settings.Clock.Weight ?? (cycle % 2 == 1 ? 1.0 / 3 : 2.0 / 3), 0)];
        foreach (var step in model.Steps)
        {
            paths = [.. paths.SelectMany(path => Take(step, path)).Where(path => path.Count > 0)];
        }

        foreach (var path in paths)
        {
            var last = IsDead(path.Now)
                ? path.Now
                : path.Now with
                {
                    Waits = string.Concat(
                        path.Now.Waits.Select((wait, axis) => (char)(wait + 1 - ((path.Named >> axis) & 1)))
                    ),
                };
            SpendTime(first, path.Count * path.Weight * Length, Early);
            SpendTime(last, path.Count * (1 - path.Weight) * Length, Late);
            CountHeads(last, path.Count);
            yield return (last, path.Count);
        }
    }

    private IEnumerable<Path> Take(Step step, Path path)
    {
        var now = path.Now;
        var open = step.Moves.Where(move => !IsDead(now) && Value(move.From, now) != 0).ToList();
        var sum = open.Sum(move => move.Chance is null ? 0 : Value(move.Chance, now));
        var hazard = sum * Length;
        var left = 1.0;
        foreach (var move in open)
        {
            var chance =
                move.Chance is null ? 1 - sum
                : !move.IsRate ? Value(move.Chance, now)
                : sum == 0 ? 0
                : Value(move.Chance, now) / sum * (1 - Math.Exp(-hazard));
            left -= chance;
            var count = path.Count * chance;
            var next = Moved(now, move.To);
            Add(move.Name, now.Cycle, count);
            Add("deaths", now.Cycle, IsDead(next) ? count : 0);
            foreach (var category in model.Categories.Where(category => category.PerMove.ContainsKey(move.Index)))
            {
                Earn(category, now.Cycle, count * Value(category.PerMove[move.Index], now), Late);
            }

            var weight =
                move.Counting is null ? path.Weight
                : move.Counting.Weight is { } own ? Value(own, now)
                : hazard < 1e-3 ? 0.5 - (hazard / 12)
                : (1 / hazard) - (1 / (Math.Exp(hazard) - 1));
            yield return new Path(
                next,
                count,
                weight,
                move.To.Aggregate(path.Named, (axes, to) => axes | (1 << to.Axis))
            );
        }

        yield return path with
        {
            Count = left < 1e-12 ? 0 : path.Count * left,
        };
    }

    private Person Moved(Person person, IEnumerable<AxisState> destinations)
    {
        var states = person.States.ToCharArray();
        var waits = person.Waits.ToCharArray();
        foreach (var to in destinations)
        {
            states[to.Axis] = (char)to.Index;
            waits[to.Axis] = '\u0001';
        }

        return person with
        {
            States = new string(states),
            Waits = model.States.Dead.Contains(states[0]) ? new string('\u0001', waits.Length) : new string(waits),
        };
    }

    private void SpendTime(Person person, double years, double when)
    {
        foreach (
            var name in IsDead(person)
                ? []
                : Memberships(person).Select(name => name == "alive" ? "life_years" : $"years.{name}")
        )
        {
            Add(name, person.Cycle, years);
        }

        foreach (var category in model.Categories)
        {
            Earn(category, person.Cycle, years * Sum(category.PerYear, person), when);
        }
    }

    private void CountHeads(Person person, double count) =>
        Memberships(person).ToList().ForEach(name => Add(name, person.Cycle, count));

    private IEnumerable<string> Memberships(Person person) =>
        IsDead(person)
            ? [model.States.Axes[0].States[person.States[0]]]
            :
            [
                "alive",
                .. model.States.Axes.Select((axis, index) => axis.States[person.States[index]]),
                .. model.Groups.Where(group => Value(group.Expression!, person) != 0).Select(group => group.Name),
            ];

    private double Sum(IEnumerable<ConditionalAmount> terms, Person person) =>
        terms
            .Where(term =>
                IsDead(person)
                    ? (term.Condition as Name)?.Word == Memberships(person).Single()
                    : term.Condition is null || Value(term.Condition, person) != 0
            )
            .Sum(term => Value(term.Amount, person));

    private void Earn(Category category, int cycle, double amount, double when) =>
        Add(
            category.Measure,
            cycle,
            amount
                * Math.Pow(
                    1 + (category.IsCost ? settings.CostDiscount : settings.QalyDiscount),
                    -(cycle - 1 + when) * Length
                )
        );

    private void Add(string measure, int cycle, double amount) =>
        figures[(measure, cycle)] = this[measure, cycle] + amount;

    private bool IsDead(Person person) => model.States.Dead.Contains(person.States[0]);

    private int Elapsed(int cycle) => cycle == 0 || settings.Clock.AtEnd ? cycle : cycle - 1;

    private double Value(Expression expression, Person person, Definition? within = null) =>
        Calculator.Evaluate(expression, leaf =>
            leaf is TimeInState counter
                ? person.Waits[model.States.FindAxis(counter.Axis)]
                : ValueOf(((Name)leaf).Word, person, within)
        );

    private double ValueOf(string name, Person person, Definition? within) =>
        resolved.Find(name, within) switch
        {
            { Kind: DefinitionKind.State } state => person.States[state.Axis] == state.Index
            && (state.Axis == 0 || !IsDead(person))
                ? 1
                : 0,
            { Kind: DefinitionKind.Trait } trait => (person.Traits >> trait.Index) & 1,
            { Kind: DefinitionKind.Group } group => Value(group.Expression!, person) != 0 ? 1 : 0,
            { Column: { } column } => LookUp(column, person),
            { } other => Value(other.Expression!, person, other),
            null => name switch
            {
                "cycle" => person.Cycle,
                "year" => settings.Clock.Start + (Elapsed(person.Cycle) * Length),
                "age" => Math.Round(
                    person.EntryAge + ((Elapsed(person.Cycle) - Elapsed(person.EntryCycle)) * Length),
                    12
                ),
                "male" or "female" => person.IsMale == (name == "male") ? 1 : 0,
                "alive" => IsDead(person) ? 0 : 1,
                "cycle_length" => Length,
                _ => person.Waits[0],
            },
        };

    private double LookUp(TableColumn column, Person person)
    {
        var rows = column.Table.Parts[
            LookupTable.PartOf(column.Table.WordKeys, key =>
                key.Axis < 0 ? (person.IsMale ? 1 : 0) : person.States[key.Axis]
            )
        ];
        Assert.True(
            rows.TryFind(
                [.. column.Table.NumberKeys.Select(key => Value(key.Name, person))],
                out var match,
                out _,
                out _
            )
        );
        double Cell(int row) =>
            column.ExpressionCells.TryGetValue(row, out var cell) ? Value(cell, person) : column.Numbers[row];
        return match.Share == 0
            ? Cell(match.Row)
            : ((1 - match.Share) * Cell(match.Row)) + (match.Share * Cell(match.NextRow));
    }

    /// <param name="States">A character for each axis, so that equal people are equal records.</param>
    private sealed record Person(
        bool IsMale,
        int EntryCycle,
        double EntryAge,
        int Traits,
        int Cycle,
        string States,
        string Waits
    );

    /// <param name="Named">A bit for each axis that a move has named in this cycle.</param>
    private sealed record Path(Person Now, double Count, double Weight, int Named);
}
