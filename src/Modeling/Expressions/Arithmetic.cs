using PdSim.Numerics;
using PdSim.Numerics.Distributions;

namespace PdSim.Modeling.Expressions;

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

    // A model cannot write those below. Curves and random calls are made of them.
    LogGamma,
    NormalTail,
    NormalTailInverse,
    GammaAbove,
    GammaAboveInverse,
    GammaBelow,
    GammaBelowInverse,
    NormalQuantile,
    GammaQuantile,
    PoissonQuantile,
}

/// <summary>The meaning of each operation. NaN marks a fault, and passes through all that needs its value.</summary>
internal static class Arithmetic
{
    public static double Apply(Operation operation, double a, double b) =>
        operation switch
        {
            Operation.Add => a + b,
            Operation.Subtract => a - b,
            Operation.Multiply => a * b,
            Operation.Divide => a / b,
            _ when double.IsNaN(a) => a,
            Operation.And => a == 0 ? 0 : Truth(b),
            Operation.Or => a != 0 ? 1 : Truth(b),
            _ when double.IsNaN(b) => b,
            Operation.Power => b == 1 ? a
            : b == 0 ? 1
            : Math.Pow(a, b),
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
            Operation.ToProbability => Elementary.OneMinusExp(a * b),
            Operation.ToRate => (0 - Elementary.LogOnePlus(-a)) / b,
            Operation.NormalCdf => Elementary.NormalCdf(a),
            Operation.GammaCdf => GammaCdf(a, b),
            Operation.LogGamma => IncompleteFunctions.LogGamma(a),
            Operation.NormalTail => Tails.Normal(a),
            Operation.NormalTailInverse => Tails.NormalInverse(a),
            Operation.GammaAbove => Tails.GammaAbove(a, b),
            Operation.GammaAboveInverse => Tails.GammaAboveInverse(a, b),
            Operation.GammaBelow => Tails.GammaBelow(a, b),
            Operation.GammaBelowInverse => Tails.GammaBelowInverse(a, b),
            Operation.NormalQuantile => Quantiles.Normal(a),
            Operation.GammaQuantile => Quantiles.Gamma(b, a),
            Operation.PoissonQuantile => Quantiles.Poisson(b, a),
            _ => throw new ArgumentOutOfRangeException(nameof(operation)),
        };

    private static double Truth(double value) =>
        double.IsNaN(value) ? value
        : value != 0 ? 1
        : 0;

    // The result has the divisor's sign, as in R and Excel. Adding 0 turns -0 into 0.
    private static double Modulo(double a, double b)
    {
        var remainder = a % b;
        return remainder != 0 && (remainder < 0) != (b < 0) ? remainder + b : remainder + 0;
    }

    private static double GammaCdf(double x, double shape) =>
        shape <= 0 || double.IsInfinity(shape) ? double.NaN
        : x <= 0 ? 0
        : IncompleteFunctions.Gamma(shape, x);
}
