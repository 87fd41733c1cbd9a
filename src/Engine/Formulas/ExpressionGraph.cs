using System.Runtime.InteropServices;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;

namespace PdSim.Engine.Formulas;

/// <summary>Says what is wrong where a value breaks a bound.</summary>
/// <param name="value">The value that broke it.</param>
/// <param name="valueOf">Gives any node's value for the same person.</param>
/// <param name="state">That person's state, in quotes.</param>
internal delegate Problem FaultRule(double value, Func<int, double> valueOf, string state);

/// <summary>A look-up whose word keys are known, and whose numeric keys are nodes.</summary>
/// <param name="Rows">Null if no row has those word keys.</param>
/// <param name="Cells">The node of each cell that is an expression, by row.</param>
internal sealed record TableLookup(TableColumn Column, RowIndex? Rows, int[] Keys, Dictionary<int, int> Cells)
{
    /// <summary>The node of each word key, where those differ from person to person and so choose the rows.</summary>
    public int[] Words { get; init; } = [];

    public IEnumerable<int> Operands => Words.Concat(Keys).Concat(Cells.Values);
}

/// <summary>A function of nodes that has no formula in the graph, such as the inverse of a spline.</summary>
internal sealed record FunctionCall(Func<ReadOnlySpan<double>, double> Function, int[] Operands);

/// <summary>
/// Every value that a cycle graph needs. Equal values are one node, and what is constant is worked out here.
/// </summary>
internal sealed class ExpressionGraph
{
    public const int Zero = 0;
    public const int One = 1;

    private readonly List<GraphNode> nodes = [];
    private readonly List<Dependencies> dependencies = [];
    private readonly Dictionary<GraphNode, int> known = [];

    public ExpressionGraph()
    {
        Constant(0);
        Constant(1);
    }

    public int Count => nodes.Count;

    public List<TableLookup> Lookups { get; } = [];

    public List<FunctionCall> Calls { get; } = [];

    /// <summary>For each <see cref="NodeKind.Carried"/>, the node whose value it has in the next cycle.</summary>
    public List<int> CarriedOn { get; } = [];

    public List<FaultRule> Rules { get; } = [];

    /// <summary>Where each node of the model's language was first written.</summary>
    public Dictionary<int, SourceLocation> Locations { get; } = [];

    /// <summary>
    /// Set where a graph is to be shown to people: it then takes the name of each value, and folds no table's cell
    /// away.
    /// </summary>
    public Dictionary<int, (Definition Definition, PersonState State)>? Names { get; init; }

    public ref readonly GraphNode this[int node] => ref CollectionsMarshal.AsSpan(nodes)[node];

    public Term Term(int node) => new(this, node);

    public Term Number(double value) => new(this, Constant(value));

    public Dependencies DependenciesOf(int node) => node < 0 ? Dependencies.None : dependencies[node];

    public double? ValueOf(int node) =>
        node < 0 ? 0
        : nodes[node].Kind == NodeKind.Constant ? BitConverter.Int64BitsToDouble(nodes[node].Tag)
        : null;

    public IEnumerable<int> OperandsOf(int node) =>
        nodes[node] switch
        {
            { Kind: NodeKind.Lookup, Tag: var tag } => Lookups[(int)tag].Operands,
            { Kind: NodeKind.Call, Tag: var tag } => Calls[(int)tag].Operands,
            { A: < 0 } => [],
            { B: < 0 } one => [one.A],
            { C: < 0 } two => [two.A, two.B],
            var three => [three.A, three.B, three.C],
        };

    public int Constant(double value) =>
        Intern(new GraphNode(NodeKind.Constant, Tag: BitConverter.DoubleToInt64Bits(value + 0)), Dependencies.None);

    public int Leaf(NodeKind kind, Dependencies leafDependencies, int tag = 0) =>
        Intern(new GraphNode(kind, Tag: tag), leafDependencies);

    public int Apply(Operation operation, int a, int b = -1) =>
        (operation, ValueOf(a), ValueOf(b)) switch
        {
            (Operation.And, 0, _) or (Operation.And, _, 0) => Zero,
            (Operation.Or, not (null or 0), _) or (Operation.Or, _, not (null or 0)) => One,
            (Operation.Add, 0, _) or (Operation.Multiply, 1, _) => b,
            (Operation.Add or Operation.Subtract, _, 0)
            or (Operation.Multiply or Operation.Divide or Operation.Power, _, 1) => a,
            _ => Fold(new GraphNode(NodeKind.Apply, a, b, Operation: operation)),
        };

    public int If(int condition, int then, int otherwise) =>
        ValueOf(condition) is { } value
            ? (value != 0 ? then : otherwise)
            : Fold(new GraphNode(NodeKind.If, condition, then, otherwise));

    public int Derive(NodeKind kind, int a, int b = -1) => Fold(new GraphNode(kind, a, b));

    public int Check(NodeKind kind, int rule, int a, int b = -1) => Fold(new GraphNode(kind, a, b, Tag: rule));

    public int AddRule(FaultRule rule)
    {
        Rules.Add(rule);
        return Rules.Count - 1;
    }

    public int Add(TableLookup lookup)
    {
        Lookups.Add(lookup);
        return Intern(new GraphNode(NodeKind.Lookup, Tag: Lookups.Count - 1), DependenciesOf(lookup.Operands));
    }

    public int Add(FunctionCall call)
    {
        Calls.Add(call);
        return Intern(new GraphNode(NodeKind.Call, Tag: Calls.Count - 1), DependenciesOf(call.Operands));
    }

    private Dependencies DependenciesOf(IEnumerable<int> operands) =>
        operands.Aggregate(Dependencies.None, (all, node) => all | dependencies[node]);

    // A fault stays a node, so that it can be explained if someone meets it.
    private int Fold(GraphNode node) =>
        (ValueOf(node.A), ValueOf(node.B), ValueOf(node.C)) is ({ } a, { } b, { } c)
        && GraphNode.Compute(node.Kind, node.Operation, a, b, c) is var value
        && !double.IsNaN(value)
            ? Constant(value)
            : Intern(node, DependenciesOf(node.A) | DependenciesOf(node.B) | DependenciesOf(node.C));

    private int Intern(GraphNode node, Dependencies nodeDependencies)
    {
        ref var index = ref CollectionsMarshal.GetValueRefOrAddDefault(known, node, out var exists);
        if (!exists)
        {
            index = nodes.Count;
            nodes.Add(node);
            dependencies.Add(nodeDependencies);
        }

        return index;
    }
}
