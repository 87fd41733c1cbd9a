namespace PdSim.Modeling;

internal enum Family
{
    Fixed,
    Beta,
    Gamma,
    Lognormal,
    Normal,
    Triangular,
    Uniform,
    Dirichlet,
}

/// <summary>A distribution whose arguments are all numbers.</summary>
/// <param name="First">The value, alpha, shape, meanlog, mean or mode.</param>
/// <param name="Second">Beta, scale, sdlog or sd.</param>
internal readonly record struct FittedDistribution(Family Family, double First, double Second = 0, double Min = 0, double Max = 1)
{
    public double Mean => Family switch
    {
        Family.Beta => Min + ((Max - Min) * First / (First + Second)),
        Family.Gamma => First * Second,
        Family.Lognormal => Math.Exp(First + (Second * Second / 2)),
        Family.Triangular => (Min + First + Max) / 3,
        Family.Uniform => (Min + Max) / 2,
        _ => First,
    };

    public static FittedDistribution Fixed(double value) => new(Family.Fixed, value);

    public double Quantile(double p) => Family switch
    {
        Family.Beta => Min + ((Max - Min) * Quantiles.Beta(First, Second, p)),
        Family.Gamma => Second * Quantiles.Gamma(First, p),
        Family.Lognormal => Math.Exp(First + (Second * Quantiles.Normal(p))),
        Family.Normal => First + (Second * Quantiles.Normal(p)),
        Family.Triangular when p * (Max - Min) < First - Min => Min + Math.Sqrt(p * (Max - Min) * (First - Min)),
        Family.Triangular => Max - Math.Sqrt((1 - p) * (Max - Min) * (Max - First)),
        Family.Uniform => Min + ((Max - Min) * p),
        _ => First,
    };
}
