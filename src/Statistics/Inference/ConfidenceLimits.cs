using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace PdSim.Statistics.Inference;

/// <summary>Two-sided confidence limits and p-values.</summary>
internal static class ConfidenceLimits
{
    public static double Z(double level) => -Normal.InvCDF(0, 1, (1 - level) / 2);

    public static double TwoSidedP(double z) => SpecialFunctions.Erfc(Math.Abs(z) / Constants.Sqrt2);

    public static double ChiSquareP(double chiSquare, int df) =>
        chiSquare > 0 ? SpecialFunctions.GammaUpperRegularized(df / 2.0, chiSquare / 2) : 1;

    public static Interval Wald(double estimate, double se, double level) =>
        new(estimate, estimate - (Z(level) * se), estimate + (Z(level) * se));

    public static Interval LogWald(double ratio, double logVariance, double level) =>
        Wald(Math.Log(ratio), Math.Sqrt(logVariance), level).Map(Math.Exp) with
        {
            Estimate = ratio,
        };

    /// <summary>Wilson's score limits, with no continuity correction.</summary>
    public static Interval Wilson(double events, double people, double level)
    {
        if (people == 0)
        {
            return Interval.Undefined;
        }

        var z = Z(level);
        var centre = (events + (z * z / 2)) / (people + (z * z));
        var half = z * Math.Sqrt((events * (people - events) / people) + (z * z / 4)) / (people + (z * z));
        return new(events / people, events == 0 ? 0 : centre - half, events == people ? 1 : centre + half);
    }

    public static Interval ExactPoisson(double events, double time, double level) =>
        time == 0 ? Interval.Undefined : FayFeuer(events, events, 1, level).Map(count => count / time);

    /// <summary>
    /// Gamma limits for a weighted sum of Poisson counts. With equal weights they are the exact limits.
    /// </summary>
    public static Interval FayFeuer(double sum, double variance, double largestWeight, double level)
    {
        static double Quantile(double mean, double variance, double probability) =>
            GammaQuantile(mean * mean / variance, probability) * variance / mean;

        var tail = (1 - level) / 2;
        return new(
            sum,
            sum == 0 ? 0 : Quantile(sum, variance, tail),
            Quantile(sum + largestWeight, variance + (largestWeight * largestWeight), 1 - tail)
        );
    }

    // The library's own inverse stops after a few digits, and its series loses them at a registry's counts.
    private static double GammaQuantile(double shape, double probability)
    {
        if (shape > 1e6)
        {
            // Wilson and Hilferty's cube is right to ten digits here.
            return shape
                * Math.Pow(1 - (1 / (9 * shape)) + (Normal.InvCDF(0, 1, probability) / (3 * Math.Sqrt(shape))), 3);
        }

        var low = 0.0;
        var high = shape + (10 * Math.Sqrt(shape)) + 50;
        while (high - low > 1e-14 * high)
        {
            var middle = (low + high) / 2;
            if (SpecialFunctions.GammaLowerRegularized(shape, middle) < probability)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return (low + high) / 2;
    }
}
