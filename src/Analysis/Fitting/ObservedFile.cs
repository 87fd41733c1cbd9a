using PdSim.Analysis.Framing;
using PdSim.Modeling;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Analysis.Fitting;

/// <summary>One row of an observed file. A key that is null covers everyone, or the whole horizon.</summary>
internal sealed record Observation(
    SourceLocation Location,
    Dictionary<string, string> Keys,
    KeyBand? Years,
    Sex? Sex,
    KeyBand? Ages,
    double Value,
    double? Se
);

/// <summary>A table of one measure, or a ratio of two, by any of year, sex and age.</summary>
internal sealed record ObservedFile(
    string Name,
    Measure Measure,
    Measure? Per,
    List<Observation> Rows,
    IReadOnlyList<string> Skipped
)
{
    private const int MostRows = 100_000;

    private static readonly Dictionary<string, string> Roles = new (string Role, string[] Headers)[]
    {
        ("year", ["year"]),
        ("sex", ["sex", "gender"]),
        ("age", ["age", "age group", "age band"]),
        ("se", ["se", "standard error"]),
        ("source", ["source"]),
        ("note", ["note", "notes"]),
    }
        .SelectMany(known => known.Headers.Select(header => (HeaderRow.Key(header), known.Role)))
        .ToDictionary();

    public string Quantity => Per is null ? Measure.Name : $"{Measure.Name} / {Per.Name}";

    public static ObservedFile Read(DataFile file, AnalysisContext context) =>
        Diagnostics.Require(_ =>
            Read(
                TableReader.Read(
                    file.Name,
                    file.Content,
                    ["year", "sex", "age", "se", .. context.Measures.All.Select(measure => measure.Name)]
                ),
                context
            )
        );

    private static ObservedFile Read(Table table, AnalysisContext context)
    {
        var columns = new Dictionary<string, int>();
        var measures = Array.Empty<Measure>();
        foreach (var (column, header) in table.Headers.Index())
        {
            var location = new SourceLocation(table.Name, table.HeaderLine, table.PlaceOf(column));
            var role = context.Measures.Find(header) is null
                ? Roles.GetValueOrDefault(HeaderRow.Key(header), "value")
                : "value";
            measures =
                role == "value"
                    ?
                    [
                        .. header
                            .Split('/', 2, StringSplitOptions.TrimEntries)
                            .Select(name => MeasureOf(name, location, context)),
                    ]
                    : measures;
            if (!columns.TryAdd(role, column))
            {
                throw location.Error(
                    role == "value"
                        ? $"an observed file holds one measure, and \"{header}\" is a second; give it a file of its own"
                        : $"two columns give the {role}"
                );
            }
        }

        var fault =
            measures.Length == 0
                ? "this table has no column headed by a measure, such as alive, or by a ratio, "
                    + "such as deaths / life_years"
            : table.RowCount is 0 or > MostRows
                ? $"an observed file must have from 1 to {MostRows:N0} rows, and this has {table.RowCount:N0}"
            : null;
        return fault is not null
            ? throw new SourceLocation(table.Name, table.HeaderLine).Error(fault)
            : new(
                table.Name,
                measures[0],
                measures.ElementAtOrDefault(1),
                [.. Enumerable.Range(0, table.RowCount).Select(row => ReadRow(table, row, columns, context.Model))],
                [.. table.Skipped, .. table.Doubts]
            );
    }

    private static Measure MeasureOf(string name, SourceLocation location, AnalysisContext context) =>
        context.Measures.All.FirstOrDefault(measure => measure.Name == name)
        ?? (
            context.Measures.All.Where(measure => HeaderRow.Key(measure.Name) == HeaderRow.Key(name)).ToList()
                is [var only]
                ? only
                : throw location.Error(
                    $"there is no measure \"{name}\" of one scenario"
                        + Spelling.Hint(
                            name,
                            ["year", "sex", "age", .. context.Measures.All.Select(measure => measure.Name)]
                        ),
                    "An observed file has any of the columns year, sex, age, se, source and note, "
                        + "and one headed by a measure or a ratio of two."
                )
        );

    private static Observation ReadRow(Table table, int row, Dictionary<string, int> columns, Model model)
    {
        var keys = new Dictionary<string, string>();
        string? Key(string key) =>
            !columns.TryGetValue(key, out var column) ? null
            : table.Cell(row, column).ToLowerInvariant()
                is "all"
                    or "total"
                    or "persons"
                    or "both"
                    or "both sexes"
                    or "all ages"
                ? null
            : keys[key] = table.Cell(row, column);

        KeyBand? Band(string key, string examples) =>
            Key(key) is not { } text ? null
            : KeyBand.TryParse(text, out var band) ? band
            : throw table.Fault(row, columns[key], $"\"{text}\" cannot be read as {key}s; write {examples} or all");

        Sex? ReadSex()
        {
            if (Key("sex") is not { } text)
            {
                return null;
            }

            var sex =
                !SexLabel.TryParse(text, out var male)
                    ? throw table.Fault(row, columns["sex"], $"\"{text}\" is not a sex; write female, male or all")
                : male ? Sex.Male
                : Sex.Female;
            keys["sex"] = Population.NameOf(sex);
            return model.Population.Sexes.Contains(sex)
                ? sex
                : throw table.Fault(
                    row,
                    columns["sex"],
                    $"the model has nobody who is {keys["sex"]}; remove these rows"
                );
        }

        double Number(string role) =>
            table.TryNumber(row, columns[role], out var value) && double.IsFinite(value)
                ? value
                : throw table.Fault(
                    row,
                    columns[role],
                    $"\"{table.Headers[columns[role]]}\" needs a number here, "
                        + $"not \"{table.Cell(row, columns[role])}\"; complete the row or remove it"
                );

        double? se = columns.ContainsKey("se") ? Number("se") : null;
        return se <= 0
            ? throw table.Fault(row, columns["se"], $"a standard error must be above 0, and it is {se}")
            : new(
                new SourceLocation(table.Name, table.LineOf(row)),
                keys,
                Band("year", "2024, 2024-2028"),
                ReadSex(),
                Band("age", "65, 65-69, 85+"),
                Number("value"),
                se
            );
    }
}
