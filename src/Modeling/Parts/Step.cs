using PdSim.Modeling.Expressions;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Parts;

internal sealed record Step(IReadOnlyList<Move> Moves);

/// <param name="Index">Its index among all the model's moves.</param>
/// <param name="Chance">Its rate or probability; null for <c>rest</c>.</param>
internal sealed record Move(
    string Name,
    int Index,
    SourceLocation Location,
    Expression From,
    IReadOnlyList<AxisState> To,
    bool IsRate,
    Expression? Chance,
    Counting? Counting
);

internal enum CountingKind
{
    Weight,
    Simpson,
    Exact,
}

/// <summary>How a cycle's time is shared between its first and last states.</summary>
/// <param name="Weight">The first state's share, unless the kind gives it.</param>
internal sealed record Counting(SourceLocation Location, string Text, CountingKind Kind, Expression? Weight = null);
