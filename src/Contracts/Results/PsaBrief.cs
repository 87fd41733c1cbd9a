using System.Text.Json.Serialization;

namespace PdSim;

/// <summary>The totals of one subgroup or one case over the draws.</summary>
public sealed record PsaBrief
{
    /// <summary>The case, if it is one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StudyCase? Case { get; init; }

    /// <summary>The stratum, if it is one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, string>? Keys { get; init; }

    /// <summary>Each scenario's measures, with no series by cycle.</summary>
    public required IReadOnlyDictionary<string, PsaScenario> Scenarios { get; init; }

    /// <summary>Each scenario but the reference against the reference, and any further pairs.</summary>
    public required IReadOnlyDictionary<string, PsaDifference> Comparison { get; init; }

    /// <summary>By threshold, the share of draws in which each scenario has the highest net benefit.</summary>
    public required IReadOnlyDictionary<string, IReadOnlyDictionary<string, double>> ProbabilityBest { get; init; }

    /// <summary>The QALY shortfall, if the model gives the general population. A stratum has none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SeverityResult? Severity { get; init; }
}

/// <summary>One scenario's totals minus another's, over the draws.</summary>
public sealed record PsaDifference
{
    /// <summary>Each difference, and each outcome that uses differences.</summary>
    public required IReadOnlyDictionary<string, Summary> Summary { get; init; }

    /// <summary>The ratio of the mean differences; null unless the verdict is a trade-off.</summary>
    public double? Icer { get; init; }

    /// <summary>Null for a stratum whose people are not the same in both scenarios.</summary>
    public Verdict? Verdict { get; init; }

    /// <summary>The share of draws with a positive incremental net benefit; empty if there is no verdict.</summary>
    public IReadOnlyDictionary<string, double> ProbabilityCostEffective { get; init; } =
        new Dictionary<string, double>();

    /// <summary>Incremental net monetary benefit at each threshold; empty if there is no verdict.</summary>
    public IReadOnlyDictionary<string, Summary> NetBenefit { get; init; } = new Dictionary<string, Summary>();

    /// <summary>The ICER with the extra QALYs multiplied by the severity weight.</summary>
    public double? WeightedIcer { get; init; }

    /// <summary>The net benefit with that weight; null if the model has no severity.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, Summary>? WeightedNetBenefit { get; init; }

    /// <summary>The share of draws in which that is positive.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, double>? WeightedProbabilityCostEffective { get; init; }
}
