using System.Runtime.CompilerServices;

namespace PdSim;

/// <summary>The one rule by which every analysis and report tells a tie from a win.</summary>
internal static class NetBenefits
{
    /// <summary>A difference within this share of the totals that it comes from is rounding error.</summary>
    public const double Rounding = 1e-12;

    /// <summary>a - b, or 0 if they differ only by rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Minus(double a, double b) =>
        Math.Abs(a - b) <= Rounding * double.MaxNative(Math.Abs(a), Math.Abs(b)) ? 0 : a - b;

    /// <summary>Incremental net monetary benefit: exactly 0 if the ICER is the threshold but for rounding.</summary>
    public static double Incremental(
        double threshold,
        (double Cost, double Qaly) own,
        (double Cost, double Qaly) against
    )
    {
        var gain = threshold * Minus(own.Qaly, against.Qaly);
        var cost = Minus(own.Cost, against.Cost);
        var size = double.MaxNative(
            threshold * double.MaxNative(Math.Abs(own.Qaly), Math.Abs(against.Qaly)),
            double.MaxNative(Math.Abs(own.Cost), Math.Abs(against.Cost))
        );
        var cancels = gain * cost > 0 && double.IsFinite(size) && Math.Abs(gain - cost) <= Rounding * size;
        return cancels ? 0 : gain - cost;
    }

    /// <summary>The index of the highest net benefit; the first, in a tie.</summary>
    public static int Best(double threshold, ReadOnlySpan<(double Cost, double Qaly)> scenarios)
    {
        var best = 0;
        for (var index = 1; index < scenarios.Length; index++)
        {
            best = Incremental(threshold, scenarios[index], scenarios[best]) > 0 ? index : best;
        }

        return best;
    }
}
