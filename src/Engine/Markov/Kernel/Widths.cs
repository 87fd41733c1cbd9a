using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using PdSim.Engine.Markov.Kernel.Sieving;

namespace PdSim.Engine.Markov.Kernel;

/// <summary>
/// The few operations that the kernel needs, at one width of vector. All are on integers, so every width gives the same
/// bits.
/// </summary>
/// <typeparam name="T">A vector of 64-bit lanes, or of their bytes.</typeparam>
internal unsafe interface IWidth<T>
    where T : unmanaged
{
    /// <summary>The value in every lane's low half.</summary>
    static abstract T Broadcast(uint value);

    static abstract T Add(T a, T b);

    static abstract T Xor(T a, T b);

    static abstract T Xor(T a, T b, T c);

    static abstract T HighHalves(T a);

    /// <summary>The 64-bit products of the lanes' low halves.</summary>
    static abstract T MultiplyLowHalves(T a, T b);

    /// <summary>Each lane's low half from the first, and above it the low half of the second.</summary>
    static abstract T JoinLowHalves(T low, T high);

    /// <summary>A bit for each person whose byte passes the <see cref="Sieve"/>.</summary>
    static abstract ulong Sift(byte* numbers, byte* classes, byte* sieve);
}

internal readonly unsafe struct Width512 : IWidth<Vector512<ulong>>
{
    public static bool IsSupported => Avx512BW.IsSupported && Vector512.IsHardwareAccelerated;

    public static bool CanCompress => IsSupported && Avx512Vbmi2.IsSupported;

    public static Vector512<ulong> Broadcast(uint value) => Vector512.Create(value).AsUInt64();

    public static Vector512<ulong> Add(Vector512<ulong> a, Vector512<ulong> b) => a + b;

    public static Vector512<ulong> Xor(Vector512<ulong> a, Vector512<ulong> b) => a ^ b;

    public static Vector512<ulong> Xor(Vector512<ulong> a, Vector512<ulong> b, Vector512<ulong> c) =>
        Avx512F.TernaryLogic(a, b, c, 0x96);

    public static Vector512<ulong> HighHalves(Vector512<ulong> a) => a >> 32;

    public static Vector512<ulong> MultiplyLowHalves(Vector512<ulong> a, Vector512<ulong> b) =>
        Avx512F.Multiply(a.AsUInt32(), b.AsUInt32());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<ulong> JoinLowHalves(Vector512<ulong> low, Vector512<ulong> high) =>
        Avx512F
            .PermuteVar16x32x2(
                low.AsUInt32(),
                Vector512.Create(0u, 16, 2, 18, 4, 20, 6, 22, 8, 24, 10, 26, 12, 28, 14, 30),
                high.AsUInt32()
            )
            .AsUInt64();

    public static ulong Sift(byte* numbers, byte* classes, byte* sieve) =>
        Passes(numbers, Bounds(classes, sieve)).ExtractMostSignificantBits();

    /// <summary>Lists those who pass with one instruction for each 64 people.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int SiftAndCompress(byte* numbers, byte* classes, byte* sieve, int people, ushort* candidates)
    {
        var next = candidates;
        var first = Vector512<ushort>.Zero;
        var readsRisk = Vector128.Load(sieve + 16) != Vector128<byte>.Zero;
        for (nint start = 0; start < people; start += 64, first += Vector512.Create((ushort)64))
        {
            var passes = Passes(
                numbers + start,
                readsRisk
                    ? Bounds(classes + start, sieve)
                    : LookUp(sieve, Vector512.Load(classes + start) & Vector512.Create((byte)15))
            );
            var indices = Avx512Vbmi2.Compress(Vector512<byte>.Indices, passes, Vector512<byte>.Indices);
            var count = (nint)ulong.PopCount(passes.ExtractMostSignificantBits());
            (Vector512.WidenLower(indices) + first).Store(next);
            if (count > 32)
            {
                (Vector512.WidenUpper(indices) + first).Store(next + 32);
            }

            next += count;
        }

        return (int)(next - candidates);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<byte> Passes(byte* numbers, Vector512<byte> bounds) =>
        Vector512.LessThan(Vector512.Min(Vector512.Load(numbers), Vector512.Create((byte)254)), bounds);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<byte> Bounds(byte* classes, byte* sieve)
    {
        var both = Vector512.Load(classes);
        var half = Vector512.Create((byte)15);
        var state = both & half;
        var risk = (both.AsUInt16() >> 4).AsByte() & half;
        return Vector512.Min(LookUp(sieve, state), LookUp(sieve + 16, risk) | LookUp(sieve + 32, state));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<byte> LookUp(byte* table, Vector512<byte> indices) =>
        Avx512BW.Shuffle(Avx512F.BroadcastVector128ToVector512((uint*)table).AsByte(), indices);
}

internal readonly unsafe struct Width256 : IWidth<Vector256<ulong>>
{
    public static bool IsSupported => Avx2.IsSupported;

    public static Vector256<ulong> Broadcast(uint value) => Vector256.Create(value).AsUInt64();

    public static Vector256<ulong> Add(Vector256<ulong> a, Vector256<ulong> b) => a + b;

    public static Vector256<ulong> Xor(Vector256<ulong> a, Vector256<ulong> b) => a ^ b;

    public static Vector256<ulong> Xor(Vector256<ulong> a, Vector256<ulong> b, Vector256<ulong> c) => a ^ b ^ c;

    public static Vector256<ulong> HighHalves(Vector256<ulong> a) => a >> 32;

    public static Vector256<ulong> MultiplyLowHalves(Vector256<ulong> a, Vector256<ulong> b) =>
        Avx2.Multiply(a.AsUInt32(), b.AsUInt32());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<ulong> JoinLowHalves(Vector256<ulong> low, Vector256<ulong> high) =>
        (low & Vector256.Create((ulong)uint.MaxValue)) | (high << 32);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Sift(byte* numbers, byte* classes, byte* sieve)
    {
        var both = Vector256.Load(classes);
        var half = Vector256.Create((byte)15);
        var state = both & half;
        var risk = (both.AsUInt16() >> 4).AsByte() & half;
        var bound = Vector256.Min(LookUp(sieve, state), LookUp(sieve + 16, risk) | LookUp(sieve + 32, state));
        return Vector256
            .LessThan(Vector256.Min(Vector256.Load(numbers), Vector256.Create((byte)254)), bound)
            .ExtractMostSignificantBits();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> LookUp(byte* table, Vector256<byte> indices) =>
        Avx2.Shuffle(Avx2.BroadcastVector128ToVector256(table), indices);
}

/// <summary>Arm, and x86 without AVX2.</summary>
internal readonly unsafe struct Width128 : IWidth<Vector128<ulong>>
{
    public static bool IsSupported => Ssse3.IsSupported || AdvSimd.Arm64.IsSupported;

    public static Vector128<ulong> Broadcast(uint value) => Vector128.Create(value).AsUInt64();

    public static Vector128<ulong> Add(Vector128<ulong> a, Vector128<ulong> b) => a + b;

    public static Vector128<ulong> Xor(Vector128<ulong> a, Vector128<ulong> b) => a ^ b;

    public static Vector128<ulong> Xor(Vector128<ulong> a, Vector128<ulong> b, Vector128<ulong> c) => a ^ b ^ c;

    public static Vector128<ulong> HighHalves(Vector128<ulong> a) => a >> 32;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<ulong> MultiplyLowHalves(Vector128<ulong> a, Vector128<ulong> b) =>
        Sse2.IsSupported
            ? Sse2.Multiply(a.AsUInt32(), b.AsUInt32())
            : AdvSimd.MultiplyWideningLower(AdvSimd.ExtractNarrowingLower(a), AdvSimd.ExtractNarrowingLower(b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<ulong> JoinLowHalves(Vector128<ulong> low, Vector128<ulong> high) =>
        (low & Vector128.Create((ulong)uint.MaxValue)) | (high << 32);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Sift(byte* numbers, byte* classes, byte* sieve)
    {
        var both = Vector128.Load(classes);
        var state = both & Vector128.Create((byte)15);
        var risk = both >> 4;
        var bound = Vector128.Min(LookUp(sieve, state), LookUp(sieve + 16, risk) | LookUp(sieve + 32, state));
        return Vector128
            .LessThan(Vector128.Min(Vector128.Load(numbers), Vector128.Create((byte)254)), bound)
            .ExtractMostSignificantBits();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> LookUp(byte* table, Vector128<byte> indices) =>
        Vector128.ShuffleNative(Vector128.Load(table), indices);
}

/// <summary>No vector instructions at all.</summary>
internal readonly unsafe struct Width64 : IWidth<ulong>
{
    public static ulong Broadcast(uint value) => value;

    public static ulong Add(ulong a, ulong b) => a + b;

    public static ulong Xor(ulong a, ulong b) => a ^ b;

    public static ulong Xor(ulong a, ulong b, ulong c) => a ^ b ^ c;

    public static ulong HighHalves(ulong a) => a >> 32;

    public static ulong MultiplyLowHalves(ulong a, ulong b) => (ulong)(uint)a * (uint)b;

    public static ulong JoinLowHalves(ulong low, ulong high) => (uint)low | (high << 32);

    public static ulong Sift(byte* numbers, byte* classes, byte* sieve)
    {
        var passed = 0UL;
        for (var i = 0; i < sizeof(ulong); i++)
        {
            var state = classes[i] & 15;
            var risk = classes[i] >> 4;
            var bound = Math.Min(sieve[state], sieve[16 + risk] | sieve[32 + state]);
            passed |= (Math.Min((int)numbers[i], 254) < bound ? 1UL : 0) << i;
        }

        return passed;
    }
}
