using PdSim.Modeling.Parts;

namespace PdSim.Engine;

/// <summary>A simulated person as they entered.</summary>
/// <param name="Number">Their place among everyone simulated, from 1.</param>
/// <param name="Traits">A bit for each trait, in the model's order.</param>
internal sealed record HistoryPerson(long Number, Sex Sex, double EntryAge, long Traits);

/// <summary>One cycle of one simulated life; under events, the time up to one event or the horizon.</summary>
/// <param name="Person">Null for the amounts that belong to nobody.</param>
/// <param name="Figures">What was earned and done, as an outcome with one row.</param>
internal sealed record HistoryRow(HistoryPerson? Person, int Cycle, double Year, Outcome Figures)
{
    public double? Age { get; init; }

    /// <summary>Their state on each axis as the row begins. The dead have one on the first axis only.</summary>
    public IReadOnlyList<AxisState> From { get; init; } = [];

    public IReadOnlyList<AxisState> To { get; init; } = [];

    /// <summary>The event that ends the row; null in a cycle, and at the horizon.</summary>
    public string? Event { get; init; }

    /// <summary>The value of each attribute as the row ends.</summary>
    public IReadOnlyList<double> Attributes { get; init; } = [];
}
