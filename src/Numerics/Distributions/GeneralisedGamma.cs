namespace PdSim.Numerics.Distributions;

/// <summary>
/// The distribution of w = (ln t - mu) / sigma in Prentice's (1974) generalised gamma. It is smooth through q = 0,
/// where it is the normal, so a likelihood can be differentiated there.
/// </summary>
internal sealed class GeneralisedGamma(double q)
{
    private const double NearlyNormal = 0.1;
    private const double SeriesLimit = 0.3;
    private static readonly double LogRootTwoPi = 0.5 * Math.Log(2 * Math.PI);

    private readonly double shape = 1 / (q * q);
    private readonly double logConstant = -LogRootTwoPi - StirlingError(q * q);

    public double LogDensity(double w) => logConstant - (w * w * Excess(q * w));

    public double CumulativeHazard(double w)
    {
        if (Math.Abs(q) >= NearlyNormal || Math.Abs(q * w) >= SeriesLimit)
        {
            var logX = Math.Log(shape) + (q * w);
            return q > 0 ? Tails.GammaAbove(logX, shape) : Tails.GammaBelow(logX, shape);
        }

        // Temme's (1979) expansion of the incomplete gamma function for a large shape.
        var z = w * Math.Sqrt(2 * Excess(q * w));
        var eta = q * z;
        var first = (-1.0 / 3) + (eta * ((1.0 / 12) + (eta * ((-2.0 / 135) + (eta * ((1.0 / 864) + (eta / 2835)))))));
        var second = (-1.0 / 540) + (eta * ((-1.0 / 288) + (eta / 378)));
        var correction = q * (first + (q * q * (second + (q * q * 25 / 6048))));
        var normal = Tails.Normal(z);
        return normal - Elementary.LogOnePlus(correction * Math.Exp(normal - (z * z / 2) - LogRootTwoPi));
    }

    // (exp(u) - 1 - u) / u².
    private static double Excess(double u)
    {
        if (Math.Abs(u) >= SeriesLimit)
        {
            return (Math.Exp(u) - 1 - u) / (u * u);
        }

        var sum = 1.0;
        for (var power = 13; power > 2; power--)
        {
            sum = 1 + (sum * u / power);
        }

        return sum / 2;
    }

    // What Stirling's formula leaves out of ln Γ(1 / r).
    private static double StirlingError(double r) =>
        r < 0.04
            ? r * ((1.0 / 12) - (r * r * ((1.0 / 360) - (r * r / 1260))))
            : IncompleteFunctions.LogGamma(1 / r) + (((1 / r) - 0.5) * Math.Log(r)) + (1 / r) - LogRootTwoPi;
}
