using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace PdSim.Numerics;

/// <summary>Small functions that keep their precision where the obvious formula would lose it.</summary>
internal static class Elementary
{
    /// <summary>Below this, 1 - exp(-x) comes from its series, because subtracting would lose digits.</summary>
    public const double SeriesLimit = 0.125;

    /// <summary>The series of (1 - exp(-x)) / x, from its highest power down.</summary>
    public static ReadOnlySpan<double> Series =>
        [
            1.0 / 39916800,
            -1.0 / 3628800,
            1.0 / 362880,
            -1.0 / 40320,
            1.0 / 5040,
            -1.0 / 720,
            1.0 / 120,
            -1.0 / 24,
            1.0 / 6,
            -1.0 / 2,
            1,
        ];

    /// <summary>1 - exp(-x), to full precision however small x is.</summary>
    public static double OneMinusExp(double x)
    {
        if (!(Math.Abs(x) < SeriesLimit))
        {
            return 1 - Math.Exp(-x);
        }

        var sum = 0.0;
        foreach (var coefficient in Series)
        {
            sum = (sum * x) + coefficient;
        }

        return sum * x;
    }

    /// <summary>ln(1 + x), to full precision however small x is.</summary>
    public static double LogOnePlus(double x)
    {
        var sum = 1 + x;
        return sum == 1 ? x
            : double.IsInfinity(sum) ? Math.Log(sum)
            : Math.Log(sum) * (x / (sum - 1));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static double NormalCdf(double x) => 0.5 * SpecialFunctions.Erfc(-x / Math.Sqrt(2));
}
