using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json;
using PdSim.Modeling;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine;

/// <summary>The priced result of one evaluation: each measure by stratum and cycle. Cycle 0 is the baseline.</summary>
/// <param name="draws">The value drawn for each uncertain parameter; NaN where the scenario replaces it.</param>
internal sealed class Outcome(int strata, int cycles, int columns, double[] values, double[] draws)
{
    private const int HeaderWords = 6;

    public int Strata => strata;

    public int Cycles => cycles;

    public int Columns => columns;

    public double[] Draws => draws;

    public long Bytes => (long)values.Length * sizeof(double);

    /// <summary>Why there are no figures, for an evaluation that may fail and did.</summary>
    public InputException? Fault => FaultJson.Length == 0 ? null : ReadFault();

    /// <summary>The sums of <see cref="SubSamples"/>; empty where the engine keeps none.</summary>
    public double[] Parts { get; private init; } = [];

    private double[] Values => values;

    private byte[] FaultJson { get; init; } = [];

    public static Outcome Failed(IReadOnlyList<Problem> problems) =>
        new(0, 0, 0, [], [])
        {
            FaultJson = JsonSerializer.SerializeToUtf8Bytes(problems, StudyJson.Default.IReadOnlyListProblem),
        };

    /// <summary>An outcome with nothing in it yet.</summary>
    /// <exception cref="InputException">It would be too large.</exception>
    public static Outcome For(ParameterValues parameters, Clock clock, Stratification split)
    {
        var model = parameters.Resolved.Model;
        var strata = split.CountWithOverall(model.Population.Sexes.Count);
        var size = strata * (clock.Cycles + 1.0) * model.Columns.Count;
        if (size * sizeof(double) > Limits.MemoryBytes / 4)
        {
            var ofStrata = strata > 1 ? $" and {strata - 1:N0} strata" : "";
            throw Limits.TooLarge(
                model,
                $"it reports {model.Columns.Count:N0} measures in {clock.Cycles:N0} cycles{ofStrata}"
            );
        }

        double[] draws = [.. model.UncertainParameters.Select(parameter => parameters.Of(parameter) ?? double.NaN)];
        return new Outcome((int)strata, clock.Cycles, model.Columns.Count, new double[(int)size], draws);
    }

    /// <summary>An outcome of one row, for one step of a person's history.</summary>
    public static Outcome OneRow(Columns columns) => new(1, 0, columns.Count, new double[columns.Count], []);

    public Outcome With(double[] parts) => new(strata, cycles, columns, values, draws) { Parts = parts };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int stratum, int cycle) =>
        values.AsSpan(((stratum * (cycles + 1)) + cycle) * columns, columns);

    /// <summary>Refuses figures so large that their sums and squares would not be numbers.</summary>
    public Outcome Checked(ResolvedScenario resolved) =>
        IsModest(values)
            ? this
            : throw resolved.Model.Location.Error(
                "a total is above 1e100, which is too large to work with",
                $"in scenario \"{resolved.Scenario!.Name}\"",
                "Look for an amount, a number of people or a negative discount rate that grows without bound."
            );

    /// <summary>The same baseline, totals and final head-counts, with a single cycle.</summary>
    public Outcome InOneCycle(Columns layout)
    {
        var summed = new Outcome(strata, 1, columns, new double[strata * 2 * columns], draws) { Parts = Parts };
        for (var stratum = 0; stratum < strata; stratum++)
        {
            Row(stratum, 0).CopyTo(summed.Row(stratum, 0));
            var total = summed.Row(stratum, 1);
            for (var cycle = 1; cycle <= cycles; cycle++)
            {
                var row = Row(stratum, cycle)[..(cycle == cycles ? columns : layout.Alive)];
                for (var column = 0; column < row.Length; column++)
                {
                    total[column] += row[column];
                }
            }
        }

        return summed;
    }

    public bool HasAnyone(int stratum) =>
        values.AsSpan(stratum * (cycles + 1) * columns, (cycles + 1) * columns).ContainsAnyExcept(0.0);

    public Outcome Plus(Outcome other) =>
        FaultJson.Length > 0 ? this
        : other.FaultJson.Length > 0 ? other
        : new(strata, cycles, columns, [.. values.Zip(other.Values, (own, more) => own + more)], draws)
        {
            Parts = [.. Parts.Zip(other.Parts, (own, more) => own + more)],
        };

    public Outcome DividedBy(int count) =>
        count == 1 || FaultJson.Length > 0
            ? this
            : new(strata, cycles, columns, Array.ConvertAll(values, value => value / count), draws)
            {
                Parts = Array.ConvertAll(Parts, part => part / count),
            };

    public static byte[] Pack(IReadOnlyList<Outcome> outcomes)
    {
        var bytes = GC.AllocateUninitializedArray<byte>(
            outcomes.Sum(outcome =>
                (HeaderWords * sizeof(int))
                + outcome.FaultJson.Length
                + ((outcome.Values.Length + outcome.Draws.Length + outcome.Parts.Length) * sizeof(double))
            )
        );
        var rest = bytes.AsSpan();
        foreach (var outcome in outcomes)
        {
            Put<int>(
                ref rest,
                [
                    outcome.Strata,
                    outcome.Cycles,
                    outcome.Columns,
                    outcome.Draws.Length,
                    outcome.FaultJson.Length,
                    outcome.Parts.Length,
                ]
            );
            Put<double>(ref rest, outcome.Values);
            Put<double>(ref rest, outcome.Draws);
            Put<byte>(ref rest, outcome.FaultJson);
            Put<double>(ref rest, outcome.Parts);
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
            outcomes.Add(
                new Outcome(header[0], header[1], header[2], cells, Take<double>(ref bytes, header[3]))
                {
                    FaultJson = Take<byte>(ref bytes, header[4]),
                    Parts = Take<double>(ref bytes, header[5]),
                }
            );
        }

        return [.. outcomes];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsModest(double[] figures)
    {
        foreach (var figure in figures)
        {
            if (!(Math.Abs(figure) < 1e100))
            {
                return false;
            }
        }
        return true;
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

    private InputException ReadFault() =>
        new(JsonSerializer.Deserialize(FaultJson, StudyJson.Default.IReadOnlyListProblem)!);
}
