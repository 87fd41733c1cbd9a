using System.Text.Json.Serialization;

namespace PdSim;

/// <summary>How sure a result is, and what it would be worth to know more.</summary>
public sealed record PsaResult : StudyResult
{
    [JsonConstructor]
    internal PsaResult() { }

    internal PsaResult(StudyResult header)
        : base(header) { }

    /// <summary>How many draws were made.</summary>
    public int Iterations { get; init; }

    /// <summary>The year of each cycle, for the series by cycle.</summary>
    public IReadOnlyList<double> Years { get; init; } = [];

    /// <summary>Each scenario's measures over the draws.</summary>
    public IReadOnlyDictionary<string, PsaScenario> Scenarios { get; init; } = new Dictionary<string, PsaScenario>();

    /// <summary>Each scenario but the reference, against the reference.</summary>
    public IReadOnlyDictionary<string, PsaComparison> Comparison { get; init; } =
        new Dictionary<string, PsaComparison>();

    /// <summary>The further pairs that were asked for, keyed <c>A:B</c>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, PsaComparison>? Pairs { get; init; }

    /// <summary>The fully incremental analysis of the means.</summary>
    public IReadOnlyList<FrontierPoint> Frontier { get; init; } = [];

    /// <summary>The decision and the value of information at each threshold.</summary>
    public IReadOnlyDictionary<string, ThresholdDecision> Thresholds { get; init; } =
        new Dictionary<string, ThresholdDecision>();

    /// <summary>The decision over a grid of thresholds.</summary>
    public AcceptabilityCurves Acceptability { get; init; } = null!;

    /// <summary>Running means, to judge whether there were enough draws.</summary>
    public Convergence Convergence { get; init; } = null!;

    /// <summary>The QALY shortfall; null unless the model describes the general population.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SeverityResult? Severity { get; init; }

    /// <summary>Each stratum over the same draws, if strata were asked for.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<PsaBrief>? Strata { get; init; }

    /// <summary>Each case over the same draws, if cases were asked for.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<PsaBrief>? Cases { get; init; }

    /// <summary>Every draw and its results.</summary>
    public PsaDraws Draws { get; init; } = null!;
}

/// <summary>A quantity over the draws. It is null throughout if the quantity is undefined in any draw.</summary>
public sealed record Summary
{
    /// <summary>The mean.</summary>
    public double? Mean { get; init; }

    /// <summary>The standard deviation.</summary>
    public double? Sd { get; init; }

    /// <summary>The standard deviation over the size of the mean.</summary>
    public double? Cv { get; init; }

    /// <summary>The 2.5th percentile.</summary>
    public double? Low { get; init; }

    /// <summary>The 97.5th percentile.</summary>
    public double? High { get; init; }

    /// <summary>The Monte Carlo standard error of the mean.</summary>
    public double? McSe { get; init; }

    /// <summary>With replicates or sub-samples, the spread that is due to the parameters alone.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? ParameterSd { get; init; }

    /// <summary>With replicates or sub-samples, the sampling noise of one run.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? NoiseSd { get; init; }
}

/// <summary>A quantity's mean and 95% interval in each cycle.</summary>
public sealed record Band
{
    /// <summary>The mean.</summary>
    public required IReadOnlyList<double?> Mean { get; init; }

    /// <summary>The 2.5th percentile.</summary>
    public required IReadOnlyList<double?> Low { get; init; }

    /// <summary>The 97.5th percentile.</summary>
    public required IReadOnlyList<double?> High { get; init; }
}

/// <summary>One scenario over the draws.</summary>
public sealed record PsaScenario
{
    /// <summary>Each total, outcome and final head-count.</summary>
    public required IReadOnlyDictionary<string, Summary> Summary { get; init; }

    /// <summary>The same in each cycle.</summary>
    public required IReadOnlyDictionary<string, Band> ByCycle { get; init; }
}

/// <summary>One scenario minus another, over the draws.</summary>
public sealed record PsaComparison
{
    /// <summary>Each difference, and each outcome that uses differences.</summary>
    public required IReadOnlyDictionary<string, Summary> Summary { get; init; }

    /// <summary>The same in each cycle.</summary>
    public required IReadOnlyDictionary<string, Band> ByCycle { get; init; }

    /// <summary>The ratio of the mean differences; null unless the verdict is a trade-off.</summary>
    public double? Icer { get; init; }

    /// <summary>Where the mean differences lie on the plane.</summary>
    public required Verdict Verdict { get; init; }

