using System.Runtime.CompilerServices;
using PdSim.Engine.Formulas;
using PdSim.Engine.Randomness;

namespace PdSim.Engine.People.Vectors;

/// <summary>
/// <see cref="GraphNode.Compute"/> for a vector of people. <see cref="LoopEmitter"/> finds each method by the name of
/// its operation. One that ends in OfNumbers serves where the operands that it tests cannot be faults.
/// </summary>
internal static unsafe class LaneOperations<T>
    where T : struct, ILanes<T>
{
    private const double Tolerance = GraphNode.Tolerance;
    private const double Infinity = double.PositiveInfinity;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* to, T value) => T.Store(to, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Load(double* from) => T.Load(from);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Broadcast(double* from) => *from;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Add(T a, T b) => a + b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Subtract(T a, T b) => a - b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Multiply(T a, T b) => a * b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Divide(T a, T b) => a / b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Negate(T a) => 0 - a;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Min(T a, T b) => T.Min(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Max(T a, T b) => T.Max(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Sqrt(T a) => T.Sqrt(a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Abs(T a) => a & T.OfBits(long.MaxValue);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Floor(T a) => T.Floor(a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Equal(T a, T b) => Keep(a, Keep(b, EqualOfNumbers(a, b)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T EqualOfNumbers(T a, T b) => T.IfEqual(a, b, 1, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T NotEqual(T a, T b) => Keep(a, Keep(b, NotEqualOfNumbers(a, b)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T NotEqualOfNumbers(T a, T b) => T.IfEqual(a, b, 0, 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Less(T a, T b) => T.IfLess(a, b, 1, T.IfLessOrEqual(b, a, 0, double.NaN));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LessOfNumbers(T a, T b) => T.IfLess(a, b, 1, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LessOrEqual(T a, T b) => T.IfLessOrEqual(a, b, 1, T.IfLess(b, a, 0, double.NaN));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Greater(T a, T b) => Less(b, a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T GreaterOfNumbers(T a, T b) => T.IfLess(b, a, 1, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T GreaterOrEqual(T a, T b) => LessOrEqual(b, a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T And(T a, T b) => T.IfEqual(a, 0, 0, Keep(a, Keep(b, T.IfEqual(b, 0, 0, 1))));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T AndOfNumbers(T a, T b) => T.IfEqual(a, 0, 0, T.IfEqual(b, 0, 0, 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Or(T a, T b) => T.IfEqual(a, 0, Keep(b, T.IfEqual(b, 0, 0, 1)), Keep(a, 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T OrOfNumbers(T a, T b) => T.IfEqual(a, 0, T.IfEqual(b, 0, 0, 1), 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Not(T a) => Keep(a, NotOfNumbers(a));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T NotOfNumbers(T a) => T.IfEqual(a, 0, 1, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T If(T a, T b, T c) => T.IfEqual(a, 0, c, Keep(a, b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T IfOfNumbers(T a, T b, T c) => T.IfEqual(a, 0, c, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Weigh(T a, T b) => T.IfEqual(a, 0, 0, a * b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Below(T a, T b) => T.IfLess(a, b, 1, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T RateShare(T a, T b) =>
        T.IfEqual(b, 0, 0, T.IfEqual(Abs(b), Infinity, T.IfEqual(Abs(a), Infinity, 1, 0), a / b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Probability(T a) =>
        T.IfLess(
            a,
            0,
            T.IfLess(a, -Tolerance, double.NaN, 0),
            T.IfLess(1, a, T.IfLess(1 + Tolerance, a, double.NaN, 1), a)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Remainder(T a) =>
        T.IfLess(Tolerance, 1 - a, 1 - a, T.IfLessOrEqual(-Tolerance, 1 - a, 0, double.NaN));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T NotNegative(T a) => T.IfLessOrEqual(0, a, a, double.NaN);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Finite(T a) => T.IfLess(Abs(a), Infinity, a, double.NaN);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Positive(T a) => T.IfLess(0, a, Finite(a), double.NaN);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Rise(T a, T b) =>
        T.IfEqual(a, Infinity, a, T.IfLessOrEqual(b, a, a - b, T.IfLessOrEqual(b - (Tolerance * b), a, 0, double.NaN)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T AddRates(T a, T b) =>
        T.IfEqual(
            a + b,
            Infinity,
            T.IfEqual(a, Infinity, T.IfEqual(b, Infinity, double.NaN, a), T.IfEqual(b, Infinity, b, double.NaN)),
            a + b
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Never(T a) => T.IfEqual(a, 0, 0, double.NaN);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Salt(T a, T b) =>
        T.AddBits(a, T.MultiplyBits(b + PersonStream.WholeToBits, T.OfBits(PersonStream.Step)))
        & T.OfBits(PersonStream.NeverNaN);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Uniform(T a, T b)
    {
        var bits = T.AddBits(a, b);
        bits = T.MultiplyBits(bits ^ (bits >>> 30), T.OfBits(PersonStream.FirstMultiplier));
        bits = T.MultiplyBits(bits ^ (bits >>> 27), T.OfBits(PersonStream.SecondMultiplier));
        return (((bits ^ (bits >>> 31)) >>> 12) | 1) - PersonStream.JustBelowOne;
    }

    /// <summary>The value, unless the operand is a fault.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Keep(T operand, T value) => T.IfEqual(operand, operand, value, operand);
}
