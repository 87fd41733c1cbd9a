using System.Text.Json.Serialization;

namespace PdSim;

/// <summary>What happens in each scenario, and which is worth it.</summary>
public sealed record RunResult : StudyResult
{
    [JsonConstructor]
    internal RunResult() { }

    internal RunResult(StudyResult header)
        : base(header) { }

    /// <summary>Each scenario's measures.</summary>
    public IReadOnlyDictionary<string, ScenarioResult> Scenarios { get; init; } =
        new Dictionary<string, ScenarioResult>();

    /// <summary>Each scenario but the reference, against the reference.</summary>
    public IReadOnlyDictionary<string, Comparison> Comparison { get; init; } = new Dictionary<string, Comparison>();

    /// <summary>The further pairs that were asked for, keyed <c>A:B</c>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, Comparison>? Pairs { get; init; }

    /// <summary>The QALY shortfall; null unless the model describes the general population.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SeverityResult? Severity { get; init; }

    /// <summary>Each scenario's budget impact; null unless the model gives starters and uptake.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, BudgetResult>? Budget { get; init; }

    /// <summary>The scenarios by rising cost, then falling QALYs.</summary>
    public IReadOnlyList<FrontierPoint> Frontier { get; init; } = [];

    /// <summary>
    /// By threshold, the scenarios that the best leads by less than sampling noise; null if there are none.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? TooCloseToCall { get; init; }

    /// <summary>The survival curves that the model follows; null if it has none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<CurveResult>? Curves { get; init; }
}

/// <summary>One scenario's measures. The short form, in sweeps and one-way analyses, has no series by cycle.</summary>
public sealed record ScenarioResult
{
    /// <summary>Amounts, events, time and outcomes over the horizon.</summary>
    public required IReadOnlyDictionary<string, double?> Totals { get; init; }

    /// <summary>Head-counts before the first cycle.</summary>
    public required IReadOnlyDictionary<string, double?> Baseline { get; init; }

    /// <summary>Head-counts after the last cycle.</summary>
    public required IReadOnlyDictionary<string, double?> Final { get; init; }

    /// <summary>Every measure and outcome in each cycle, with <c>cycle</c> and <c>year</c>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, IReadOnlyList<double?>>? ByCycle { get; init; }

    /// <summary>Costs and QALYs without discounting.</summary>
    public required Amounts Undiscounted { get; init; }

    /// <summary>
    /// With replicates, the standard error of each total and final head-count. A model with attributes, a sample or
    /// events has those of cost and QALYs from one run.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, double?>? StandardErrors { get; init; }

    /// <summary>The same measures for each stratum, if strata were asked for.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<Stratum>? Strata { get; init; }
}

/// <summary>Costs and QALYs, or their differences, without discounting.</summary>
public sealed record Amounts
{
    /// <summary>Over the horizon.</summary>
    public required IReadOnlyDictionary<string, double?> Totals { get; init; }

    /// <summary>In each cycle.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, IReadOnlyList<double?>>? ByCycle { get; init; }
}

/// <summary>The measures of one part of the population.</summary>
public sealed record Stratum
{
    /// <summary>
    /// What defines it: <c>sex</c>, <c>age</c> or <c>entry_age</c> (a band), or a trait (<c>yes</c> or <c>no</c>).
    /// </summary>
    public required IReadOnlyDictionary<string, string> Keys { get; init; }

    /// <summary>Amounts, events, time and outcomes over the horizon.</summary>
    public required IReadOnlyDictionary<string, double?> Totals { get; init; }

    /// <summary>Head-counts after the last cycle.</summary>
    public required IReadOnlyDictionary<string, double?> Final { get; init; }

    /// <summary>Every measure and outcome in each cycle.</summary>
    public required IReadOnlyDictionary<string, IReadOnlyList<double?>> ByCycle { get; init; }
}

/// <summary>One scenario minus another.</summary>
public sealed record Comparison
{
    /// <summary>The stratum, if this compares one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, string>? Keys { get; init; }

    /// <summary>The difference in each total and final head-count.</summary>
    public required IReadOnlyDictionary<string, double?> Differences { get; init; }

    /// <summary>The first scenario's totals and final head-counts over the second's.</summary>
    public required IReadOnlyDictionary<string, double?> Ratios { get; init; }

    /// <summary>The model's outcomes that use differences.</summary>
    public required IReadOnlyDictionary<string, double?> Outcomes { get; init; }

    /// <summary>Differences, and those outcomes, in each cycle.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, IReadOnlyList<double?>>? ByCycle { get; init; }

    /// <summary>Differences in costs and QALYs without discounting, for budget impact.</summary>
    public required Amounts Undiscounted { get; init; }

    /// <summary>Cost per QALY; null unless the verdict is a trade-off.</summary>
    public double? Icer { get; init; }

    /// <summary>
    /// Where it lies on the plane; null for a stratum whose people are not the same in both scenarios.
    /// </summary>
    public Verdict? Verdict { get; init; }

    /// <summary>Incremental net monetary benefit at each threshold.</summary>
    public required IReadOnlyDictionary<string, double?> NetBenefit { get; init; }

    /// <summary>The ICER with the extra QALYs multiplied by the severity weight.</summary>
    public double? WeightedIcer { get; init; }

    /// <summary>Net benefit with that weight; null with no severity, and in a stratum.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, double?>? WeightedNetBenefit { get; init; }

    /// <summary>Incremental net health benefit, in QALYs, at each threshold.</summary>
    public required IReadOnlyDictionary<string, double?> NetHealthBenefit { get; init; }

    /// <summary>The sampling noise in the net benefit, for a model with attributes, a sample or events.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public NetBenefitNoise? Noise { get; init; }

    /// <summary>The standard error of each difference, where the scenarios have theirs.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, double?>? StandardErrors { get; init; }

    /// <summary>The same comparison within each stratum, if strata were asked for.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<Comparison>? Strata { get; init; }
}

/// <summary>A scenario in the fully incremental analysis.</summary>
public sealed record FrontierPoint
{
    /// <summary>Its name.</summary>
    public required string Scenario { get; init; }

    /// <summary>Its cost.</summary>
    public required double Cost { get; init; }

    /// <summary>Its QALYs.</summary>
    public required double Qaly { get; init; }

    /// <summary>Whether it is on the frontier.</summary>
    public required FrontierStatus Status { get; init; }

    /// <summary>Its cost per QALY against the previous efficient scenario.</summary>
    public double? Icer { get; init; }
}

/// <summary>How far sampling noise could move an incremental net benefit.</summary>
public sealed record NetBenefitNoise
{
    /// <summary>Its standard error at each threshold.</summary>
    public required IReadOnlyDictionary<string, double> StandardErrors { get; init; }

    /// <summary>Rising numbers of the people who were simulated.</summary>
    public required IReadOnlyList<double> People { get; init; }

    /// <summary>The net benefit at the first threshold, as so many of them would give it.</summary>
    public required IReadOnlyList<double> Running { get; init; }
}
