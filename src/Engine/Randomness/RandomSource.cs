using System.Runtime.CompilerServices;
using PdSim.Engine.Markov;
using PdSim.Modeling.Parts;
using PdSim.Numerics.Randomness;

namespace PdSim.Engine.Randomness;

/// <summary>
/// What a random number is for. It is known by name, so that adding or reordering a model's parts leaves the others'
/// random numbers alone.
/// </summary>
internal readonly record struct StreamKey(ulong Hash)
{
    public static StreamKey Rounding { get; } = Of('r', "");

    public static StreamKey SampleOrder { get; } = Of('o', "");

    public static StreamKey People { get; } = Of('k', "");

    public static StreamKey Posterior { get; } = Of('m', "");

    /// <summary>For rounding one cycle's entrants.</summary>
    public static StreamKey OfEntrants(int cycle) => Of('r', $"{cycle}");

    public static StreamKey OfEvent(string name) => Of('e', name);

    /// <summary>For the choice among an event's shares.</summary>
    public static StreamKey OfShares(string name) => Of('b', name);

    /// <param name="owner">The expression that holds the call, such as <c>sbp start</c>.</param>
    public static StreamKey OfCall(string owner, int place) => Of('c', $"{owner} {place}");

    public static StreamKey OfParameter(string name) => Of('p', name);

    public static StreamKey OfDraws(string table) => Of('d', table);

    public static StreamKey OfTrait(string name) => Of('t', name);

    public static StreamKey OfAxis(string name) => Of('a', name);

    public static StreamKey OfStep(Step step) => Of('s', step.Moves[0].Name);

    // FNV-1a, over UTF-16 code units.
    private static StreamKey Of(char kind, string name)
    {
        const ulong Prime = 0x100000001B3;
        var hash = (0xCBF29CE484222325 ^ kind) * Prime;
        foreach (var letter in name)
        {
            hash = (hash ^ letter) * Prime;
        }

        return new StreamKey(hash);
    }
}

/// <summary>
/// All the randomness of one evaluation. The scenario is no part of it, so scenarios have common random numbers.
/// </summary>
internal readonly record struct RandomSource(long Seed, int Iteration, int Replicate)
{
    /// <summary>Raised whenever any random number changes, since that changes users' results.</summary>
    public const int StreamVersion = 1;

    public ulong KeyFor(StreamKey streamKey) => Bits(streamKey).First;

    /// <summary>Strictly between 0 and 1.</summary>
    public double Uniform(StreamKey streamKey) => ((Bits(streamKey).Second >> 12) + 0.5) / (1L << 52);

    private (ulong First, ulong Second) Bits(StreamKey streamKey) =>
        Philox.Generate(
            (ulong)Seed,
            (uint)Iteration,
            (uint)Replicate,
            (uint)streamKey.Hash,
            (uint)(streamKey.Hash >> 32)
        );
}

/// <summary>The numbers that the people of one entry group draw for one purpose in one cycle: 40 bits each.</summary>
/// <remarks>
/// The top 8 bits come from a block that 128 neighbours share, and nearly always decide alone.
/// The other 32 come from a counter of the person's own, and are made only when they are needed.
/// </remarks>
internal readonly record struct RandomStream(ulong Key, uint When, uint EntryAge)
{
    public const int BlockPeople = 128;
    public const int FineBits = 32;

    /// <summary>Above every number: the threshold of an event that is certain.</summary>
    public const ulong Certain = 1UL << (8 + FineBits);

    public RandomStream(ulong key, EntryGroup group, int cycle)
        : this(
            key,
            (uint)cycle | ((uint)group.Cycle << 13) | ((uint)group.Sex << 26),
            (uint)Math.Round(group.Age * (1 << 24))
        ) { }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Threshold(double probability) =>
        probability >= 1 ? Certain : (ulong)double.ConvertToIntegerNative<long>((probability * Certain) + 0.5);

    public ulong NumberOf(int person) => ((ulong)TopByte(person) << FineBits) | FinePart(person);

    /// <summary>
    /// A block is 8 counters: their first halves serve 64 people in turn, and their second halves the next 64.
    /// </summary>
    public byte TopByte(int person)
    {
        var (block, place) = Math.DivRem(person, BlockPeople);
        var (first, second) = Philox.Generate(Key, (uint)((block * 8) + (place % 64 / 8)), When, EntryAge, 0);
        return (byte)((place < 64 ? first : second) >> (place % 8 * 8));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint FinePart(int person) => (uint)Philox.Generate(Key, (uint)person, When, EntryAge, 1).First;
}
