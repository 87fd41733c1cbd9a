using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using PdSim.Engine.Markov.Kernel.Tables;
using PdSim.Engine.Randomness;

namespace PdSim.Engine.Markov.Kernel;

/// <summary>What the kernels do to a vector of bytes, one for each person.</summary>
internal unsafe interface IBytes<T>
    where T : unmanaged
{
    /// <summary>The longest table that one instruction can look up.</summary>
    static abstract int Entries { get; }

    /// <summary>
    /// A <see cref="Gathering"/> saves time only if at most this many of a block's 8 counters are needed.
    /// </summary>
    static abstract int MostGathered { get; }

    static abstract T Table(byte* entries);

    static abstract T LookUp(T table, T indices);

    static abstract T Broadcast(byte value);

    static abstract T Add(T a, T b);

    static abstract T And(T a, T b);

    static abstract T Or(T a, T b);

    /// <summary>A mask of the lanes in which the first is less.</summary>
    static abstract T Below(T a, T b);

    /// <summary>
    /// The exit where the number is under the low bound. It is undecided between the <see cref="Tables.TopBounds"/>.
    /// </summary>
    static abstract T Decide(T number, T low, T high, T exit, T otherwise, out ulong undecided);

    /// <summary>A mask as a bit for each lane.</summary>
    static abstract ulong Bits(T mask);

    /// <summary>One bit for each group of 8 lanes, set if any of them is not 0.</summary>
    static abstract uint EightsInUse(T a);

    /// <summary>Each lane shifted right by 4 bits.</summary>
    static abstract T Sixteenths(T a);

    static abstract int Sum(T a);

    /// <summary>
    /// Moves the non-zero bytes to the front, on processors that have an instruction for it; otherwise does nothing.
    /// The range must be whole blocks, followed by spare room.
    /// </summary>
    /// <returns>The end of the whole blocks that then hold them all.</returns>
    static abstract T* Pack(T* start, T* end);
}

