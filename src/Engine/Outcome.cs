using System.Runtime.InteropServices;

namespace PdSim.Engine;

/// <summary>The priced result of one evaluation: each measure by stratum and cycle. Cycle 0 is the baseline.</summary>
/// <param name="draws">The value drawn for each uncertain parameter; NaN where the scenario replaces it.</param>
internal sealed class Outcome(int strata, int cycles, int columns, double[] values, double[] draws)
{
    private const int HeaderWords = 4;

    public int Strata => strata;

    public int Cycles => cycles;

    public int Columns => columns;

    public double[] Draws => draws;

    private double[] Values => values;

    public Span<double> Row(int stratum, int cycle) =>
        values.AsSpan(((stratum * (cycles + 1)) + cycle) * columns, columns);

    /// <summary>Whether its figures are small enough that their sums and squares are numbers too.</summary>
    public bool IsBounded() => Array.TrueForAll(values, static value => Math.Abs(value) < 1e100);

    public bool HasAnyone(int stratum) =>
        values.AsSpan(stratum * (cycles + 1) * columns, (cycles + 1) * columns).ContainsAnyExcept(0.0);

    public Outcome Plus(Outcome other) =>
        new(strata, cycles, columns, [.. values.Zip(other.Values, (own, more) => own + more)], draws);

    public Outcome DividedBy(int count) =>
        count == 1 ? this : new(strata, cycles, columns, Array.ConvertAll(values, value => value / count), draws);

    public static byte[] Pack(IReadOnlyList<Outcome> outcomes)
    {
        var bytes = new byte[
            outcomes.Sum(outcome =>
                (HeaderWords * sizeof(int)) + ((outcome.Values.Length + outcome.Draws.Length) * sizeof(double))
            )
        ];
        var rest = bytes.AsSpan();
        foreach (var outcome in outcomes)
        {
            Put<int>(ref rest, [outcome.Strata, outcome.Cycles, outcome.Columns, outcome.Draws.Length]);
            Put<double>(ref rest, outcome.Values);
            Put<double>(ref rest, outcome.Draws);
        }

        return bytes;
    }

    public static Outcome[] Unpack(ReadOnlySpan<byte> bytes)
    {
        var outcomes = new List<Outcome>();
        while (!bytes.IsEmpty)
        {
            var header = Take<int>(ref bytes, HeaderWords);
            var cells = Take<double>(ref bytes, header[0] * (header[1] + 1) * header[2]);
            outcomes.Add(new Outcome(header[0], header[1], header[2], cells, Take<double>(ref bytes, header[3])));
        }

        return [.. outcomes];
    }

    private static void Put<T>(ref Span<byte> rest, scoped ReadOnlySpan<T> items)
        where T : struct
    {
        var bytes = MemoryMarshal.AsBytes(items);
        bytes.CopyTo(rest);
        rest = rest[bytes.Length..];
    }

    private static T[] Take<T>(ref ReadOnlySpan<byte> rest, int count)
        where T : struct
    {
        var items = GC.AllocateUninitializedArray<T>(count);
        var bytes = MemoryMarshal.AsBytes(items.AsSpan());
        rest[..bytes.Length].CopyTo(bytes);
        rest = rest[bytes.Length..];
        return items;
    }
}
