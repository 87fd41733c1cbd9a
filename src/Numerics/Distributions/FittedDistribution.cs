using MathNet.Numerics.Statistics;

namespace PdSim.Numerics.Distributions;

internal enum DistributionFamily
{
    Fixed,
    Beta,
    Gamma,
    Lognormal,
    Normal,
    Triangular,
    Uniform,
    Dirichlet,

    /// <summary>A column of samples from another analysis.</summary>
    Draws,
}

/// <summary>A distribution whose arguments are all numbers.</summary>
/// <param name="First">The value, alpha, shape, meanlog, mean or mode.</param>
/// <param name="Second">Beta, scale, sdlog or sd.</param>
internal readonly record struct FittedDistribution(
    DistributionFamily Family,
    double First,
    double Second = 0,
    double Min = 0,
    double Max = 1
)
{
    /// <summary>The samples of a column of draws, in rising order.</summary>
    public double[]? Sorted { get; init; }

    public double Mean =>
        Family switch
        {
            DistributionFamily.Beta => Min + ((Max - Min) * First / (First + Second)),
            DistributionFamily.Gamma => First * Second,
            DistributionFamily.Lognormal => Math.Exp(First + (Second * Second / 2)),
            DistributionFamily.Triangular => (Min + First + Max) / 3,
            DistributionFamily.Uniform => (Min + Max) / 2,
            _ => First,
        };

    /// <summary>The limits of its central 95%.</summary>
    public (double Low, double High) CentralInterval() => (Quantile(0.025), Quantile(0.975));

    public static FittedDistribution Fixed(double value) => new(DistributionFamily.Fixed, value);

    public double Quantile(double p) =>
        Family switch
        {
            DistributionFamily.Beta => Min + ((Max - Min) * Quantiles.Beta(First, Second, p)),
            DistributionFamily.Gamma => Second * Quantiles.Gamma(First, p),
            DistributionFamily.Lognormal => Math.Exp(First + (Second * Quantiles.Normal(p))),
            DistributionFamily.Normal => First + (Second * Quantiles.Normal(p)),
            DistributionFamily.Triangular when p * (Max - Min) < First - Min => Min
                + Math.Sqrt(p * (Max - Min) * (First - Min)),
            DistributionFamily.Triangular => Max - Math.Sqrt((1 - p) * (Max - Min) * (Max - First)),
            DistributionFamily.Uniform => Min + ((Max - Min) * p),
            DistributionFamily.Draws => SortedArrayStatistics.QuantileCustom(Sorted, p, QuantileDefinition.R7),
            _ => First,
        };
}
