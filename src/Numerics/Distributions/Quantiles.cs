using MathNet.Numerics;

namespace PdSim.Numerics.Distributions;

/// <summary>
/// Inverse distribution functions. Gamma and beta take Halley steps from a close guess, so most need two evaluations.
/// </summary>
internal static class Quantiles
{
    private const int MostSteps = 200;

    // Past this, a guess that corrects for skew is closer than the distribution function can be computed.
    private const double NearlyNormal = 1e8;

    public static double Normal(double p) => -Math.Sqrt(2) * SpecialFunctions.ErfcInv(2 * p);

    /// <summary>With scale 1.</summary>
    public static double Gamma(double shape, double p)
    {
        var cube = shape * Math.Pow(1 - (1 / (9 * shape)) + (Normal(p) / (3 * Math.Sqrt(shape))), 3);
        if (shape > NearlyNormal)
        {
            return cube;
        }

        var logGamma = IncompleteFunctions.LogGamma(shape);
        var nearZero = Math.Exp((Math.Log(p * shape) + logGamma) / shape);
        return nearZero < 1e-17
            ? nearZero
            : Solve(new GammaCurve(shape, logGamma), p, Math.Max(cube, nearZero), double.PositiveInfinity);
    }

    /// <summary>The least count whose cumulative probability reaches p.</summary>
    public static double Poisson(double mean, double p)
    {
        if (mean < 30)
        {
            var count = 0;
            var mass = Math.Exp(-mean);
            for (var reached = mass; reached < p && mass > 1e-20; reached += mass)
            {
                mass *= mean / ++count;
            }
            return count;
        }

        double Cumulative(double count) => count < 0 ? 0 : 1 - IncompleteFunctions.Gamma(count + 1, mean);
        var z = Normal(p);
        return LeastCount(Cumulative, p, Math.Max(0, Math.Round(mean + (Math.Sqrt(mean) * z) + (((z * z) - 1) / 6))));
    }

    /// <summary>The least count of successes whose cumulative probability reaches p.</summary>
    public static double Binomial(double trials, double chance, double p)
    {
        if (trials == 0 || chance is 0 or 1)
        {
            return trials * chance;
        }

        double Cumulative(double count) =>
            count < 0 ? 0
            : count >= trials ? 1
            : 1 - new BetaCurve(count + 1, trials - count, LogBeta(count + 1, trials - count)).At(chance).Item1;
        var z = Normal(p);
        var spread = Math.Sqrt(trials * chance * (1 - chance));
        var skew = (1 - (2 * chance)) * ((z * z) - 1) / 6;
        return LeastCount(Cumulative, p, Math.Clamp(Math.Round((trials * chance) + (spread * z) + skew), 0, trials));
    }

    public static double Beta(double a, double b, double p)
    {
        if (Math.Max(a, b) > NearlyNormal)
        {
            return HugeBeta(a, b, p);
        }

        var logBeta = LogBeta(a, b);
        var nearZero = Math.Exp((Math.Log(p * a) + logBeta) / a);
        var nearOne = Math.Exp((Math.Log((1 - p) * b) + logBeta) / b);
        if (Math.Min(nearZero, nearOne) * (a + b + 1) < 1e-17)
        {
            return nearZero < nearOne ? nearZero : 1 - nearOne;
        }

        var guess =
            Math.Min(a, b) >= 1 ? BetaGuess(a, b, p)
            : nearZero < a / (a + b) ? nearZero
            : 1 - nearOne;
        guess = guess is > 0 and <= 1 ? guess : a / (a + b);

        // Doubles are finest near 0, so solve from the nearer end.
        return guess <= 0.5
            ? Solve(new BetaCurve(a, b, logBeta), p, guess, 1)
            : 1 - Solve(new BetaCurve(b, a, logBeta), 1 - p, Math.Max(1 - guess, 1e-18), 1);
    }

    private static double LeastCount(Func<double, double> cumulative, double p, double guess)
    {
        for (var step = 0; step < MostSteps && cumulative(guess) < p; step++)
        {
            guess++;
        }

        for (var step = 0; step < MostSteps && cumulative(guess - 1) >= p; step++)
        {
            guess--;
        }

        return guess;
    }

    private static double LogBeta(double a, double b) =>
        IncompleteFunctions.LogGamma(a) + IncompleteFunctions.LogGamma(b) - IncompleteFunctions.LogGamma(a + b);

    private static double HugeBeta(double a, double b, double p)
    {
        if (Math.Min(a, b) > 1e3)
        {
            return BetaGuess(a, b, p);
        }

        // With one count huge, -ln(1 - x) follows a gamma distribution.
        return a < b
            ? Elementary.OneMinusExp(Gamma(a, p) / (b + ((a - 1) / 2)))
            : Math.Exp(-Gamma(b, 1 - p) / (a + ((b - 1) / 2)));
    }

    // Abramowitz and Stegun 26.5.22.
    private static double BetaGuess(double a, double b, double p)
    {
        var z = -Normal(p);
        var lambda = ((z * z) - 3) / 6;
        var first = 1 / ((2 * a) - 1);
        var second = 1 / ((2 * b) - 1);
        var h = 2 / (first + second);
        var w = (z * Math.Sqrt(h + lambda) / h) - ((second - first) * (lambda + (5.0 / 6) - (2 / (3 * h))));
        return a / (a + (b * Math.Exp(2 * w)));
    }

    private static double Solve<TCurve>(TCurve curve, double p, double x, double high)
        where TCurve : struct, ICurve
    {
        var low = 0.0;
        for (var i = 0; i < MostSteps; i++)
        {
            var (cumulative, density, bend) = curve.At(x);
            if (cumulative < p)
            {
                low = x;
            }
            else
            {
                high = x;
            }
            var newton = (cumulative - p) / density;
            var next = x - (Math.Abs(newton * bend) < 1 ? newton / (1 - (newton * bend / 2)) : newton);

            // Halley's error is about the cube of its step, on the scale over which the density changes.
            if (Math.Abs(newton) * curve.Sharpness(x, bend) < 1e-4)
            {
                return next;
            }

            x =
                next > low && next < high ? next
                : double.IsInfinity(high) ? 2 * low
                : low == 0 ? high / 4
                : (low + high) / 2;
        }

        return x;
    }

    private interface ICurve
    {
        /// <summary>The distribution function, the density, and the slope of the density's logarithm.</summary>
        (double Cumulative, double Density, double Bend) At(double x);

        double Sharpness(double x, double bend);
    }

    private readonly struct GammaCurve(double shape, double logGamma) : ICurve
    {
        public (double, double, double) At(double x)
        {
            var front = Math.Exp((shape * Math.Log(x)) - x - logGamma);
            return (IncompleteFunctions.Gamma(shape, x, front), front / x, ((shape - 1) / x) - 1);
        }

        public double Sharpness(double x, double bend) => Math.Abs(bend) + (Math.Sqrt(shape + 1) / x);
    }

    private readonly struct BetaCurve(double a, double b, double logBeta) : ICurve
    {
        public (double, double, double) At(double x)
        {
            var front = Math.Exp((a * Math.Log(x)) + (b * Elementary.LogOnePlus(-x)) - logBeta);
            return (
                IncompleteFunctions.Beta(a, b, x, front),
                front / (x * (1 - x)),
                ((a - 1) / x) - ((b - 1) / (1 - x))
            );
        }

        public double Sharpness(double x, double bend) =>
            Math.Abs(bend) + (Math.Sqrt(a + 1) / x) + (Math.Sqrt(b + 1) / (1 - x));
    }
}
