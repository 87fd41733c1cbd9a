using System.Runtime.CompilerServices;
using PdSim.Engine.Formulas;
using PdSim.Modeling.Expressions;
using PdSim.Numerics.Distributions;

namespace PdSim.Engine.People.Vectors;

/// <summary>
/// Works out one function for a column of people. The result may not share memory with an operand, and every column has
/// room for whole vectors.
/// </summary>
internal unsafe delegate void ColumnFunction(double* result, double* a, double* b, int count);

/// <summary>
/// The functions that take too many steps to share a loop. The runtime's own differ with the processor; these give the
/// same bits at every width. Their polynomials are Chebyshev fits, good to the last two bits, or 1e-13 for the
/// quantile.
/// </summary>
internal static unsafe class ColumnMath<T>
    where T : struct, ILanes<T>
{
    private const double Infinity = double.PositiveInfinity;
    private const double Log2E = 1.4426950408889634;

    // The first part has few enough bits that a whole number times it is exact.
    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;

    // Added to a number, this rounds it to a whole one and leaves that in the low bits.
    private const double Rounder = 3L << 51;
    private const ulong RootHalfBits = 0x3FE6A09E667F3BCD;
    private const ulong OneBits = 0x3FF0000000000000;
    private const ulong MantissaBits = (1UL << 52) - 1;
    private const double LeastNormal = 2.2250738585072014e-308;

    // The bits of an exponent, put below those of 2^52, give this more than its value.
    private const double Bias = (1L << 52) + 1023.0;

    // The quantile's polynomial covers w from 0 to twice this, which is all but 1 number in 1,000.
    private const double QuantileCentre = 3.125;

    /// <summary>Null if the node is worked out in some other way.</summary>
    public static ColumnFunction? Of(in GraphNode node) =>
        (node.Kind, node.Operation) switch
        {
            (NodeKind.Leaving, _) => Leaving,
            (NodeKind.Apply, Operation.Exp) => Exp,
            (NodeKind.Apply, Operation.Log) => Log,
            (NodeKind.Apply, Operation.Power) => Power,
            (NodeKind.Apply, Operation.ToProbability) => node.B == ExpressionGraph.One ? OneMinusExp : ToProbability,
            (NodeKind.Apply, Operation.ToRate) => ToRate,
            (NodeKind.Apply, Operation.NormalQuantile) => NormalQuantile,
            _ => null,
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Exp(double* result, double* a, double* _, int count)
    {
        for (var i = 0; i < count; i += T.Count)
        {
            var x = T.Load(a + i);
            if (T.AllBetween(-700, x, 700))
            {
                var rounded = T.Fma(x, Log2E, Rounder);
                var power = PowerOfTwo(rounded);
                T.Store(result + i, T.Fma(Excess(x, rounded - Rounder), power, power));
                continue;
            }

            x = T.IfLess(x, -746, -746, T.IfLess(710, x, 710, x));
            var k = T.Fma(x, Log2E, Rounder) - Rounder;

            // The power of two comes in two halves, so that it can overflow and underflow gradually.
            var half = T.Fma(k, 0.5, Rounder);
            var first = PowerOfTwo(half);
            T.Store(result + i, T.Fma(Excess(x, k), first, first) * PowerOfTwo(k - (half - Rounder) + Rounder));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void OneMinusExp(double* result, double* a, double* _, int count)
    {
        for (var i = 0; i < count; i += T.Count)
        {
            var x = 0 - T.Load(a + i);
            x = T.IfLess(x, -60, -60, x);
            var rounded = T.Fma(x, Log2E, Rounder);
            var power = PowerOfTwo(rounded);
            T.Store(result + i, T.IfLess(709, x, -Infinity, 0 - T.Fma(Excess(x, rounded - Rounder), power, power - 1)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Log(double* result, double* a, double* _, int count)
    {
        for (var i = 0; i < count; i += T.Count)
        {
            var x = T.Load(a + i);
            if (T.AllBetween(LeastNormal, x, Infinity))
            {
                T.Store(result + i, LogOfNormal(x, Bias));
                continue;
            }

            var log = LogOfNormal(
                T.IfLess(x, LeastNormal, x * (double)(1L << 54), x),
                T.IfLess(x, LeastNormal, Bias + 54, Bias)
            );
            T.Store(result + i, T.IfLess(0, x, T.IfLess(x, Infinity, log, x), T.IfEqual(x, 0, -Infinity, double.NaN)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Leaving(double* result, double* a, double* b, int count)
    {
        OneMinusExp(result, a, b, count);
        for (var i = 0; i < count; i += T.Count)
        {
            var leaving = T.Load(result + i);
            T.Store(
                result + i,
                T.IfEqual(leaving, 1, T.IfLess(T.Load(a + i), Infinity, GraphNode.AlmostCertain, 1), leaving)
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToProbability(double* result, double* a, double* b, int count)
    {
        for (var i = 0; i < count; i += T.Count)
        {
            T.Store(result + i, T.Load(a + i) * T.Load(b + i));
        }
        OneMinusExp(result, result, b, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToRate(double* result, double* a, double* b, int count)
    {
        for (var i = 0; i < count; i += T.Count)
        {
            T.Store(result + i, 1 - T.Load(a + i));
        }
        Log(result, result, b, count);
        for (var i = 0; i < count; i += T.Count)
        {
            // Puts back what was lost in rounding 1 - p.
            var left = 1 - T.Load(a + i);
            var lost = (T.Load(a + i) - (1 - left)) / left;
            T.Store(result + i, (T.IfLess(lost * lost, 1, lost, 0) - T.Load(result + i)) / T.Load(b + i));
        }
    }

    // A ratio to the power of a yes or a no is the usual case. Other powers must stay exact where the answer is whole.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Power(double* result, double* a, double* b, int count)
    {
        for (var i = 0; i < count; i += T.Count)
        {
            var x = T.Load(a + i);
            var y = T.Load(b + i);
            T.Store(
                result + i,
                T.IfEqual(y, 0, T.IfEqual(x, x, 1, x), T.IfEqual(y, 1, x, T.IfEqual(y, 2, x * x, double.NaN)))
            );
            if (!T.AnyLess(0, T.IfEqual(y * (y - 1) * (y - 2), 0, 0, 1)))
            {
                continue;
            }

            for (var lane = i; lane < Math.Min(i + T.Count, count); lane++)
            {
                result[lane] = b[lane] == 2 ? result[lane] : Arithmetic.Apply(Operation.Power, a[lane], b[lane]);
            }
        }
    }

    // After Giles (2011), the quantile over 2p - 1 is a smooth function of w = -ln(4p(1 - p)).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void NormalQuantile(double* result, double* a, double* b, int count)
    {
        for (var i = 0; i < count; i += T.Count)
        {
            T.Store(result + i, 4 * T.Load(a + i) * (1 - T.Load(a + i)));
        }
        Log(result, result, b, count);
        for (var i = 0; i < count; i += T.Count)
        {
            var v = -QuantileCentre - T.Load(result + i);
            var square = v * v;
            T odd = 4.142421410639567e-18;
            odd = T.Fma(odd, square, 2.7112326949703373e-16);
            odd = T.Fma(odd, square, -6.011293156534641e-14);
            odd = T.Fma(odd, square, 3.743571845425577e-12);
            odd = T.Fma(odd, square, -7.666791431542169e-11);
            odd = T.Fma(odd, square, -5.815928124465253e-09);
            odd = T.Fma(odd, square, 5.988891120364302e-07);
            odd = T.Fma(odd, square, -1.96328525805277e-05);
            odd = T.Fma(odd, square, -0.001047511569569028);
            odd = T.Fma(odd, square, 0.33963495870114296);
            T even = -1.0683341961172069e-16;
            even = T.Fma(even, square, 7.740370316617852e-15);
            even = T.Fma(even, square, -9.664683807647093e-14);
            even = T.Fma(even, square, -1.8477856476693014e-11);
            even = T.Fma(even, square, 1.4871864169702673e-09);
            even = T.Fma(even, square, -4.1113138156513805e-08);
            even = T.Fma(even, square, -1.9310629252046407e-06);
            even = T.Fma(even, square, 0.0002640820479348696);
            even = T.Fma(even, square, -0.008532899176791894);
            even = T.Fma(even, square, 2.33862071002657);

            var quantile = T.Fma(odd, v, even) * T.Fma(T.Load(a + i), 2, -1);
            T.Store(result + i, T.IfLess(QuantileCentre, v, Infinity, quantile));
            if (T.AnyLess(QuantileCentre, v))
            {
                FarQuantiles(result + i, a + i, Math.Min(T.Count, count - i));
            }
        }
    }

    private static void FarQuantiles(double* result, double* a, int count)
    {
        for (var lane = 0; lane < count; lane++)
        {
            result[lane] = result[lane] == Infinity ? Quantiles.Normal(a[lane]) : result[lane];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T LogOfNormal(T x, T bias)
    {
        // x is 2^k × (1 + f), with 1 + f between the roots of 1/2 and 2.
        var bits = T.AddBits(x, T.OfBits(OneBits - RootHalfBits));
        var k = ((bits >>> 52) | (double)(1L << 52)) - bias;
        var f = T.AddBits(bits & T.OfBits(MantissaBits), T.OfBits(RootHalfBits)) - 1;
        var s = f / (2 + f);
        var z = s * s;
        var fourth = z * z;
        var even = T.Fma(T.Fma(fourth, 0.14616576421644387, 0.18182889433757515), fourth, 0.28571428626001427);
        var odd = T.Fma(T.Fma(fourth, 0.15331711346672997, 0.22222211130560726), fourth, 0.3999999999989945);
        var series = T.Fma(T.Fma(even, z, odd), z, 0.666666666666667);
        return T.Fma(k, Ln2High, T.Fma(k, Ln2Low, T.Fma(s, (z * series) - f, f)));
    }

    /// <summary>2^k, given k + <see cref="Rounder"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T PowerOfTwo(T rounded) => T.AddBits(rounded << 52, 1);

    /// <summary>exp(x) / 2^k - 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Excess(T x, T k)
    {
        var r = T.Fma(k, -Ln2Low, T.Fma(k, -Ln2High, x));
        var square = r * r;
        T odd = 2.510038319586702e-08;
        odd = T.Fma(odd, square, 2.7557268464831627e-06);
        odd = T.Fma(odd, square, 0.00019841269863050506);
        odd = T.Fma(odd, square, 0.008333333333330063);
        odd = T.Fma(odd, square, 0.16666666666666669);
        T even = 2.7620085455018414e-07;
        even = T.Fma(even, square, 2.4801521302241082e-05);
        even = T.Fma(even, square, 0.001388888891720967);
        even = T.Fma(even, square, 0.041666666666624136);
        even = T.Fma(even, square, 0.5000000000000001);

        return T.Fma(square, T.Fma(odd, r, even), r);
    }
}
