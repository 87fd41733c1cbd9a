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
)
{
    /// <summary>The attributes that it gives new values.</summary>
    public IReadOnlyList<Assignment> Set { get; init; } = [];

    /// <summary>The curve that gives its rate, in place of <see cref="Chance"/>.</summary>
    public CurveHazard? Hazard { get; init; }

    /// <summary>The years until an event that is scheduled.</summary>
    public Expression? After { get; init; }

    /// <summary>The states that an event may lead to, in place of <see cref="To"/>.</summary>
    public IReadOnlyList<StateShare> Shares { get; init; } = [];

    /// <summary>Every state that it can lead to.</summary>
    public IEnumerable<AxisState> Destinations => To.Concat(Shares.Select(share => share.State));

    /// <summary>What decides whether, and how fast, it happens.</summary>
    public IEnumerable<Expression?> Conditions =>
        [From, Chance, Counting?.Weight, Hazard?.Curve, Hazard?.Offset, Hazard?.Ratio, Hazard?.AtLeast];

    /// <summary>What is worked out only at the moment when it is scheduled or happens.</summary>
    public IEnumerable<Expression?> Effects =>
        [After, .. Set.Select(set => set.Value), .. Shares.Select(share => share.Share)];
}

/// <param name="Attribute">Its index among the attributes.</param>
internal sealed record Assignment(int Attribute, Expression Value);

/// <summary>What a curve's clock runs from.</summary>
internal enum ClockOrigin
{
    Start,
    Birth,
    Axis,
}

/// <summary>A rate that follows a curve.</summary>
/// <param name="Axis">The axis whose moves restart the clock, or -1.</param>
internal sealed record CurveHazard(
    Expression Curve,
    ClockOrigin Since,
    int Axis,
    Expression? Offset,
    Expression? Ratio,
    Expression? AtLeast
);

/// <summary>Which of the three keys moves people between states.</summary>
internal enum Structure
{
    Cycle,

    /// <summary>Its events are the moves of one step.</summary>
    Events,

    /// <summary>Each entry is a step of one move, to the next state.</summary>
    Partition,
}

internal enum CountingKind
{
    Weight,
    Simpson,
    Exact,
}

/// <summary>How a cycle's time is shared between its first and last states.</summary>
/// <param name="Weight">The first state's share, unless the kind gives it.</param>
internal sealed record Counting(SourceLocation Location, string Text, CountingKind Kind, Expression? Weight = null);
