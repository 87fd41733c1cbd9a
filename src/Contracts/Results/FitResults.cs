using System.Text.Json.Serialization;

namespace PdSim;

/// <summary>Observed values regressed on predicted ones.</summary>
public sealed record Fit
{
    /// <summary>In a list of fits, the observed file.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? File { get; init; }

    /// <summary>In a list of fits, what the file observes.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Measure { get; init; }

    /// <summary>In a list of fits, the sex or year that it covers; empty for the whole file.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, string>? Keys { get; init; }

    /// <summary>The intercept; 0 for a perfect model.</summary>
    public double? Intercept { get; init; }

    /// <summary>The slope; 1 for a perfect model.</summary>
    public double? Slope { get; init; }

    /// <summary>The share of the observed variance that the line explains.</summary>
    public double? RSquared { get; init; }

    /// <summary>The root mean square of observed minus predicted.</summary>
    public double? Rmse { get; init; }

    /// <summary>How many observations there are.</summary>
    public required int Points { get; init; }
}

/// <summary>One observation beside the model's figure.</summary>
public sealed record ObservedRow
{
    /// <summary>The observed file.</summary>
    public required string File { get; init; }

    /// <summary>What it observes.</summary>
    public required string Measure { get; init; }

    /// <summary>Its year, sex and age, as far as the file gives them.</summary>
    public required IReadOnlyDictionary<string, string> Keys { get; init; }

    /// <summary>The observed value.</summary>
    public required double Observed { get; init; }

    /// <summary>The model's value.</summary>
    public double? Predicted { get; init; }

    /// <summary>The observation's standard error, if the file gives one.</summary>
    public double? Se { get; init; }

    /// <summary>With a posterior: where the 95% interval for a new observation begins.</summary>
    public double? Low { get; init; }

    /// <summary>Where it ends.</summary>
    public double? High { get; init; }

    /// <summary>
    /// With a posterior from individuals: the sampling noise that was allowed for, as a standard error.
    /// </summary>
    public double? SamplingSe { get; init; }
}

/// <summary>How close a model is to observed data.</summary>
public sealed record ValidateResult : StudyResult
{
    [JsonConstructor]
    internal ValidateResult() { }

    internal ValidateResult(StudyResult header)
        : base(header) { }

    /// <summary>The fit to the first file.</summary>
    public Fit Fit { get; init; } = null!;

    /// <summary>The fit to each file, and within it to each sex and each year.</summary>
    public IReadOnlyList<Fit> Fits { get; init; } = [];

    /// <summary>Every observation.</summary>
    public IReadOnlyList<ObservedRow> Rows { get; init; } = [];
}

/// <summary>The values that bring a model closest to observed data.</summary>
public sealed record CalibrateResult : StudyResult
{
    [JsonConstructor]
    internal CalibrateResult() { }

    internal CalibrateResult(StudyResult header)
        : base(header) { }

    /// <summary>The fitted values.</summary>
    public IReadOnlyDictionary<string, double> Values { get; init; } = new Dictionary<string, double>();

    /// <summary>Whether the best search came to rest.</summary>
    public bool Converged { get; init; }

    /// <summary>
    /// The sum of squared errors at those values, each over its standard error or else its observed value.
    /// </summary>
    public double Objective { get; init; }

    /// <summary>The parameters that ended at a bound.</summary>
    public IReadOnlyList<string> AtBound { get; init; } = [];

    /// <summary>Sets of parameters that the data cannot tell apart; a set of one has no effect on the fit.</summary>
    public IReadOnlyList<IReadOnlyList<string>> Unidentified { get; init; } = [];

    /// <summary>The fit to the first file at the model's own values.</summary>
    public Fit Before { get; init; } = null!;

    /// <summary>The fit to the first file at the fitted values.</summary>
    public Fit After { get; init; } = null!;

    /// <summary>Every observation, at the fitted values.</summary>
    public IReadOnlyList<ObservedRow> Rows { get; init; } = [];

    /// <summary>Each parameter's posterior, if that was asked for.</summary>
    public IReadOnlyDictionary<string, PosteriorSummary>? Posterior { get; init; }

    /// <summary>The correlation of each parameter with each other, in the posterior.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, double?>>? Correlations { get; init; }

    /// <summary>How many independent draws would give its means as precisely.</summary>
    public double? EffectiveSampleSize { get; init; }

    /// <summary>How many points the sampler solved the model at.</summary>
    public long? Points { get; init; }

    /// <summary>How many of those had no weight, because the model was invalid there.</summary>
    public long? InvalidPoints { get; init; }

    /// <summary>Each parameter's value in each draw of the posterior. All draws have the same weight.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>>? Draws { get; init; }

    /// <summary>As many draws of the prior.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>>? PriorDraws { get; init; }
}

/// <summary>What is known of one parameter once the data have been seen.</summary>
public sealed record PosteriorSummary
{
    /// <summary>The mean.</summary>
    public required double Mean { get; init; }

    /// <summary>The standard deviation.</summary>
    public required double Sd { get; init; }

    /// <summary>The 2.5th percentile.</summary>
    public required double Low { get; init; }

    /// <summary>The 97.5th percentile.</summary>
    public required double High { get; init; }

    /// <summary>Its prior, in words.</summary>
    public required string Prior { get; init; }
}
