using PdSim.Engine.Formulas;
using PdSim.Engine.Randomness;
using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.People.Compiling;

/// <summary>Compiles a model's expressions for people whose states, traits and attributes are all in columns.</summary>
internal sealed class PersonCompiler : GraphCompiler<PersonView>
{
    private readonly Dictionary<(TableColumn, string), int> lookups = [];
    private readonly HashSet<int> timedAttributes;
    private Draw? draw;

    public PersonCompiler(ResolvedScenario resolved, PersonColumns columns)
        : base(new ExpressionGraph(), resolved)
    {
        Columns = columns;
        MoveSets = new MoveSetBuilder(Graph);
        timedAttributes =
        [
            .. Model.Moves.SelectMany(move => move.Set).Where(set => ReadsTime(set.Value)).Select(set => set.Attribute),
        ];
        Term[] values = [.. Enumerable.Range(0, columns.Count).Select(Leaf)];
        var age = TimeValues.Tidied(values[PersonColumns.EntryAge] + Input(CycleInput.SinceEntry));
        Person = new PersonView(
            values,
            Graph.Term(Graph.Leaf(NodeKind.Cycle, Dependencies.Cycle)),
            Graph.Term(Graph.Leaf(NodeKind.Year, Dependencies.Cycle)),
            age
        );
    }

    public Model Model => Resolved.Model;

    public PersonColumns Columns { get; }

    public MoveSetBuilder MoveSets { get; }

    /// <summary>Someone as a program finds them.</summary>
    public PersonView Person { get; }

    public Term Zero => Graph.Number(0);

    public Term One => Graph.Number(1);

    public Term Input(CycleInput input) =>
        Graph.Term(
            Graph.Leaf(
                NodeKind.Input,
                input is CycleInput.SinceEntry or CycleInput.EntryTime
                    ? Dependencies.Cycle | Dependencies.Instant
                    : Dependencies.Cycle,
                (int)input
            )
        );

    public Term Sum(IEnumerable<Term> terms) => terms.Aggregate(Zero, (sum, term) => sum + term);

    public Term Salt(StreamKey purpose, Term occasion) =>
        Graph.Number(PersonStream.Purpose(purpose)).Derive(NodeKind.Salt, occasion);

    /// <summary>The person's own random number for a purpose and an occasion.</summary>
    public Term Uniform(StreamKey purpose, Term occasion) => Uniform(Salt(purpose, occasion));

    public Term Uniform(Term salt) => Person[PersonColumns.Key].Derive(NodeKind.Uniform, salt);

    /// <summary>Compiles an expression that may hold random calls.</summary>
    /// <param name="owner">What the expression is, which keys its random numbers.</param>
    /// <param name="isNeeded">Who the value is for. A slow quantile is not worked out for the others.</param>
    public Term Drawn(Expression root, PersonView person, string owner, Term occasion, Term isNeeded)
    {
        draw = new Draw(owner, occasion, isNeeded);
        return TermOf(root, person);
    }

    /// <summary>A new value of an attribute, checked.</summary>
    public Term NewValue(int attribute, Expression root, PersonView person, string owner, Term occasion, Term isNeeded)
    {
        var name = Model.Attributes[attribute].Name;
        var value = Drawn(root, person, $"{name} {owner}", occasion, isNeeded);
        return Graph.Term(
            Check(
                value.Node,
                root,
                NodeKind.Finite,
                $"the attribute \"{name}\"",
                "Look for a division by zero, or for a value that grows without bound."
            )
        );
    }

    /// <summary>Draws one of a set's options: 1 for the one that is taken, and 0 for the others.</summary>
    public List<(int Option, Term Taken)> Choose(BuiltMoveSet built, Term uniform)
    {
        var choices = new List<(int, Term)>();
        var reached = Zero;
        var wasBelow = Zero;
        foreach (var (option, chance) in built.Kept.Zip(built.MoveSet.Chances))
        {
            reached += Graph.Term(chance);
            var isBelow = uniform.Derive(NodeKind.Below, reached);
            choices.Add((option, isBelow & !wasBelow));
            wasBelow = isBelow;
        }

        return choices;
    }

