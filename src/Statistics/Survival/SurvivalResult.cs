using PdSim.Statistics.Inference;

namespace PdSim.Statistics.Survival;

internal enum TimeUnit
{
    Years,
    Months,
    Weeks,
    Days,
}

/// <summary>What takes a parameter to the scale on which its estimate is normal.</summary>
internal enum ParameterLink
{
    Identity,
    Log,
    Logit,
}

/// <summary>The result of <c>survival fit</c>. Every time is in the unit of the data.</summary>
internal sealed record SurvivalResult() : StatisticsResult(SurvivalFit.Name)
{
    public required TimeUnit? Unit { get; init; }

    /// <summary>Whether one fit serves all arms.</summary>
    public required bool Together { get; init; }

    public required bool Cure { get; init; }

    public required double Horizon { get; init; }

    public required IReadOnlyList<double> Landmarks { get; init; }

    /// <summary>The mean of each covariate, at which curves are drawn. A factor's level has its share.</summary>
    public required IReadOnlyDictionary<string, double> Means { get; init; }

    /// <summary>What each coefficient of the fits multiplies.</summary>
    public required IReadOnlyDictionary<string, CovariateProduct> Coefficients { get; init; }

    /// <summary>By arm, then by family.</summary>
    public required IReadOnlyDictionary<string, IReadOnlyDictionary<string, CurveFit>> Fits { get; init; }

    /// <summary>The family with the lowest AIC, for each key of the fits that has a usable one.</summary>
    public required IReadOnlyDictionary<string, string> Best { get; init; }

    public required IReadOnlyDictionary<string, ObservedSurvival> KaplanMeier { get; init; }

    public required ChiSquaredTest? LogRank { get; init; }

    public required CoxResult? Cox { get; init; }

    /// <summary>The key in <see cref="Fits"/> of those that describe an arm.</summary>
    public string GroupOf(string arm) => Together ? Trial.All : arm;
}

/// <summary>A product of covariates, which is 0 outside <paramref name="Arm"/> if that is given.</summary>
internal sealed record CovariateProduct(string? Arm, IReadOnlyList<string> Covariates)
{
    public bool AppliesTo(string arm) => Arm is null || Arm == arm;
}

/// <summary>One family's fit. One that did not converge has only its <see cref="Failure"/>.</summary>
internal sealed record CurveFit(bool Converged)
{
    public string? Failure { get; init; }

    public double? LogLikelihood { get; init; }

    public double? Aic { get; init; }

    public double? Bic { get; init; }

    /// <summary>A spline's, as log times.</summary>
    public IReadOnlyList<double> Knots { get; init; } = [];

    /// <summary>Whether it is a spline whose survival rises somewhere, which no model can use.</summary>
    public bool HasNegativeHazard { get; init; }

    public IReadOnlyDictionary<string, FittedParameter> Parameters { get; init; } =
        new Dictionary<string, FittedParameter>();

    /// <summary>Of the parameters, in their order, on the scale of their links.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Covariance { get; init; } = [];

    /// <summary>By arm.</summary>
    public IReadOnlyDictionary<string, CurveSummary> Predictions { get; init; } =
        new Dictionary<string, CurveSummary>();

    public static CurveFit Failed(string why) => new(false) { Failure = why };
}

/// <param name="Linked">The estimate on the scale of its link.</param>
internal sealed record FittedParameter(
    double? Estimate,
    double? Se,
    double? Low,
    double? High,
    ParameterLink Link,
    double Linked
);

/// <param name="Median">Null if survival never falls to a half.</param>
/// <param name="RestrictedMean">The mean time lived up to the horizon.</param>
/// <param name="Survival">At each landmark.</param>
internal sealed record CurveSummary(double? Median, double? RestrictedMean, IReadOnlyList<double?> Survival);

/// <summary>What one arm shows with no model.</summary>
/// <param name="FollowUp">The longest time.</param>
/// <param name="Survival">At each landmark; null past the follow-up.</param>
/// <param name="AtRisk">The numbers at risk at round times.</param>
internal sealed record ObservedSurvival(
    int People,
    int Events,
    double FollowUp,
    double? Median,
    double? MedianLow,
    double? MedianHigh,
    IReadOnlyList<double?> Survival,
    IReadOnlyList<KaplanMeierStep> Steps,
    TimeSeries AtRisk,
    TimeSeries SmoothedHazard
);

internal sealed record KaplanMeierStep(double Time, int AtRisk, int Events, double Survival, double? Low, double? High);

internal sealed record TimeSeries(IReadOnlyList<double> Time, IReadOnlyList<double?> Value);

internal sealed record ChiSquaredTest(double ChiSquared, int Df, double P)
{
    public static ChiSquaredTest Of(double chiSquared, int df) =>
        new(chiSquared, df, ConfidenceLimits.ChiSquareP(chiSquared, df));
}

/// <param name="ProportionalHazards">The test of all coefficients at once; null with too few event times.</param>
internal sealed record CoxResult(
    IReadOnlyDictionary<string, double?> HazardRatio,
    IReadOnlyDictionary<string, CoxCoefficient> Coefficients,
    Correlations Correlations,
    ChiSquaredTest? ProportionalHazards
);

/// <param name="Estimate">The log hazard ratio.</param>
/// <param name="Residuals">Scaled Schoenfeld residuals plus the estimate, for an even sample of the events.</param>
/// <param name="Trend">The running mean of them all.</param>
internal sealed record CoxCoefficient(
    double Estimate,
    double Se,
    double P,
    Interval HazardRatio,
    ChiSquaredTest? ProportionalHazards,
    TimeSeries Residuals,
    TimeSeries Trend
);
