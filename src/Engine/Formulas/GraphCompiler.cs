using PdSim.Engine.Curves;
using PdSim.Modeling.Curves;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Formulas;

/// <summary>Compiles a model's expressions into a graph.</summary>
/// <typeparam name="TPerson">What is known of the person that an expression is about.</typeparam>
internal abstract class GraphCompiler<TPerson>(ExpressionGraph graph, ResolvedScenario resolved)
{
    private readonly Dictionary<(Definition, object), int> definitions = [];
    private readonly Dictionary<(NodeKind, Expression, string), int> rules = [];

    public ExpressionGraph Graph => graph;

    public ResolvedScenario Resolved => resolved;

    public TimeValues Times { get; } = new();

    public Term CycleLength => graph.Term(graph.Leaf(NodeKind.CycleLength, Dependencies.Formula));

    public virtual int Compile(Expression root, TPerson person) => Compile(root, null, person);

    public Term TermOf(Expression root, TPerson person) => graph.Term(Compile(root, person));

    /// <summary>Compiles a value that must keep within the bounds of its kind.</summary>
    /// <param name="what">What it is, for the message.</param>
    public int CompileChecked(Expression root, TPerson person, NodeKind kind, string what, string advice) =>
        Check(Compile(root, person), root, kind, what, advice);

    public int Check(int node, Expression root, NodeKind kind, string what, string advice) =>
        graph.Check(
            kind,
            Rule(kind, root, what, (value, _, _) =>
                root.Location.Problem($"{what} is {FaultReport.Number(value)}", advice)
            ),
            node
        );

    /// <summary>The index of a rule, which is added once however many people it is compiled for.</summary>
    public int Rule(NodeKind kind, Expression root, string what, FaultRule explain) =>
        rules.TryGetValue((kind, root, what), out var rule) ? rule : rules[(kind, root, what)] = graph.AddRule(explain);

    /// <summary>Compiles a curve, or a choice between curves, for one person.</summary>
    public CurveFormula CompileCurve(Expression curve, Definition? within, TPerson person)
    {
        if (DeepStack.IsLow)
        {
            return DeepStack.Continue((curve, within, person), with =>
                CompileCurve(with.curve, with.within, with.person)
            );
        }

        switch (curve)
        {
            case Name name:
                var definition = resolved.Find(name.Word, within)!;
                return CompileCurve(definition.Expression!, definition, person);
            case Curve family:
                return new CurveCompiler<TPerson>(this, family, within, person).Compile();
            default:
                var condition = graph.Term(Compile(curve.Operands[0], within, person));
                CurveFormula Branch(int operand) => CompileCurve(curve.Operands[operand], within, person);
                return graph.ValueOf(condition.Node) is { } known
                    ? Branch(known != 0 ? 1 : 2)
                    : CurveFormula.If(condition, Branch(1), Branch(2));
        }
    }

    /// <param name="within">The definition that the expression is part of.</param>
    public int Compile(Expression expression, Definition? within, TPerson person)
    {
        if (DeepStack.IsLow)
        {
            return DeepStack.Continue((Self: this, expression, within, person), static with =>
                with.Self.Compile(with.expression, with.within, with.person)
            );
        }

        return expression switch
        {
            Literal literal => graph.Constant(literal.Value),
            Name name => resolved.Find(name.Word, within) is { } definition
                ? Compile(definition, person)
                : CompileBuiltIn(name.Word, person),
            OperationCall call => CompileOperation(call, within, person),
            CurveCall call => CompileCurveCall(call, within, person),
            _ => OfPerson(expression, person),
        };
    }

    /// <summary>
    /// As much of a person as a value with these dependencies can see, for finding what has been compiled already.
    /// </summary>
    protected abstract object Visible(TPerson person, Dependencies dependencies);

    /// <summary>A state, a trait or an attribute.</summary>
    protected abstract int OfPerson(Definition definition, TPerson person);

    /// <summary>A time in a state, or a random call.</summary>
    protected abstract int OfPerson(Expression expression, TPerson person);

    protected abstract int BuiltIn(string name, TPerson person);

    protected abstract int LookUp(TableColumn column, TPerson person);

    protected virtual void Named(int node, Definition definition, TPerson person) { }

    private int CompileBuiltIn(string name, TPerson person)
    {
        var value = graph.Term(BuiltIn(name, person));
        return name switch
        {
            BuiltInNames.Age or BuiltInNames.Year => Times.AddTidied(value).Node,
            BuiltInNames.CycleLength => Times.Add(value).Node,
            _ => value.Node,
        };
    }

    private int CompileOperation(OperationCall call, Definition? within, TPerson person)
    {
        var operands = call.Operands;
        Term Operand(int index) => graph.Term(index < operands.Length ? Compile(operands[index], within, person) : -1);

        var first = Operand(0);
        var node = (call.Operation, graph.ValueOf(first.Node)) switch
        {
            (Operation.If, { } condition) => Operand(condition != 0 ? 1 : 2).Node,
            (Operation.If, _) => Times.Choose(first, Operand(1), Operand(2)).Node,
            (Operation.And, 0) => ExpressionGraph.Zero,
            (Operation.Or, not (null or 0)) => ExpressionGraph.One,
            _ => Times.Apply(call, first, Operand(1)).Node,
        };
        graph.Locations.TryAdd(node, call.Location);
        return node;
    }

    private int CompileCurveCall(CurveCall call, Definition? within, TPerson person)
    {
        var curve = CompileCurve(call.Curve, within, person);
        var time = graph.Term(Compile(call.Time, within, person));
        var value = call.Function switch
        {
            "survival" => Term.Exp(-curve.Cumulative(time)),
            "hazard" => curve.Hazard(time),
            _ => curve.Cumulative(time),
        };
        return value.Node;
    }

    private int Compile(Definition definition, TPerson person)
    {
        switch (definition.Kind)
        {
            case DefinitionKind.State or DefinitionKind.Trait or DefinitionKind.Attribute:
                return OfPerson(definition, person);
            case DefinitionKind.Parameter when resolved.SlotOf(definition) is var slot and >= 0:
                return graph.Leaf(NodeKind.Parameter, Dependencies.Formula, slot);
        }

        var key = (definition, Visible(person, resolved.DependenciesOf(definition)));
        if (!definitions.TryGetValue(key, out var node))
        {
            node = definition.Column is { } column
                ? LookUp(column, person)
                : Compile(definition.Expression!, definition, person);
            node =
                definition.Kind == DefinitionKind.Group
                    ? graph.Apply(Operation.NotEqual, node, ExpressionGraph.Zero)
                    : node;
            definitions[key] = node;
            Named(node, definition, person);
        }

        return node;
    }
}
