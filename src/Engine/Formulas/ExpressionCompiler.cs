using PdSim.Modeling.Expressions;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Formulas;

/// <summary>
/// Compiles a model's expressions for one sex and one state, so that nothing about states is left to evaluate.
/// </summary>
/// <param name="countersKnown">If false, a count of cycles stays a leaf, which shows where one is used.</param>
internal sealed class ExpressionCompiler(ExpressionGraph graph, ResolvedScenario resolved, Sex sex, bool countersKnown)
    : GraphCompiler<PersonState>(graph, resolved)
{
    private readonly Dictionary<(Expression, PersonState), int> compiled = [];
    private readonly Dictionary<Expression, Dependencies> dependenciesOfRoots = [];

    public override int Compile(Expression root, PersonState state)
    {
        if (!dependenciesOfRoots.TryGetValue(root, out var dependencies))
        {
            dependenciesOfRoots[root] = dependencies = Resolved.DependenciesOfAll([root]);
        }

        var key = (root, state.Only(dependencies));
        return compiled.TryGetValue(key, out var node) ? node : compiled[key] = Compile(root, null, state);
    }

    /// <summary>The cycles that someone has been in their state on an axis.</summary>
    public int Counter(int axis, PersonState state) =>
        countersKnown || state.IsDead
            ? Graph.Constant(state.CyclesOn(axis))
            : Graph.Leaf(NodeKind.Counter, BuiltInNames.CounterBit(axis), axis);

    protected override object Visible(PersonState state, Dependencies dependencies) => state.Only(dependencies);

    protected override int OfPerson(Definition definition, PersonState state) =>
        definition.Kind == DefinitionKind.State
            ? Truth(state.On(definition.Axis) == definition.Index)
            : Graph.Leaf(NodeKind.Trait, BuiltInNames.TraitBit(definition.Index), definition.Index);

    protected override int OfPerson(Expression expression, PersonState state) =>
        Counter(Resolved.Model.States.FindAxis(((TimeInState)expression).Axis), state);

    protected override void Named(int node, Definition definition, PersonState state) =>
        Graph.Names?.TryAdd(node, (definition, state));

    protected override int LookUp(TableColumn column, PersonState state)
    {
        var table = column.Table;
        var rows = table.Parts.GetValueOrDefault(
            LookupTable.PartOf(table.WordKeys, key => key.Axis < 0 ? (int)sex : state.On(key.Axis))
        );
        int[] keys = [.. table.NumberKeys.Select(key => Compile(key.Name, null, state))];
        int Cell(int row) =>
            column.ExpressionCells.TryGetValue(row, out var cell)
                ? Compile(cell, null, state)
                : Graph.Constant(column.Numbers[row]);

        var isFixed = Array.TrueForAll(keys, key => Graph.ValueOf(key) is not null);
        if (
            rows is not null
            && isFixed
            && rows.TryFind(Array.ConvertAll(keys, key => Graph.ValueOf(key)!.Value), out var match, out _, out _)
        )
        {
            if (Graph.Names is not null)
            {
                int[] used = match.Share == 0 ? [match.Row] : [match.Row, match.NextRow];
                return Graph.Add(
                    new TableLookup(
                        column,
                        rows,
                        keys,
                        used.Where(column.ExpressionCells.ContainsKey).ToDictionary(row => row, Cell)
                    )
                );
            }

            return match.Share == 0
                ? Cell(match.Row)
                : Graph.Apply(
                    Operation.Add,
                    Cell(match.Row),
                    Graph.Apply(
                        Operation.Multiply,
                        Graph.Apply(Operation.Subtract, Cell(match.NextRow), Cell(match.Row)),
                        Graph.Constant(match.Share)
                    )
                );
        }

        var needed =
            rows is null || isFixed || column.ExpressionCells.Count == 0
                ? []
                : rows.Rows.Distinct().Where(column.ExpressionCells.ContainsKey);
        return Graph.Add(new TableLookup(column, rows, keys, needed.ToDictionary(row => row, Cell)));
    }

    protected override int BuiltIn(string name, PersonState state) =>
        name switch
        {
            BuiltInNames.Cycle => Graph.Leaf(NodeKind.Cycle, Dependencies.Cycle),
            BuiltInNames.CycleLength => Graph.Leaf(NodeKind.CycleLength, Dependencies.Formula),
            BuiltInNames.Year => Graph.Leaf(NodeKind.Year, Dependencies.Cycle),
            BuiltInNames.Age => Graph.Leaf(NodeKind.Age, Dependencies.Age),
            BuiltInNames.Female => Truth(sex == Sex.Female),
            BuiltInNames.Male => Truth(sex == Sex.Male),
            BuiltInNames.Alive => Truth(!state.IsDead),
            _ => Counter(0, state),
        };

    private static int Truth(bool holds) => holds ? ExpressionGraph.One : ExpressionGraph.Zero;
}
