using PdSim.Modeling.Expressions;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Parts;

internal enum DiscountPoint
{
    Start,
    Middle,
    End,
    Boundaries,
}

/// <summary>A model's <c>time</c> and <c>discount</c>, as written.</summary>
internal sealed record Timing(
    SourceLocation Location,
    Expression Cycles,
    Expression CycleLength,
    Expression Start,
    bool ClockAtEnd,
    Counting Counting,
    Expression CostDiscount,
    Expression QalyDiscount,
    DiscountPoint DiscountAt
)
{
    public IEnumerable<Expression> Expressions =>
        new[] { Cycles, CycleLength, Start, Counting.Weight, CostDiscount, QalyDiscount }.OfType<Expression>();
}
