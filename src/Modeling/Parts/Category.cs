using PdSim.Modeling.Expressions;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Parts;

/// <summary>An amount, earned where its condition holds.</summary>
/// <param name="Condition">Null if it holds for all the living.</param>
internal sealed record ConditionalAmount(Expression? Condition, Expression Amount);

/// <summary>One kind of cost or of QALY.</summary>
/// <param name="Measure">Its name as a measure, such as <c>cost.care</c>.</param>
/// <param name="PerMove">Amounts by the index of their move.</param>
internal sealed record Category(
    string Measure,
    SourceLocation Location,
    bool IsCost,
    IReadOnlyList<ConditionalAmount> PerYear,
    IReadOnlyList<ConditionalAmount> PerCycle,
    IReadOnlyList<ConditionalAmount> PerEntry,
    IReadOnlyDictionary<int, Expression> PerMove,
    Expression? Overall
)
{
    /// <summary>The conditions and amounts that are worked out in a state, and not on a move.</summary>
    public IEnumerable<Expression> StateExpressions =>
        PerYear
            .Concat(PerCycle)
            .Concat(PerEntry)
            .SelectMany(term => new[] { term.Condition, term.Amount })
            .OfType<Expression>();
}