    /// <summary>The ICER with the extra QALYs multiplied by the severity weight.</summary>
    public double? WeightedIcer { get; init; }

    /// <summary>Net benefit with that weight; null if the model has no severity.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, Summary>? WeightedNetBenefit { get; init; }

    /// <summary>The share of draws in which that is positive.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, double>? WeightedProbabilityCostEffective { get; init; }

    /// <summary>The share of draws with each verdict.</summary>
    public required IReadOnlyDictionary<string, double> Quadrants { get; init; }

    /// <summary>The share of draws with a positive incremental net benefit, at each threshold.</summary>
    public required IReadOnlyDictionary<string, double> ProbabilityCostEffective { get; init; }

    /// <summary>Incremental net monetary benefit at each threshold.</summary>
    public required IReadOnlyDictionary<string, Summary> NetBenefit { get; init; }
}

/// <summary>The decision at one threshold.</summary>
public sealed record ThresholdDecision
{
    /// <summary>The share of draws in which each scenario has the highest net benefit. Ties are shared.</summary>
    public required IReadOnlyDictionary<string, double> ProbabilityBest { get; init; }

    /// <summary>The scenario with the highest mean net benefit.</summary>
    public required string Best { get; init; }

    /// <summary>The scenarios that <see cref="Best"/> leads by less than Monte Carlo error; null if none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? TooCloseToCall { get; init; }

    /// <summary>The expected value of perfect information, for the model's whole population.</summary>
    public required double Evpi { get; init; }

    /// <summary>The same for each parameter and group alone; null if there are too few draws.</summary>
    public required IReadOnlyDictionary<string, double?> Evppi { get; init; }

    /// <summary>The standard error of each EVPPI; null where these draws detect no value.</summary>
    public required IReadOnlyDictionary<string, double?> EvppiSe { get; init; }

    /// <summary>The value of each trial that could be run, by its size; null if the model has none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, TrialValue>>? Evsi { get; init; }
}

/// <summary>The expected value of sample information (EVSI) from a trial of one size.</summary>
public sealed record TrialValue
{
    /// <summary>The EVSI for the model's own population; null if there are too few draws.</summary>
    public double? Value { get; init; }

    /// <summary>Its standard error; null where these draws detect no value.</summary>
    public double? Se { get; init; }

    /// <summary>The people whom the decision affects, if the trial says.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? PeopleAffected { get; init; }

    /// <summary>The value times the people affected.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Population { get; init; }

    /// <summary>The trial's cost, if it says.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Cost { get; init; }

    /// <summary>The expected net benefit of sampling: the population's value less the cost.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Net { get; init; }
}

/// <summary>The decision over a grid of thresholds.</summary>
public sealed record AcceptabilityCurves
{
    /// <summary>The grid.</summary>
    public required IReadOnlyList<double> Thresholds { get; init; }

    /// <summary>Each scenario's acceptability curve.</summary>
    public required IReadOnlyDictionary<string, IReadOnlyList<double>> ProbabilityBest { get; init; }

    /// <summary>The acceptability frontier: the scenario with the highest mean net benefit.</summary>
    public required IReadOnlyList<string> Best { get; init; }

    /// <summary>The expected value of perfect information.</summary>
    public required IReadOnlyList<double> Evpi { get; init; }
}

/// <summary>Means of the first so many draws.</summary>
public sealed record Convergence
{
    /// <summary>How many draws each mean covers.</summary>
    public required IReadOnlyList<int> Iterations { get; init; }

    /// <summary>Each scenario's <c>cost</c> and <c>qaly</c>.</summary>
    public required IReadOnlyDictionary<
        string,
        IReadOnlyDictionary<string, IReadOnlyList<double>>
    > Scenarios { get; init; }

    /// <summary>Each comparison's <c>cost</c>, <c>qaly</c> and <c>net_benefit</c> at the first threshold.</summary>
    public required IReadOnlyDictionary<
        string,
        IReadOnlyDictionary<string, IReadOnlyList<double>>
    > Comparison { get; init; }
}

/// <summary>Every draw, in order of iteration.</summary>
public sealed record PsaDraws
{
    /// <summary>Each drawn parameter's values.</summary>
    public required IReadOnlyDictionary<string, IReadOnlyList<double?>> Parameters { get; init; }

    /// <summary>Each scenario's totals, outcomes and final head-counts.</summary>
    public required IReadOnlyDictionary<
        string,
        IReadOnlyDictionary<string, IReadOnlyList<double?>>
    > Scenarios { get; init; }
}
