using System.Runtime.CompilerServices;
using PdSim.Engine.Randomness;
using PdSim.Modeling.Expressions;
using PdSim.Numerics;

namespace PdSim.Engine.Formulas;

internal enum NodeKind : byte
{
    Constant,
    Parameter,
    CycleLength,
    Cycle,
    Year,
    Age,
    Trait,

    /// <summary>
    /// A count of cycles in a state, while it is being found out which states need one. A frame gives it the cycle.
    /// </summary>
    Counter,

    /// <summary>A cohort's value from the cycle before, which starts at 0.</summary>
    Carried,

    /// <summary>One of the numbers that a simulated person carries.</summary>
    Column,

    /// <summary>A number that the engine supplies in each cycle, such as a discount factor.</summary>
    Input,

    Lookup,

    /// <summary>A function of many operands.</summary>
    Call,

    /// <summary>An <see cref="Operation"/> of the model's language.</summary>
    Apply,
    If,

    /// <summary>A share of people times a value, which is not needed where there is nobody.</summary>
    Weigh,

    /// <summary>The probability of leaving, at a hazard.</summary>
    Leaving,

    /// <summary>One rate's share of a total.</summary>
    RateShare,

    /// <summary>The mean time of an event within the cycle, at a hazard.</summary>
    EventTime,

    /// <summary>1 if the first is less than the second, and else 0, even if either is a fault.</summary>
    Below,

    /// <summary>The bits that set one purpose and occasion apart from others.</summary>
    Salt,

    /// <summary>A random number between 0 and 1, from a person's key and a salt.</summary>
    Uniform,

    // The kinds below give NaN, and have a rule to explain it, where a value is out of bounds.
    Probability,
    Remainder,
    NotNegative,
    Finite,
    Positive,

    /// <summary>How far a cumulative hazard rose, from the second operand to the first.</summary>
    Rise,
    AddRates,
    Never,
}

/// <summary>One value in a graph. Operands are earlier nodes, or -1.</summary>
/// <param name="Tag">A constant's bits, a slot, a trait, an axis, a look-up or a rule.</param>
internal readonly record struct GraphNode(
    NodeKind Kind,
    int A = -1,
    int B = -1,
    int C = -1,
    Operation Operation = default,
    long Tag = 0
)
{
    /// <summary>What rounding may add to a probability.</summary>
    public const double Tolerance = 1e-12;

    /// <summary>At a finite rate someone always stays, however few.</summary>
    public const double AlmostCertain = 1 - (1.0 / (1L << 53));

    public bool HasRule => Kind >= NodeKind.Probability;

    /// <summary>
    /// The value of a node that has operands. NaN marks a fault, which counts only if someone meets it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Compute(NodeKind kind, Operation operation, double a, double b, double c) =>
        kind switch
        {
            NodeKind.Apply => operation switch
            {
                Operation.Multiply => a * b,
                Operation.Add => a + b,
                Operation.Subtract => a - b,
                Operation.Divide => a / b,
                Operation.Max => Math.Max(a, b),
                Operation.Equal when !double.IsNaN(a + b) => a == b ? 1 : 0,
                _ => Arithmetic.Apply(operation, a, b),
            },
            NodeKind.If => double.IsNaN(a) ? a
            : a != 0 ? b
            : c,
            NodeKind.Weigh => a == 0 ? 0 : a * b,
            NodeKind.Leaving => Leaving(a),
            NodeKind.RateShare => b == 0 ? 0
            : double.IsInfinity(b) ? (double.IsInfinity(a) ? 1 : 0)
            : a / b,
            NodeKind.EventTime => EventTime(a),
            NodeKind.Below => a < b ? 1 : 0,
            NodeKind.Salt => PersonStream.Salt(a, b),
            NodeKind.Uniform => PersonStream.Uniform(a, b),
            NodeKind.Positive => a is > 0 and < double.PositiveInfinity ? a : double.NaN,
            NodeKind.Rise => Rise(a, b),
            NodeKind.Probability => a is >= 0 and <= 1 ? a
            : a is >= -Tolerance and < 0 ? 0
            : a is > 1 and <= 1 + Tolerance ? 1
            : double.NaN,
            NodeKind.Remainder => 1 - a > Tolerance ? 1 - a
            : 1 - a >= -Tolerance ? 0
            : double.NaN,
            NodeKind.NotNegative => a >= 0 ? a : double.NaN,
            NodeKind.Finite => double.IsFinite(a) ? a : double.NaN,
            NodeKind.AddRates => double.IsInfinity(a + b) && double.IsInfinity(a) == double.IsInfinity(b)
                ? double.NaN
                : a + b,
            _ => a == 0 ? 0 : double.NaN,
        };

    public static double Leaving(double hazard) =>
        Elementary.OneMinusExp(hazard) is var leaving && leaving == 1 && double.IsFinite(hazard)
            ? AlmostCertain
            : leaving;

    // On a plateau, rounding may put the later value a little below the earlier.
    private static double Rise(double later, double earlier) =>
        double.IsPositiveInfinity(later) ? later
        : later >= earlier ? later - earlier
        : later >= earlier - (Tolerance * earlier) ? 0
        : double.NaN;

    private static double EventTime(double hazard)
    {
        var leaving = Elementary.OneMinusExp(hazard);
        return hazard < 1e-4 ? 0.5 - (hazard / 12) : (1 / hazard) - ((1 - leaving) / leaving);
    }
}
