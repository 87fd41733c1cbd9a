using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace PdSim.Engine;

/// <summary>What the table kernel does to a vector of bytes, one for each person.</summary>
internal unsafe interface IBytes<T>
    where T : unmanaged
{
    /// <summary>The longest table that one instruction can look up.</summary>
    static abstract int Entries { get; }

    /// <summary>How many of a block's 8 counters may be wanted for a <see cref="Gathering"/> to pay.</summary>
    static abstract int MostGathered { get; }

    static abstract T Table(byte* entries);

    static abstract T LookUp(T table, T indices);

    static abstract T Broadcast(byte value);

    static abstract T Add(T a, T b);

    static abstract T And(T a, T b);

    static abstract T Or(T a, T b);

    static abstract T Min(T a, T b);

    /// <summary>A mask of the lanes in which the first is less.</summary>
    static abstract T Below(T a, T b);

    static abstract T Select(T mask, T set, T clear);

    /// <summary>A mask as a bit for each lane.</summary>
    static abstract ulong Bits(T mask);

    /// <summary>A bit for each 8 lanes that are not all 0.</summary>
    static abstract uint EightsInUse(T a);

    /// <summary>Adds how often each exit but 0 occurs to its count. It may spoil the exits.</summary>
    static abstract void Count(byte* exits, nint size, int[] counters, int* counts);
}

/// <summary>AVX-512 with its instructions for bytes.</summary>
internal readonly unsafe struct WideBytes : IBytes<Vector512<byte>>
{
    public static bool IsSupported => Width512.CanCompress && Avx512Vbmi.IsSupported;

    public static int Entries => 64;

    public static int MostGathered => 2;

    public static Vector512<byte> Table(byte* entries) => Vector512.Load(entries);

    public static Vector512<byte> LookUp(Vector512<byte> table, Vector512<byte> indices) => Avx512Vbmi.PermuteVar64x8(table, indices);

    public static Vector512<byte> Broadcast(byte value) => Vector512.Create(value);

    public static Vector512<byte> Add(Vector512<byte> a, Vector512<byte> b) => a + b;

    public static Vector512<byte> And(Vector512<byte> a, Vector512<byte> b) => a & b;

    public static Vector512<byte> Or(Vector512<byte> a, Vector512<byte> b) => a | b;

    public static Vector512<byte> Min(Vector512<byte> a, Vector512<byte> b) => Vector512.Min(a, b);

    public static Vector512<byte> Below(Vector512<byte> a, Vector512<byte> b) => Vector512.LessThan(a, b);

    public static Vector512<byte> Select(Vector512<byte> mask, Vector512<byte> set, Vector512<byte> clear) => Avx512BW.BlendVariable(clear, set, mask);

    public static ulong Bits(Vector512<byte> mask) => mask.ExtractMostSignificantBits();

    public static uint EightsInUse(Vector512<byte> a) => (uint)Avx512F.CompareNotEqual(a.AsUInt64(), Vector512<ulong>.Zero).ExtractMostSignificantBits();

    /// <summary>There may be many exits, so the movers are first packed together.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Count(byte* exits, nint size, int[] counters, int* counts)
    {
        var end = exits;
        for (nint i = 0; i < size; i += 128)
        {
            Vector512<byte> a = Vector512.Load(exits + i), b = Vector512.Load(exits + i + 64);
            end = Pack(b, Pack(a, end));
        }

        Vector512<byte>.Zero.Store(end);
        for (; exits < end; exits += 64)
        {
            Vector512<byte> taken = Vector512.Load(exits), wanted = Vector512<byte>.One;
            for (var exit = 1; exit < counters.Length; exit++, wanted += Vector512<byte>.One)
            {
                counts[(uint)counters[exit]] += BitOperations.PopCount(Bits(Vector512.Equals(taken, wanted)));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte* Pack(Vector512<byte> exits, byte* end)
    {
        var moved = Avx512BW.CompareNotEqual(exits, Vector512<byte>.Zero);
        Avx512Vbmi2.Compress(exits, moved, exits).Store(end);
        return end + (nint)ulong.PopCount(Bits(moved));
    }
}

/// <summary>AVX2, and the 16 bytes of Arm and older x86.</summary>
internal readonly unsafe struct NarrowBytes : IBytes<Vector<byte>>
{
    public static bool IsSupported => Vector<byte>.Count == 32 ? Width256.IsSupported : Vector<byte>.Count == 16 && Width128.IsSupported;

    public static int Entries => 16;

    public static int MostGathered => 5;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<byte> Table(byte* entries) => Vector<byte>.Count == 32 ? Avx2.BroadcastVector128ToVector256(entries).AsVector() : Vector.Load(entries);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<byte> LookUp(Vector<byte> table, Vector<byte> indices) =>
        Vector<byte>.Count == 32 ? Avx2.Shuffle(table.AsVector256(), indices.AsVector256()).AsVector() : Vector128.ShuffleNative(table.AsVector128(), indices.AsVector128()).AsVector();

    public static Vector<byte> Broadcast(byte value) => new(value);

    public static Vector<byte> Add(Vector<byte> a, Vector<byte> b) => a + b;

    public static Vector<byte> And(Vector<byte> a, Vector<byte> b) => a & b;

    public static Vector<byte> Or(Vector<byte> a, Vector<byte> b) => a | b;

    public static Vector<byte> Min(Vector<byte> a, Vector<byte> b) => Vector.Min(a, b);

    public static Vector<byte> Below(Vector<byte> a, Vector<byte> b) => Vector.LessThan(a, b);

    public static Vector<byte> Select(Vector<byte> mask, Vector<byte> set, Vector<byte> clear) => Vector.ConditionalSelect(mask, set, clear);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Bits(Vector<byte> mask) => Vector<byte>.Count == 32 ? mask.AsVector256().ExtractMostSignificantBits() : mask.AsVector128().ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint EightsInUse(Vector<byte> a)
    {
        var unused = Vector.Equals(Vector.AsVectorUInt64(a), Vector<ulong>.Zero);
        return Vector<byte>.Count == 32 ? 15 ^ unused.AsVector256().ExtractMostSignificantBits() : 3 ^ unused.AsVector128().ExtractMostSignificantBits();
    }

    /// <summary>Four exits at a time, each in a byte for every lane, which is added up before it can overflow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Count(byte* exits, nint size, int[] counters, int* counts)
    {
        for (nint start = 0; start < size; start += 128 * Vector<byte>.Count)
        {
            var end = exits + Math.Min(size, start + (128 * Vector<byte>.Count));
            for (var exit = 1; exit < counters.Length; exit += 4)
            {
                Vector<byte> first = Broadcast((byte)exit), second = first + Vector<byte>.One, third = second + Vector<byte>.One, fourth = third + Vector<byte>.One;
                Vector<byte> a = default, b = default, c = default, d = default;
                for (var next = (Vector<byte>*)(exits + start); next < end; next++)
                {
                    a -= Vector.Equals(*next, first);
                    b -= Vector.Equals(*next, second);
                    c -= Vector.Equals(*next, third);
                    d -= Vector.Equals(*next, fourth);
                }

                // Nobody takes an exit past the last.
                var last = counters.Length - 1;
                counts[counters[exit]] += Sum(a);
                counts[counters[Math.Min(exit + 1, last)]] += Sum(b);
                counts[counters[Math.Min(exit + 2, last)]] += Sum(c);
                counts[counters[Math.Min(exit + 3, last)]] += Sum(d);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Sum(Vector<byte> a) => Vector.Sum(Vector.WidenLower(a) + Vector.WidenUpper(a));
}