    protected override object Visible(PersonView person, Dependencies dependencies) =>
        (dependencies & ~Dependencies.Formula) == 0 ? this : person;

    protected override int OfPerson(Definition definition, PersonView person) =>
        definition.Kind switch
        {
            DefinitionKind.State => StateOn(definition.Axis, person).Is(definition.Index).Node,
            DefinitionKind.Trait => person[PersonColumns.OfTrait(definition.Index)].Node,
            _ when timedAttributes.Contains(definition.Index) => Times
                .Add(person[Columns.OfAttribute(definition.Index)])
                .Node,
            _ => person[Columns.OfAttribute(definition.Index)].Node,
        };

    protected override int OfPerson(Expression expression, PersonView person)
    {
        if (expression is RandomCall call)
        {
            var uniform = Uniform(StreamKey.OfCall(draw!.Owner, call.Place), draw.Occasion);
            return new RandomCallCompiler(this, call, person).Quantile(uniform, draw.IsNeeded).Node;
        }

        var time = (TimeInState)expression;
        var axis = Model.States.FindAxis(time.Axis);
        return (
            time.IsInYears
                ? Times.AddTidied(TimeValues.Tidied(person.Instant!.Value - person[Columns.ClockOf(axis)]))
                : CyclesIn(axis, person)
        ).Node;
    }

    protected override int BuiltIn(string name, PersonView person) =>
        (
            name switch
            {
                BuiltInNames.Cycle => person.Cycle,
                BuiltInNames.CycleLength => CycleLength,
                BuiltInNames.Year => person.Year,
                BuiltInNames.Age => person.Age,
                BuiltInNames.Female => person[PersonColumns.Sex].Is((int)Sex.Female),
                BuiltInNames.Male => person[PersonColumns.Sex].Is((int)Sex.Male),
                BuiltInNames.Alive => person.DeadState >= 0 ? Zero : person[PersonColumns.Alive],
                _ => CyclesIn(0, person),
            }
        ).Node;

    protected override int LookUp(TableColumn column, PersonView person)
    {
        var table = column.Table;
        int[] keys = [.. table.NumberKeys.Select(key => Compile(key.Name, null, person))];
        var lookup = new TableLookup(
            column,
            null,
            keys,
            column.ExpressionCells.ToDictionary(cell => cell.Key, cell => Compile(cell.Value, null, person))
        )
        {
            Words =
            [
                .. table.WordKeys.Select(key =>
                    (key.Axis < 0 ? person[PersonColumns.Sex] : StateOn(key.Axis, person)).Node
                ),
            ],
        };
        var key = (column, string.Join(',', lookup.Operands));
        return lookups.TryGetValue(key, out var node) ? node : lookups[key] = Graph.Add(lookup);
    }

    private bool ReadsTime(Expression value) =>
        (Resolved.DependenciesOfAll([value]) & (Dependencies.Instant | Dependencies.Age | Dependencies.Cycle)) != 0;

    private Term StateOn(int axis, PersonView person) =>
        person.DeadState < 0 ? person[Columns.OfAxis(axis)] : Graph.Number(axis == 0 ? person.DeadState : -1);

    private Term CyclesIn(int axis, PersonView person) => person.DeadState < 0 ? person[Columns.ClockOf(axis)] : One;

    private Term Leaf(int column) =>
        column switch
        {
            PersonColumns.Sex when Model.Population.Sexes is [var only] => Graph.Number((int)only),
            PersonColumns.Sex => Graph.Term(Graph.Leaf(NodeKind.Column, Dependencies.Sex, column)),
            PersonColumns.EntryAge => Graph.Term(Graph.Leaf(NodeKind.Column, Dependencies.Age, column)),
            _ => Graph.Term(Graph.Leaf(NodeKind.Column, Dependencies.Attributes, column)),
        };

    private sealed record Draw(string Owner, Term Occasion, Term IsNeeded);
}
