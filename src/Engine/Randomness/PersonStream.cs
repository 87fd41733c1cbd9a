using PdSim.Modeling.Parts;

namespace PdSim.Engine.Randomness;

/// <summary>
/// The random numbers of people who are not in listed states: a pure function of person, purpose and occasion. Keys and
/// salts are bits, carried as doubles so that they can stand in a column.
/// </summary>
internal static class PersonStream
{
    // SplitMix64 (Steele, Lea and Flood 2014), with Stafford's thirteenth mixer.
    public const ulong Step = 0x9E3779B97F4A7C15;
    public const ulong FirstMultiplier = 0xBF58476D1CE4E5B9;
    public const ulong SecondMultiplier = 0x94D049BB133111EB;

    /// <summary>With this bit cleared no pattern is NaN, which would be taken for a fault.</summary>
    public const ulong NeverNaN = ~(1UL << 62);

    /// <summary>Added to a whole number, it leaves that number in the low bits.</summary>
    public const double WholeToBits = 1L << 52;

    /// <summary>Taken from a number in [1, 2), it leaves one strictly between 0 and 1.</summary>
    public const double JustBelowOne = 1 - (1.0 / (1L << 53));

    /// <summary>
    /// The key of people who enter together: those of one age and sex, or the copies of one row of a sample.
    /// </summary>
    public static ulong GroupKey(ulong evaluation, int cycle, Sex sex, double age, int row) =>
        Mix(Mix(Mix(evaluation + ((ulong)((cycle * 2) + (int)sex) * Step)) + Bits(age)) + ((ulong)(row + 1) * Step));

    public static double PersonKey(ulong group, int index) => Carry(Mix(group + ((ulong)index * Step)));

    public static double Purpose(StreamKey streamKey) => Carry(Mix(streamKey.Hash));

    public static double Salt(double purpose, double occasion) =>
        Carry(Bits(purpose) + (Bits(occasion + WholeToBits) * Step));

    public static double Uniform(double person, double salt) =>
        BitConverter.UInt64BitsToDouble((Mix(Bits(person) + Bits(salt)) >> 12) | Bits(1)) - JustBelowOne;

    /// <summary>Shuffles the rows of a sample, afresh for each cycle (Fisher and Yates).</summary>
    public static void Shuffle(int[] rows, ulong evaluation, int cycle)
    {
        var key = Mix(evaluation + ((ulong)cycle * Step));
        for (var last = rows.Length - 1; last > 0; last--)
        {
            var chosen = (int)Math.BigMul(Mix(key + ((ulong)last * Step)), (ulong)last + 1, out _);
            (rows[last], rows[chosen]) = (rows[chosen], rows[last]);
        }
    }

    private static ulong Bits(double value) => BitConverter.DoubleToUInt64Bits(value);

    private static double Carry(ulong bits) => BitConverter.UInt64BitsToDouble(bits & NeverNaN);

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * FirstMultiplier;
        bits = (bits ^ (bits >> 27)) * SecondMultiplier;
        return bits ^ (bits >> 31);
    }
}
