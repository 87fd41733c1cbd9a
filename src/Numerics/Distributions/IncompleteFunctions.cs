using MathNet.Numerics;

namespace PdSim.Numerics.Distributions;

/// <summary>The regularised incomplete gamma and beta functions.</summary>
/// <remarks>
/// The library's versions give 0 below x = 1e-15, and stop short for the large counts that registries yield.
/// </remarks>
internal static class IncompleteFunctions
{
    private const double Precision = 1e-15;
    private const double Tiny = 1e-300;

    // Past this shape the series is long and the logarithms lose digits, while the cube root is normal to 1e-10.
    private const double NearlyNormal = 1e8;

    public static double LogGamma(double x) => SpecialFunctions.GammaLn(x);

    public static double Gamma(double shape, double x) =>
        double.IsPositiveInfinity(x) ? 1
        : shape > NearlyNormal
            ? Elementary.NormalCdf((Math.Cbrt(x / shape) - 1 + (1 / (9 * shape))) * 3 * Math.Sqrt(shape))
        : Gamma(shape, x, Math.Exp((shape * Math.Log(x)) - x - LogGamma(shape)));

    /// <param name="front">x^shape e^-x / Γ(shape).</param>
    public static double Gamma(double shape, double x, double front)
    {
        if (front == 0)
        {
            return x < shape ? 0 : 1;
        }

        return x < shape + 1 ? Math.Min(1, front * GammaSeries(shape, x)) : 1 - (front / GammaFraction(shape, x));
    }

    /// <summary>The lower tail over its front factor, for an x below shape + 1.</summary>
    public static double GammaSeries(double shape, double x)
    {
        double term = 1 / shape;
        double sum = term;
        for (var next = shape + 1; term > sum * Precision; next++)
        {
            term *= x / next;
            sum += term;
        }
        return sum;
    }

    /// <summary>The front factor over the upper tail, for a larger x.</summary>
    public static double GammaFraction(double shape, double x)
    {
        var fraction = new ContinuedFraction(x + 1 - shape);
        for (var i = 1.0; fraction.Extend(i * (shape - i), x + 1 - shape + (2 * i)); i++) { }
        return fraction.Value;
    }

    /// <param name="front">x^a (1 - x)^b / B(a, b).</param>
    public static double Beta(double a, double b, double x, double front) =>
        x < (a + 1) / (a + b + 2) ? front / (a * BetaFraction(a, b, x)) : 1 - (front / (b * BetaFraction(b, a, 1 - x)));

    private static double BetaFraction(double a, double b, double x)
    {
        var fraction = new ContinuedFraction(1);
        for (var m = 0.0; ; m++)
        {
            var middle = a + (2 * m) + 1;
            var changed = fraction.Extend(-(a + m) * (a + b + m) * x / ((middle - 1) * middle), 1);
            if (!(fraction.Extend((m + 1) * (b - m - 1) * x / (middle * (middle + 1)), 1) | changed))
            {
                return fraction.Value;
            }
        }
    }

    /// <summary>b0 + a1 / (b1 + a2 / (b2 + ...)), by Lentz's method.</summary>
    private struct ContinuedFraction(double first)
    {
        private double above = first;
        private double below;

        public double Value { get; private set; } = first;

        /// <summary>Adds a term, and says whether it changed the value.</summary>
        public bool Extend(double a, double b)
        {
            below = 1 / NotZero(b + (a * below));
            above = NotZero(b + (a / above));
            var change = above * below;
            Value *= change;
            return Math.Abs(change - 1) > Precision;
        }

        private static double NotZero(double value) => Math.Abs(value) < Tiny ? Tiny : value;
    }
}
