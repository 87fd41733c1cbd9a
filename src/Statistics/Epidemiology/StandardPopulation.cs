using PdSim.Statistics.Input;
using PdSim.Tables;

namespace PdSim.Statistics.Epidemiology;

/// <summary>A standard's bands, youngest first, with no gap and no overlap.</summary>
internal sealed record StandardPopulation(string Title, IReadOnlyList<(KeyBand Ages, double People)> Bands)
{
    private static readonly Dictionary<string, string> BuiltIn = new(StringComparer.OrdinalIgnoreCase)
    {
        ["who"] = "WHO 2000-2025",
        ["esp2013"] = "European 2013",
        ["segi"] = "Segi",
    };

    public static IEnumerable<string> BuiltInNames => BuiltIn.Keys;

    /// <summary>The built-in standard of this name, if there is one.</summary>
    public static StandardPopulation? Named(string name)
    {
        if (!BuiltIn.TryGetValue(name, out var title))
        {
            return null;
        }

        using var resource = typeof(StandardPopulation).Assembly.GetManifestResourceStream(
            "standards/" + name.ToLowerInvariant()
        )!;
        var content = new byte[resource.Length];
        resource.ReadExactly(content);
        return Read(new(title, content));
    }

    public static StandardPopulation Read(DataFile file)
    {
        var table = InputTable.Read(file, ["age", "population"]);
        var age = table.Column("age");
        var population = table.Column("population");
        var bands = Enumerable
            .Range(0, table.Rows)
            .Select(row =>
                (
                    Row: row,
                    Ages: KeyBand.TryParse(table.Text(row, age).ToString(), out var band)
                        ? band
                        : throw table.CellFault(row, age, AgeStrata.NotAnAge)
                )
            )
            .OrderBy(band => band.Ages.Low)
            .ToList();
        foreach (
            var (younger, older) in bands.Zip(bands.Skip(1)).Where(pair => pair.First.Ages.High != pair.Second.Ages.Low)
        )
        {
            var fault = older.Ages.Low < younger.Ages.High ? "overlaps" : "leaves a gap after";
            throw table.CellFault(older.Row, age, $"{fault} {younger.Ages} on line {table.LineOf(younger.Row)}");
        }

        return new(
            Path.GetFileName(file.Name),
            [.. bands.Select(band => (band.Ages, table.Amount(band.Row, population)))]
        );
    }
}
