using PdSim.Modeling.Expressions;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Formulas;

/// <summary>A node with its graph, so that a formula can be written as arithmetic. A condition is 1 or 0.</summary>
internal readonly record struct Term(ExpressionGraph Graph, int Node)
{
    public Dependencies Dependencies => Graph.DependenciesOf(Node);

    public bool IsZero => Node == ExpressionGraph.Zero;

    /// <summary>1 where it is not 0.</summary>
    public Term Truth => IsCondition ? this : Apply(Operation.NotEqual, Graph.Number(0));

    private bool IsCondition =>
        Graph[Node]
            is { Kind: NodeKind.Below }
                or { Kind: NodeKind.Apply, Operation: >= Operation.Equal and <= Operation.Not };

    public static Term operator +(Term a, Term b) => a.Apply(Operation.Add, b);

    public static Term operator +(Term a, double b) => a + a.Graph.Number(b);

    public static Term operator +(double a, Term b) => b.Graph.Number(a) + b;

    public static Term operator -(Term a, Term b) => a.Apply(Operation.Subtract, b);

    public static Term operator -(Term a, double b) => a - a.Graph.Number(b);

    public static Term operator -(double a, Term b) => b.Graph.Number(a) - b;

    public static Term operator *(Term a, Term b) => a.Apply(Operation.Multiply, b);

    public static Term operator *(Term a, double b) => a * a.Graph.Number(b);

    public static Term operator *(double a, Term b) => b.Graph.Number(a) * b;

    public static Term operator /(Term a, Term b) => a.Apply(Operation.Divide, b);

    public static Term operator /(Term a, double b) => a / a.Graph.Number(b);

    public static Term operator /(double a, Term b) => b.Graph.Number(a) / b;

    public static Term operator <(Term a, Term b) => a.Apply(Operation.Less, b);

    public static Term operator <(Term a, double b) => a < a.Graph.Number(b);

    public static Term operator >(Term a, Term b) => a.Apply(Operation.Greater, b);

    public static Term operator >(Term a, double b) => a > a.Graph.Number(b);

    public static Term operator <=(Term a, Term b) => a.Apply(Operation.LessOrEqual, b);

    public static Term operator <=(Term a, double b) => a <= a.Graph.Number(b);

    public static Term operator >=(Term a, Term b) => a.Apply(Operation.GreaterOrEqual, b);

    public static Term operator >=(Term a, double b) => a >= a.Graph.Number(b);

    public static Term operator -(Term a) => a.Apply(Operation.Negate);

    public static Term operator !(Term a) => a.Apply(Operation.Not);

    /// <summary>The second counts only where the first holds.</summary>
    public static Term operator &(Term a, Term b) =>
        a.Node == ExpressionGraph.One ? b.Truth
        : b.Node == ExpressionGraph.One ? a.Truth
        : a.Apply(Operation.And, b);

    public static Term operator |(Term a, Term b) =>
        a.IsZero ? b.Truth
        : b.IsZero ? a.Truth
        : a.Apply(Operation.Or, b);

    public static Term If(Term condition, Term then, Term otherwise) =>
        then == otherwise
            ? then
            : condition with
            {
                Node = condition.Graph.If(condition.Node, then.Node, otherwise.Node),
            };

    public static Term If(Term condition, Term then, double otherwise) =>
        If(condition, then, then.Graph.Number(otherwise));

    public static Term If(Term condition, double then, Term otherwise) =>
        If(condition, otherwise.Graph.Number(then), otherwise);

    public static Term Exp(Term x) => x.Apply(Operation.Exp);

    public static Term Log(Term x) => x.Apply(Operation.Log);

    public static Term Min(Term a, Term b) => a.Apply(Operation.Min, b);

    public static Term Max(Term a, Term b) => a.Apply(Operation.Max, b);

    public static Term Max(Term a, double b) => Max(a, a.Graph.Number(b));

    /// <summary>1 - exp(-x), precise for a small x.</summary>
    public static Term OneMinusExp(Term x) => x.Apply(Operation.ToProbability, x.Graph.Number(1));

    /// <summary>-ln(1 - p), precise for a small p.</summary>
    public static Term ToHazard(Term p) => p.Apply(Operation.ToRate, p.Graph.Number(1));

    public Term Is(double value) => Apply(Operation.Equal, Graph.Number(value));

    public Term Apply(Operation operation) => this with { Node = Graph.Apply(operation, Node) };

    public Term Apply(Operation operation, Term other) => this with { Node = Graph.Apply(operation, Node, other.Node) };

    public Term Derive(NodeKind kind, Term other) => this with { Node = Graph.Derive(kind, Node, other.Node) };

    /// <summary>This times a value that is not needed, and may be a fault, where this is 0.</summary>
    public Term Weigh(Term value) =>
        IsZero || value.IsZero ? Graph.Number(0)
        : Node == ExpressionGraph.One ? value
        : Derive(NodeKind.Weigh, value);
}
