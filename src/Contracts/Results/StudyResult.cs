using System.Text.Json.Serialization;

namespace PdSim;

/// <summary>What every result holds. It has no time, host or study id, and what is undefined is null.</summary>
public record StudyResult
{
    /// <summary>The version of this layout.</summary>
    [JsonPropertyOrder(-1)]
    public int Format { get; init; }

    /// <summary>The command that made it.</summary>
    [JsonPropertyOrder(-1)]
    public string Analysis { get; init; } = "";

    /// <summary>The model that was analysed.</summary>
    [JsonPropertyOrder(-1)]
    public ModelSummary Model { get; init; } = null!;

    /// <summary>How it was solved.</summary>
    [JsonPropertyOrder(-1)]
    public Method Method { get; init; }

    /// <summary>The seed of its random numbers.</summary>
    [JsonPropertyOrder(-1)]
    public long Seed { get; init; }

    /// <summary>The perspective that adds up cost and QALYs; <c>all</c> if the model names none.</summary>
    [JsonPropertyOrder(-1)]
    public string Perspective { get; init; } = "";

    /// <summary>The scenario that the others are compared with.</summary>
    [JsonPropertyOrder(-1)]
    public string Reference { get; init; } = "";

    /// <summary>The other options in force.</summary>
    [JsonPropertyOrder(-1)]
    public ResultOptions Options { get; init; } = null!;

    /// <summary>What a reader should know before trusting the figures.</summary>
    [JsonPropertyOrder(-1)]
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>The options that shaped a result.</summary>
public sealed record ResultOptions
{
    /// <summary>The scenarios that were run.</summary>
    public required IReadOnlyList<string> Scenarios { get; init; }

    /// <summary>The amounts per QALY. Results are keyed by their plain text, such as <c>20000</c>.</summary>
    public required IReadOnlyList<double> Thresholds { get; init; }

    /// <summary>The overrides given with the request.</summary>
    public required IReadOnlyDictionary<string, string> Set { get; init; }

    /// <summary>The years that totals cover; null for all.</summary>
    public YearRange? Years { get; init; }

    /// <summary>Simulated people for each real one; null if solved exactly.</summary>
    public double? Scale { get; init; }

    /// <summary>How many people one run of the reference scenario simulated; null if solved exactly.</summary>
    public long? SimulatedPeople { get; init; }

    /// <summary>How many runs each figure is the mean of.</summary>
    public required int Replicates { get; init; }
}
