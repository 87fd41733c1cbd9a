using PdSim.Modeling.Expressions;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Formulas;

/// <summary>Compiles a model's expressions for one sex and one state, so that nothing about states is left to evaluate.</summary>
/// <param name="countersKnown">If false, a count of cycles stays a leaf, which shows where one is used.</param>
internal sealed class ExpressionCompiler(ExpressionGraph graph, ResolvedScenario resolved, Sex sex, bool countersKnown)
{
    private readonly Dictionary<CacheKey, int> compiled = [];
    private readonly Dictionary<Expression, Dependencies> dependenciesOfRoots = [];
    private readonly Dictionary<(NodeKind, Expression), int> rules = [];

    public ExpressionGraph Graph => graph;

    public int Compile(Expression root, PersonState state)
    {
        if (!dependenciesOfRoots.TryGetValue(root, out var dependencies))
        {
            dependenciesOfRoots[root] = dependencies = Definition
                .LeavesOf([root])
                .Aggregate(Dependencies.None, (all, leaf) => all | resolved.DependenciesOf(leaf));
        }

        var key = new CacheKey(root, state.Only(dependencies));
        return compiled.TryGetValue(key, out var node) ? node : compiled[key] = Compile(root, null, state);
    }

    /// <summary>Compiles a value that must keep within the bounds of its kind.</summary>
    /// <param name="what">What it is, for the message.</param>
    public int CompileChecked(Expression root, PersonState state, NodeKind kind, string what, string advice) =>
        Check(Compile(root, state), root, kind, what, advice);

    public int Check(int node, Expression root, NodeKind kind, string what, string advice)
    {
        if (!rules.TryGetValue((kind, root), out var rule))
        {
            rules[(kind, root)] = rule = graph.AddRule(
                (value, _, _) => root.Location.Problem($"{what} is {FaultReport.Number(value)}", advice)
            );
        }

        return graph.Check(kind, rule, node);
    }

    private int Compile(Expression expression, Definition? within, PersonState state)
    {
        if (DeepStack.IsLow)
        {
            return DeepStack.Continue((Self: this, expression, within, state), static with =>
                with.Self.Compile(with.expression, with.within, with.state)
            );
        }

        return expression switch
        {
            Literal literal => graph.Constant(literal.Value),
            CyclesIn counter => Counter(resolved.Model.States.FindAxis(counter.Axis), state),
            Name name => resolved.Find(name.Word, within) is { } definition
                ? Compile(definition, state)
                : BuiltIn(name.Word, state),
            _ => CompileApplied((OperationCall)expression, within, state),
        };
    }

    private int CompileApplied(OperationCall applied, Definition? within, PersonState state)
    {
        var operands = applied.Operands;
        var first = Compile(operands[0], within, state);
        var node = (applied.Operation, graph.ValueOf(first)) switch
        {
            (Operation.If, { } condition) => Compile(operands[condition != 0 ? 1 : 2], within, state),
            (Operation.If, _) => graph.If(
                first,
                Compile(operands[1], within, state),
                Compile(operands[2], within, state)
            ),
            (Operation.And, 0) => ExpressionGraph.Zero,
            (Operation.Or, not (null or 0)) => ExpressionGraph.One,
            _ => graph.Apply(applied.Operation, first, operands.Length > 1 ? Compile(operands[1], within, state) : -1),
        };
        graph.Locations.TryAdd(node, applied.Location);
        return node;
    }

    private int Compile(Definition definition, PersonState state)
    {
        switch (definition.Kind)
        {
            case DefinitionKind.State:
                return Truth(state.On(definition.Axis) == definition.Index);
            case DefinitionKind.Trait:
                return graph.Leaf(NodeKind.Trait, BuiltInNames.TraitBit(definition.Index), definition.Index);
            case DefinitionKind.Parameter when resolved.SlotOf(definition) is var slot and >= 0:
                return graph.Leaf(NodeKind.Parameter, Dependencies.Formula, slot);
        }

        var key = new CacheKey(definition, state.Only(resolved.DependenciesOf(definition)));
        if (!compiled.TryGetValue(key, out var node))
        {
            node = definition.Column is { } column
                ? LookUp(column, state)
                : Compile(definition.Expression!, definition, state);
            compiled[key] = node =
                definition.Kind == DefinitionKind.Group
                    ? graph.Apply(Operation.NotEqual, node, ExpressionGraph.Zero)
                    : node;
            graph.Names?.TryAdd(node, (definition, state));
        }

        return node;
    }

    private int LookUp(TableColumn column, PersonState state)
    {
        var table = column.Table;
        var rows = table.Parts.GetValueOrDefault(
            LookupTable.PartOf(table.WordKeys, key => key.Axis < 0 ? (int)sex : state.On(key.Axis))
        );
        int[] keys = [.. table.NumberKeys.Select(key => Compile(key.Name, null, state))];
        int Cell(int row) =>
            column.ExpressionCells.TryGetValue(row, out var cell)
                ? Compile(cell, null, state)
                : graph.Constant(column.Numbers[row]);

        var isFixed = Array.TrueForAll(keys, key => graph.ValueOf(key) is not null);
        if (
            rows is not null
            && isFixed
            && rows.TryFind(Array.ConvertAll(keys, key => graph.ValueOf(key)!.Value), out var match, out _, out _)
        )
        {
            if (graph.Names is not null)
            {
                int[] used = match.Share == 0 ? [match.Row] : [match.Row, match.NextRow];
                return graph.Add(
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
                : graph.Apply(
                    Operation.Add,
                    Cell(match.Row),
                    graph.Apply(
                        Operation.Multiply,
                        graph.Apply(Operation.Subtract, Cell(match.NextRow), Cell(match.Row)),
                        graph.Constant(match.Share)
                    )
                );
        }

        var needed =
            rows is null || isFixed || column.ExpressionCells.Count == 0
                ? []
                : rows.Rows.Distinct().Where(column.ExpressionCells.ContainsKey);
        return graph.Add(new TableLookup(column, rows, keys, needed.ToDictionary(row => row, Cell)));
    }

    private int BuiltIn(string name, PersonState state) =>
        name switch
        {
            BuiltInNames.Cycle => graph.Leaf(NodeKind.Cycle, Dependencies.Cycle),
            BuiltInNames.CycleLength => graph.Leaf(NodeKind.CycleLength, Dependencies.Formula),
            BuiltInNames.Year => graph.Leaf(NodeKind.Year, Dependencies.Cycle),
            BuiltInNames.Age => graph.Leaf(NodeKind.Age, Dependencies.Age),
            BuiltInNames.Female => Truth(sex == Sex.Female),
            BuiltInNames.Male => Truth(sex == Sex.Male),
            BuiltInNames.Alive => Truth(!state.IsDead),
            _ => Counter(0, state),
        };

    private int Counter(int axis, PersonState state) =>
        countersKnown || state.IsDead
            ? graph.Constant(state.CyclesOn(axis))
            : graph.Leaf(NodeKind.Counter, BuiltInNames.CounterBit(axis), axis);

    private static int Truth(bool holds) => holds ? ExpressionGraph.One : ExpressionGraph.Zero;

    private sealed record CacheKey(object Source, PersonState State);
}
