namespace PdSim.Numerics.Distributions;

/// <summary>
/// Cumulative hazards, -ln S, of the normal and gamma distributions, and their inverses. They stay right far into the
/// tail, where S itself would round to 0.
/// </summary>
internal static class Tails
{
    // Past this the normal tail comes from its asymptotic series, whose fifth term is then below 1e-12.
    private const double FarOut = 30;
    private const int MostSteps = 200;
    private static readonly double LogRootTwoPi = 0.5 * Math.Log(2 * Math.PI);

    /// <summary>-ln(1 - Φ(z)).</summary>
    public static double Normal(double z)
    {
        if (z < 0)
        {
            return 0 - Elementary.LogOnePlus(-Elementary.NormalCdf(z));
        }
        if (z < FarOut)
        {
            return -Math.Log(Elementary.NormalCdf(-z));
        }

        var r = 1 / (z * z);
        var series = 1 - (r * (1 - (3 * r * (1 - (5 * r * (1 - (7 * r * (1 - (9 * r)))))))));
        return (z * z / 2) + Math.Log(z) + LogRootTwoPi - Math.Log(series);
    }

    /// <summary>The z at which <see cref="Normal"/> has this value.</summary>
    public static double NormalInverse(double hazard)
    {
        if (hazard < Math.Log(2))
        {
            return Quantiles.Normal(Elementary.OneMinusExp(hazard));
        }
        if (hazard < FarOut * FarOut / 2)
        {
            return -Quantiles.Normal(Math.Exp(-hazard));
        }

        var z = Math.Sqrt(2 * hazard);
        for (var step = 0; step < 6 && double.IsFinite(z); step++)
        {
            z -= (Normal(z) - hazard) / (z + (1 / z));
        }
        return z;
    }

    /// <summary>
    /// -ln of the chance that a gamma variable of scale 1 is above x. It takes ln x, since x may underflow.
    /// </summary>
    public static double GammaAbove(double logX, double shape) => -LogGammaTail(logX, shape, isAbove: true);

    /// <summary>-ln of the chance that it is below x.</summary>
    public static double GammaBelow(double logX, double shape) => -LogGammaTail(logX, shape, isAbove: false);

    /// <summary>The ln x at which <see cref="GammaAbove"/> has this value.</summary>
    public static double GammaAboveInverse(double hazard, double shape) => GammaInverse(hazard, shape, isAbove: true);

    /// <summary>The ln x at which <see cref="GammaBelow"/> has this value.</summary>
    public static double GammaBelowInverse(double hazard, double shape) => GammaInverse(hazard, shape, isAbove: false);

    private static double LogGammaTail(double logX, double shape, bool isAbove)
    {
        var x = Math.Exp(logX);
        if (double.IsInfinity(x) || double.IsInfinity(logX))
        {
            return (logX > 0) == isAbove ? double.NegativeInfinity : 0;
        }

        var isSmall = x < shape + 1;
        var logFront = (shape * logX) - x - IncompleteFunctions.LogGamma(shape);
        var nearer =
            logFront
            + Math.Log(
                isSmall ? IncompleteFunctions.GammaSeries(shape, x) : 1 / IncompleteFunctions.GammaFraction(shape, x)
            );
        return isSmall == isAbove ? Elementary.LogOnePlus(-Math.Min(Math.Exp(nearer), 1)) : Math.Min(nearer, 0);
    }

    private static double GammaInverse(double hazard, double shape, bool isAbove)
    {
        if (hazard <= 0 || double.IsInfinity(hazard))
        {
            return (hazard > 0) == isAbove ? double.PositiveInfinity : double.NegativeInfinity;
        }

        // Newton's method is given the smaller tail, whose logarithm is concave in ln x, so it cannot stall.
        if (hazard < Math.Log(2))
        {
            hazard = -Math.Log(Elementary.OneMinusExp(hazard));
            isAbove = !isAbove;
        }

        var logGamma = IncompleteFunctions.LogGamma(shape);
        var logX = Math.Log(isAbove ? shape + hazard + Math.Sqrt(2 * shape * hazard) : shape);
        for (var i = 0; i < MostSteps; i++)
        {
            var logTail = LogGammaTail(logX, shape, isAbove);
            var slope = Math.Exp((shape * logX) - Math.Exp(logX) - logGamma - logTail);
            var step = (logTail + hazard) / (isAbove ? -slope : slope);
            logX -= step;
            if (!(Math.Abs(step) > 1e-9 * Math.Max(1, Math.Abs(logX))))
            {
                break;
            }
        }

        return logX;
    }
}
