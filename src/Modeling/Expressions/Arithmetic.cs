using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace PdSim.Modeling;

/// <summary>What an expression can do. All but <see cref="If"/> take one operand or two.</summary>
internal enum Operation : byte
{
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Negate,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    And,
    Or,
    Not,
    If,
    Min,
    Max,
    Exp,
    Log,
    Sqrt,
    Abs,
    Floor,
    Mod,
    ToProbability,
    ToRate,
    NormalCdf,
    GammaCdf,
}

/// <summary>The meaning of each operation. NaN marks a fault, and passes through all that needs its value.</summary>
internal static class Arithmetic
{
    /// <summary>Below this, 1 - exp(-x) comes from its series, because subtracting would lose digits.</summary>
    public const double SeriesLimit = 0.125;

    /// <summary>The series of (1 - exp(-x)) / x, from its highest power down.</summary>
    public static ReadOnlySpan<double> Series =>
        [1.0 / 39916800, -1.0 / 3628800, 1.0 / 362880, -1.0 / 40320, 1.0 / 5040, -1.0 / 720, 1.0 / 120, -1.0 / 24, 1.0 / 6, -1.0 / 2, 1];

    public static double Apply(Operation operation, double a, double b) => operation switch
    {
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        Operation.Divide => a / b,
        _ when double.IsNaN(a) => a,
        Operation.And => a == 0 ? 0 : Truth(b),
        Operation.Or => a != 0 ? 1 : Truth(b),
        _ when double.IsNaN(b) => b,
        Operation.Power => b == 1 ? a : b == 0 ? 1 : Math.Pow(a, b),
        Operation.Negate => 0 - a,
        Operation.Equal => a == b ? 1 : 0,
        Operation.NotEqual => a != b ? 1 : 0,
        Operation.Less => a < b ? 1 : 0,
        Operation.LessOrEqual => a <= b ? 1 : 0,
        Operation.Greater => a > b ? 1 : 0,
        Operation.GreaterOrEqual => a >= b ? 1 : 0,
        Operation.Not => a == 0 ? 1 : 0,
        Operation.Min => Math.Min(a, b),
        Operation.Max => Math.Max(a, b),
        Operation.Exp => Math.Exp(a),
        Operation.Log => Math.Log(a),
        Operation.Sqrt => Math.Sqrt(a),
        Operation.Abs => Math.Abs(a),
        Operation.Floor => Math.Floor(a),
        Operation.Mod => Modulo(a, b),
        Operation.ToProbability => OneMinusExp(a * b),
        Operation.ToRate => (0 - LogOnePlus(-a)) / b,
        Operation.NormalCdf => NormalCdf(a),
        Operation.GammaCdf => GammaCdf(a, b),
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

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
        return sum == 1 ? x : double.IsInfinity(sum) ? Math.Log(sum) : Math.Log(sum) * (x / (sum - 1));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static double NormalCdf(double x) => 0.5 * SpecialFunctions.Erfc(-x / Math.Sqrt(2));

    private static double Truth(double value) => double.IsNaN(value) ? value : value != 0 ? 1 : 0;

    private static double Modulo(double a, double b) => a % b is var remainder && remainder != 0 && (remainder < 0) != (b < 0) ? remainder + b : remainder + 0;

    private static double GammaCdf(double x, double shape) => shape <= 0 || double.IsInfinity(shape) ? double.NaN : x <= 0 ? 0 : IncompleteFunctions.Gamma(shape, x);
}
