using System.Text.Json.Serialization;

namespace PdSim;

/// <summary>A run at some parameter values, without the series by cycle.</summary>
public sealed record CaseResult
{
    /// <summary>In a sweep, the case's name, if it was given one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Name { get; init; }

    /// <summary>In a one-way analysis, the parameter's value.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Value { get; init; }

    /// <summary>In a sweep, each varied parameter's value.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, double>? Values { get; init; }

    /// <summary>The curves that the case replaces, if any.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, string>? Curves { get; init; }

    /// <summary>The QALY shortfall; null unless the model describes the general population.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SeverityResult? Severity { get; init; }

    /// <summary>Each scenario's measures.</summary>
    public required IReadOnlyDictionary<string, ScenarioResult> Scenarios { get; init; }

    /// <summary>Each scenario but the reference, against the reference.</summary>
    public required IReadOnlyDictionary<string, Comparison> Comparison { get; init; }

    /// <summary>The scenario with the highest net benefit at each threshold; the first, in a tie.</summary>
    public required IReadOnlyDictionary<string, string> Best { get; init; }
}

/// <summary>Which inputs matter, taken one at a time.</summary>
public sealed record OneWayResult : StudyResult
{
    [JsonConstructor]
    internal OneWayResult() { }

    internal OneWayResult(StudyResult header)
        : base(header) { }

    /// <summary>The run with nothing varied.</summary>
    public CaseResult Base { get; init; } = null!;

    /// <summary>One for each scenario and quantity that was ranked.</summary>
    public IReadOnlyList<Tornado> Tornadoes { get; init; } = [];

    /// <summary>Each parameter at both ends of its range, widest swing first.</summary>
    public IReadOnlyDictionary<string, OneWayParameter> Parameters { get; init; } =
        new Dictionary<string, OneWayParameter>();
}

/// <summary>One parameter at both ends of its range.</summary>
public sealed record OneWayParameter
{
    /// <summary>The run at its low value.</summary>
    public required CaseResult Low { get; init; }

    /// <summary>The run at its high value.</summary>
    public required CaseResult High { get; init; }

    /// <summary>Its widest bar, over the scenarios, in the first quantity ranked.</summary>
    public double? Swing { get; init; }
}

/// <summary>How far each parameter moves one quantity.</summary>
public sealed record Tornado
{
    /// <summary>The scenario.</summary>
    public required string Scenario { get; init; }

    /// <summary><c>net_benefit</c> at the first threshold, <c>icer</c> or a measure.</summary>
    public required string Measure { get; init; }

    /// <summary>Whether the quantity is the scenario's difference from the reference, or its own.</summary>
    public required bool Incremental { get; init; }

    /// <summary>The quantity with nothing varied.</summary>
    public double? Base { get; init; }

    /// <summary>The parameters, widest first.</summary>
    public required IReadOnlyList<TornadoBar> Bars { get; init; }
}

/// <summary>One bar of a tornado.</summary>
public sealed record TornadoBar
{
    /// <summary>The parameter.</summary>
    public required string Parameter { get; init; }

    /// <summary>The quantity at the parameter's low value.</summary>
    public double? AtLow { get; init; }

    /// <summary>The quantity at its high value.</summary>
    public double? AtHigh { get; init; }
}

/// <summary>Results over a grid or a list of cases.</summary>
public sealed record SweepResult : StudyResult
{
    [JsonConstructor]
    internal SweepResult() { }

    internal SweepResult(StudyResult header)
        : base(header) { }

    /// <summary>Each case, in order.</summary>
    public IReadOnlyList<CaseResult> Cases { get; init; } = [];
}

/// <summary>The value of a parameter at which the decision changes.</summary>
public sealed record BreakEvenResult : StudyResult
{
    [JsonConstructor]
    internal BreakEvenResult() { }

    internal BreakEvenResult(StudyResult header)
        : base(header) { }

    /// <summary>The parameter.</summary>
    public string Parameter { get; init; } = "";

    /// <summary>The low end of the search.</summary>
    public double Low { get; init; }

    /// <summary>The high end of the search.</summary>
    public double High { get; init; }

    /// <summary>
    /// For each scenario and threshold, the value at which incremental net benefit is 0; null if it keeps its sign.
    /// </summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, double?>> BreakEven { get; init; } =
        new Dictionary<string, IReadOnlyDictionary<string, double?>>();

    /// <summary>The values at which the range was scanned.</summary>
    public IReadOnlyList<double> Grid { get; init; } = [];

    /// <summary>For each scenario and threshold, incremental net benefit along the grid.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, IReadOnlyList<double>>> NetBenefit { get; init; } =
        new Dictionary<string, IReadOnlyDictionary<string, IReadOnlyList<double>>>();
}

/// <summary>The share of a measure that is due to each trait.</summary>
public sealed record AttributeResult : StudyResult
{
    [JsonConstructor]
    internal AttributeResult() { }

    internal AttributeResult(StudyResult header)
        : base(header) { }

    /// <summary>The measure.</summary>
    public string Measure { get; init; } = "";

    /// <summary>Each scenario's fractions.</summary>
    public IReadOnlyDictionary<string, Attribution> Scenarios { get; init; } = new Dictionary<string, Attribution>();
}

/// <summary>One scenario's attributable fractions: 1 - (total with that prevalence 0) / total.</summary>
public sealed record Attribution
{
    /// <summary>The measure with every trait at its prevalence.</summary>
    public double? Total { get; init; }

    /// <summary>The fraction for each trait alone.</summary>
    public required IReadOnlyDictionary<string, double?> Fractions { get; init; }

    /// <summary>The fraction for all traits together.</summary>
    public double? Joint { get; init; }
}
