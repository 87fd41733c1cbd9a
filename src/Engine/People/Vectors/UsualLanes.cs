using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PdSim.Engine.People.Vectors;

/// <summary>The runtime's usual vector: four lanes with AVX2, and two on Arm.</summary>
internal readonly unsafe struct UsualLanes(Vector<double> value) : ILanes<UsualLanes>
{
    private readonly Vector<double> value = value;

    public static int Count => Vector<double>.Count;

    private static bool IsAvx2
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Avx2.IsSupported && Vector<double>.Count == 4;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator UsualLanes(double value) => new(Vector.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes operator +(UsualLanes a, UsualLanes b) => new(a.value + b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes operator -(UsualLanes a, UsualLanes b) => new(a.value - b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes operator *(UsualLanes a, UsualLanes b) => new(a.value * b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes operator /(UsualLanes a, UsualLanes b) => new(a.value / b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes operator ~(UsualLanes a) => new(~a.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes operator &(UsualLanes a, UsualLanes b) => new(a.value & b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes operator |(UsualLanes a, UsualLanes b) => new(a.value | b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes operator ^(UsualLanes a, UsualLanes b) => new(a.value ^ b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes operator <<(UsualLanes bits, int places) =>
        new(Vector.AsVectorDouble(Vector.AsVectorUInt64(bits.value) << places));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes operator >>>(UsualLanes bits, int places) =>
        new(Vector.AsVectorDouble(Vector.AsVectorUInt64(bits.value) >>> places));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes OfBits(ulong bits) => new(Vector.AsVectorDouble(Vector.Create(bits)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes Load(double* from) => new(Vector.Load(from));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* to, UsualLanes value) => value.value.Store(to);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes Fma(UsualLanes a, UsualLanes b, UsualLanes c) =>
        new(Vector.FusedMultiplyAdd(a.value, b.value, c.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes Sqrt(UsualLanes a) => new(Vector.SquareRoot(a.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes Floor(UsualLanes a) => new(Vector.Floor(a.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes AddBits(UsualLanes a, UsualLanes b) =>
        new(Vector.AsVectorDouble(Vector.AsVectorUInt64(a.value) + Vector.AsVectorUInt64(b.value)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes MultiplyBits(UsualLanes a, UsualLanes b)
    {
        var x = Vector.AsVectorUInt64(a.value);
        var y = Vector.AsVectorUInt64(b.value);
        return new(
            Vector.AsVectorDouble(IsAvx2 ? Halves(x, y) + ((Halves(x >>> 32, y) + Halves(x, y >>> 32)) << 32) : x * y)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes IfLess(UsualLanes a, UsualLanes b, UsualLanes then, UsualLanes otherwise) =>
        new(Vector.ConditionalSelect(Vector.LessThan(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes Less(UsualLanes a, UsualLanes b) => new(Vector.LessThan<double>(a.value, b.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes LessOrEqual(UsualLanes a, UsualLanes b) =>
        new(Vector.LessThanOrEqual<double>(a.value, b.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes Equal(UsualLanes a, UsualLanes b) => new(Vector.Equals<double>(a.value, b.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes Choose(UsualLanes mask, UsualLanes then, UsualLanes otherwise) =>
        new(
            IsAvx2
                ? Avx.BlendVariable(otherwise.value.AsVector256(), then.value.AsVector256(), mask.value.AsVector256())
                    .AsVector()
                : Vector.ConditionalSelect(mask.value, then.value, otherwise.value)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static UsualLanes IfEqual(UsualLanes a, UsualLanes b, UsualLanes then, UsualLanes otherwise) =>
        new(Vector.ConditionalSelect(Vector.Equals(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyLess(UsualLanes a, UsualLanes b) => Vector.LessThanAny(a.value, b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AllBetween(UsualLanes low, UsualLanes a, UsualLanes high) =>
        Vector.AllWhereAllBitsSet(Vector.LessThan(low.value, a.value) & Vector.LessThan(a.value, high.value));

    /// <summary>Multiplies the low halves. Three of these are quicker than the runtime's own product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ulong> Halves(Vector<ulong> a, Vector<ulong> b) =>
        Avx2.Multiply(a.AsVector256().AsUInt32(), b.AsVector256().AsUInt32()).AsVector();
}
