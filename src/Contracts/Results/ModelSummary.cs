using System.Text.Json.Serialization;

namespace PdSim;

/// <summary>Enough of a model to read and report its results without its files.</summary>
public sealed record ModelSummary
{
    /// <summary>The built-in model's name, or the model file's.</summary>
    public required string Name { get; init; }

    /// <summary>Its title.</summary>
    public required string Title { get; init; }

    /// <summary>The hash of its files.</summary>
    public required string Sha256 { get; init; }

    /// <summary>What its authors want shown with every result.</summary>
    public string? Notes { get; init; }

    /// <summary>The currency of its costs, as the model writes it.</summary>
    public string? Currency { get; init; }

    /// <summary>Its horizon and discounting.</summary>
    public required TimeSummary Time { get; init; }

    /// <summary>Its people, in the reference scenario.</summary>
    public required PopulationSummary Population { get; init; }

    /// <summary>The states of each axis.</summary>
    public required IReadOnlyDictionary<string, IReadOnlyList<string>> States { get; init; }

    /// <summary>The states that end a life.</summary>
    public required IReadOnlyList<string> Dead { get; init; }

    /// <summary>The moves, in the order of the cycle.</summary>
    public required IReadOnlyList<MoveSummary> Moves { get; init; }

    /// <summary><c>events</c> or <c>partition</c>; null for a cycle.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Structure { get; init; }

    /// <summary>The categories that the perspective adds up, such as <c>cost.care</c>.</summary>
    public required IReadOnlyList<string> Categories { get; init; }

    /// <summary>Every measure and outcome, with its kind.</summary>
    public required IReadOnlyDictionary<string, MeasureKind> Measures { get; init; }

    /// <summary>The outcomes that are amounts of money; null if none is.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? MoneyOutcomes { get; init; }

    /// <summary>The text that reports show for a name; null if the model gives none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, string>? Labels { get; init; }

    /// <summary>The measures that make the finding, if the scenarios are not options to choose between.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Headline { get; init; }

    /// <summary>Every parameter, with the request's overrides applied.</summary>
    public required IReadOnlyList<ParameterSummary> Parameters { get; init; }

    /// <summary>Each scenario's overrides, as written.</summary>
    public required IReadOnlyDictionary<string, IReadOnlyDictionary<string, string>> Scenarios { get; init; }

    /// <summary>Its look-up tables.</summary>
    public required IReadOnlyList<TableSummary> Tables { get; init; }
}

/// <summary>A model's horizon and discounting.</summary>
public sealed record TimeSummary
{
    /// <summary>How many cycles there are.</summary>
    public required int Cycles { get; init; }

    /// <summary>A cycle's length in years.</summary>
    public required double CycleLength { get; init; }

    /// <summary>The year at baseline.</summary>
    public required double Start { get; init; }

    /// <summary>How time in a cycle is shared between its first and last states.</summary>
    public required string Counting { get; init; }

    /// <summary>The yearly discount rate of costs.</summary>
    public required double CostDiscount { get; init; }

    /// <summary>The yearly discount rate of QALYs.</summary>
    public required double QalyDiscount { get; init; }

    /// <summary>Where in a cycle its amounts are placed.</summary>
    public required string DiscountAt { get; init; }
}

/// <summary>The people of a model.</summary>
public sealed record PopulationSummary
{
    /// <summary>How many there are at baseline.</summary>
    public required double Baseline { get; init; }

    /// <summary>How many enter over the whole horizon.</summary>
    public required double Entrants { get; init; }

    /// <summary>Their sexes.</summary>
    public required IReadOnlyList<string> Sexes { get; init; }

    /// <summary>The lowest age on entry.</summary>
    public required double YoungestAge { get; init; }

    /// <summary>The highest age on entry.</summary>
    public required double OldestAge { get; init; }

    /// <summary>The yes/no risk factors.</summary>
    public required IReadOnlyList<string> Traits { get; init; }
}

/// <summary>One move of the cycle.</summary>
public sealed record MoveSummary
{
    /// <summary>Its name.</summary>
    public required string Name { get; init; }

    /// <summary>Its step, from 1.</summary>
    public required int Step { get; init; }

    /// <summary>Its condition, as written.</summary>
    public required string From { get; init; }

    /// <summary>The states, on the axis of its first destination, that someone can take it from.</summary>
    public required IReadOnlyList<string> Leaves { get; init; }

    /// <summary>The states that it leads to.</summary>
    public required IReadOnlyList<string> To { get; init; }

    /// <summary>Its yearly rate, or its curve and clock, as written.</summary>
    public string? Rate { get; init; }

    /// <summary>Its probability, as written, if it has one.</summary>
    public string? Probability { get; init; }

    /// <summary>The years until it happens, as written, if it is a scheduled event.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? After { get; init; }

    /// <summary>The share that goes to each state, as written, if one is drawn.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, string>? Shares { get; init; }

    /// <summary>The new value of each attribute that it sets, as written.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, string>? Set { get; init; }
}

/// <summary>One input of a model.</summary>
public sealed record ParameterSummary
{
    /// <summary>Its name.</summary>
    public required string Name { get; init; }

    /// <summary>Whether the model marks it as confidential.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Confidential { get; init; }

    /// <summary>Whether it serves only curves that no scenario reads.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Idle { get; init; }

    /// <summary>Its value outside any scenario; null if it varies from person to person.</summary>
    public double? Value { get; init; }

    /// <summary>Its value as written, unless that is a plain number.</summary>
    public string? Expression { get; init; }

    /// <summary>The low end of its range.</summary>
    public double? Low { get; init; }

    /// <summary>The high end of its range.</summary>
    public double? High { get; init; }

    /// <summary>Its distribution, as written; null if it is never drawn.</summary>
    public string? Distribution { get; init; }

    /// <summary>Where it comes from.</summary>
    public string? Source { get; init; }
}

/// <summary>One look-up table of a model.</summary>
public sealed record TableSummary
{
    /// <summary>Its name.</summary>
    public required string Name { get; init; }

    /// <summary>Whether the model marks it as confidential.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Confidential { get; init; }

    /// <summary>Its file; null if its rows are in the model file.</summary>
    public string? File { get; init; }

    /// <summary>What it is looked up by.</summary>
    public required IReadOnlyList<string> Keys { get; init; }

    /// <summary>The names that it defines.</summary>
    public required IReadOnlyList<string> Columns { get; init; }

    /// <summary>How many rows it has.</summary>
    public required int Rows { get; init; }

    /// <summary>Where it comes from.</summary>
    public string? Source { get; init; }
}
