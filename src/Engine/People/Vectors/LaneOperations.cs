using System.Runtime.CompilerServices;
using PdSim.Engine.Formulas;
using PdSim.Engine.Randomness;

namespace PdSim.Engine.People.Vectors;

/// <summary>
/// What a fused loop is made of. Most methods are <see cref="GraphNode.Compute"/> for a vector of people, and are found
/// by the name of their operation.
/// </summary>
internal static unsafe class LaneOperations<T>
    where T : struct, ILanes<T>
{
    private const double Tolerance = GraphNode.Tolerance;
    private const double Infinity = double.PositiveInfinity;
    private const int SumMask = (Tile.Stripes * sizeof(double)) - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* to, T value) => T.Store(to, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Load(double* from) => T.Load(from);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Broadcast(double* from) => *from;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTo(double* sum, T value) => T.Store(sum, T.Load(sum) + value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double* NextVector(double* column) => column + T.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double* NextStripes(double* sums) =>
        (double*)(((nint)sums & ~SumMask) | ((nint)(sums + T.Count) & SumMask));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Remaining(int people) => people - T.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Copy(T a) => a;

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
    public static T Min(T sound, T b) => T.IfLess(sound, b, sound, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Max(T sound, T b) => T.IfLess(b, sound, sound, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Sqrt(T a) => T.Sqrt(a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Abs(T a) => a & T.OfBits(long.MaxValue);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Floor(T a) => T.Floor(a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T IsEqual(T a, T b) => T.Equal(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T IsUnequal(T a, T b) => ~T.Equal(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T IsLess(T a, T b) => T.Less(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T IsLessOrEqual(T a, T b) => T.LessOrEqual(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T IsTrue(T a) => ~T.Equal(a, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T IsFault(T a) => ~T.Equal(a, a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Opposite(T mask) => ~mask;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Both(T mask, T b) => mask & b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Unless(T mask, T b) => ~mask & b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Either(T a, T b) => a | b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T OneWhere(T mask) => mask & 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Choose(T mask, T then, T otherwise) => T.Choose(mask, then, otherwise);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Weigh(T a, T b) => Unless(T.Equal(a, 0), a * b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T RateShare(T a, T b) =>
        T.IfEqual(b, 0, 0, T.IfEqual(Abs(b), Infinity, T.IfEqual(Abs(a), Infinity, 1, 0), a / b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Probability(T a) => Min(1, Max(0, a)) | T.Less(a, -Tolerance) | T.Less(1 + Tolerance, a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Remainder(T a) => Unless(T.LessOrEqual(1 - a, Tolerance), 1 - a) | T.Less(1 - a, -Tolerance);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T NotNegative(T a) => a | T.Less(a, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Finite(T a) => a | (a - a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Positive(T a) => Finite(a) | T.LessOrEqual(a, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Rise(T a, T b) =>
        T.IfEqual(a, Infinity, a, T.Choose(T.LessOrEqual(b, a), a - b, ~T.LessOrEqual(b - (Tolerance * b), a)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T AddRates(T a, T b) =>
        T.IfEqual(
            a + b,
            Infinity,
            T.IfEqual(a, Infinity, T.IfEqual(b, Infinity, double.NaN, a), T.IfEqual(b, Infinity, b, double.NaN)),
            a + b
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Never(T a) => IsTrue(a);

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
}
