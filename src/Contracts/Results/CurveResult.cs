namespace PdSim;

/// <summary>A survival curve over the model's horizon. Times are in years.</summary>
public sealed record CurveResult
{
    /// <summary>The curve's name, or that of an entry of a partition.</summary>
    public required string Name { get; init; }

    /// <summary>Whether it is a partition's entry as modelled, after its hazard ratio, floor and cap.</summary>
    public required bool IsModelled { get; init; }

    /// <summary>The scenario that it belongs to; null if it is the same in all.</summary>
    public string? Scenario { get; init; }

    /// <summary>Whether it reads something about a person, and so is shown for one who stands for the rest.</summary>
    public bool IsPersonal { get; init; }

    /// <summary>The times at which it is given.</summary>
    public required IReadOnlyList<double> Years { get; init; }

    /// <summary>The share with no event by each of those times.</summary>
    public required IReadOnlyList<double?> Survival { get; init; }

    /// <summary>The mean yearly hazard since the time before; null for the first.</summary>
    public required IReadOnlyList<double?> Hazard { get; init; }

    /// <summary>Survival at round numbers of years.</summary>
    public required IReadOnlyDictionary<string, double?> Landmarks { get; init; }

    /// <summary>When survival reaches a half; null if that is past the last time.</summary>
    public double? Median { get; init; }

    /// <summary>The area under it, up to the last time.</summary>
    public double? Mean { get; init; }
}