/// <summary>AVX-512 with its instructions for bytes.</summary>
internal readonly unsafe struct WideBytes : IBytes<Vector512<byte>>
{
    public static bool IsSupported => Width512.CanCompress && Avx512Vbmi.IsSupported;

    public static int Entries => 64;

    public static int MostGathered => 2;

    public static Vector512<byte> Table(byte* entries) => Vector512.Load(entries);

    public static Vector512<byte> LookUp(Vector512<byte> table, Vector512<byte> indices) =>
        Avx512Vbmi.PermuteVar64x8(table, indices);

    public static Vector512<byte> Broadcast(byte value) => Vector512.Create(value);

    public static Vector512<byte> Add(Vector512<byte> a, Vector512<byte> b) => a + b;

    public static Vector512<byte> And(Vector512<byte> a, Vector512<byte> b) => a & b;

    public static Vector512<byte> Or(Vector512<byte> a, Vector512<byte> b) => a | b;

    public static Vector512<byte> Below(Vector512<byte> a, Vector512<byte> b) => Vector512.LessThan(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<byte> Decide(
        Vector512<byte> number,
        Vector512<byte> low,
        Vector512<byte> high,
        Vector512<byte> exit,
        Vector512<byte> otherwise,
        out ulong undecided
    )
    {
        var moves = Below(number, low);
        undecided = Bits(Below(Vector512.Min(number, Broadcast(254)), high)) & ~Bits(moves);
        return Avx512BW.BlendVariable(otherwise, exit, moves);
    }

    public static ulong Bits(Vector512<byte> mask) => mask.ExtractMostSignificantBits();

    public static uint EightsInUse(Vector512<byte> a) =>
        (uint)Avx512F.CompareNotEqual(a.AsUInt64(), Vector512<ulong>.Zero).ExtractMostSignificantBits();

    public static Vector512<byte> Sixteenths(Vector512<byte> a) => (a.AsUInt16() >> 4).AsByte() & Broadcast(15);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Sum(Vector512<byte> a) =>
        (int)Vector512.Sum(Avx512BW.SumAbsoluteDifferences(a, default).AsUInt64());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector512<byte>* Pack(Vector512<byte>* start, Vector512<byte>* end)
    {
        var packed = (byte*)start;
        for (var next = start; next < end; next += 2)
        {
            Vector512<byte> a = next[0];
            Vector512<byte> b = next[1];
            packed = Append(b, Append(a, packed));
        }

        Unsafe.InitBlockUnaligned(packed, 0, RandomStream.BlockPeople);
        return start + ((packed - (byte*)start + RandomStream.BlockPeople - 1) / RandomStream.BlockPeople * 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte* Append(Vector512<byte> bytes, byte* end)
    {
        var kept = Avx512BW.CompareNotEqual(bytes, Vector512<byte>.Zero);
        Avx512Vbmi2.Compress(bytes, kept, bytes).Store(end);
        return end + (nint)ulong.PopCount(Bits(kept));
    }
}

/// <summary>AVX2, and the 16 bytes of Arm and older x86.</summary>
internal readonly unsafe struct NarrowBytes : IBytes<Vector<byte>>
{
    public static bool IsSupported =>
        Vector<byte>.Count == 32 ? Width256.IsSupported : Vector<byte>.Count == 16 && Width128.IsSupported;

    public static int Entries => 16;

    public static int MostGathered => 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<byte> Table(byte* entries) =>
        Vector<byte>.Count == 32 ? Avx2.BroadcastVector128ToVector256(entries).AsVector() : Vector.Load(entries);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<byte> LookUp(Vector<byte> table, Vector<byte> indices) =>
        Vector<byte>.Count == 32
            ? Avx2.Shuffle(table.AsVector256(), indices.AsVector256()).AsVector()
            : Vector128.ShuffleNative(table.AsVector128(), indices.AsVector128()).AsVector();

    public static Vector<byte> Broadcast(byte value) => new(value);

    public static Vector<byte> Add(Vector<byte> a, Vector<byte> b) => a + b;

    public static Vector<byte> And(Vector<byte> a, Vector<byte> b) => a & b;

    public static Vector<byte> Or(Vector<byte> a, Vector<byte> b) => a | b;

    public static Vector<byte> Below(Vector<byte> a, Vector<byte> b) => Vector.LessThan(a, b);

    // These processors compare only signed bytes, so a greatest and an equality are quicker.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<byte> Decide(
        Vector<byte> number,
        Vector<byte> low,
        Vector<byte> high,
        Vector<byte> exit,
        Vector<byte> otherwise,
        out ulong undecided
    )
    {
        var stays = Vector.Equals(Vector.Max(number, low), number);
        var capped = Vector.Min(number, Broadcast(254));
        undecided = Bits(Vector.AndNot(stays, Vector.Equals(Vector.Max(capped, high), capped)));
        return Vector<byte>.Count == 32
            ? Avx2.BlendVariable(exit.AsVector256(), otherwise.AsVector256(), stays.AsVector256()).AsVector()
            : Vector.ConditionalSelect(stays, otherwise, exit);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Bits(Vector<byte> mask) =>
        Vector<byte>.Count == 32
            ? mask.AsVector256().ExtractMostSignificantBits()
            : mask.AsVector128().ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint EightsInUse(Vector<byte> a)
    {
        var unused = Vector.Equals(Vector.AsVectorUInt64(a), Vector<ulong>.Zero);
        return Vector<byte>.Count == 32
            ? 15 ^ unused.AsVector256().ExtractMostSignificantBits()
            : 3 ^ unused.AsVector128().ExtractMostSignificantBits();
    }

    public static Vector<byte> Sixteenths(Vector<byte> a) =>
        Vector.AsVectorByte(Vector.AsVectorUInt16(a) >> 4) & Broadcast(15);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Sum(Vector<byte> a) => Vector.Sum(Vector.WidenLower(a) + Vector.WidenUpper(a));

    public static Vector<byte>* Pack(Vector<byte>* start, Vector<byte>* end) => end;
}
