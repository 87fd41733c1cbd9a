using PdSim.Documents;
using PdSim.Modeling.Files;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Modeling.Reading;

/// <summary>Where rows come from, which of them are kept, and how their labels are read.</summary>
/// <param name="Recode">For each name or header, the labels to replace.</param>
internal sealed record RowSource(
    YamlText? File,
    YamlText? Rows,
    CellRange Range,
    List<(YamlText Header, List<YamlText> Values)> Where,
    List<(YamlText Name, List<(string Label, string Value)> Labels)> Recode,
    List<YamlText> Missing
)
{
    /// <summary>The keys that <see cref="Read"/> takes from a mapping.</summary>
    public static readonly string[] Keys = ["file", "rows", "range", "where", "recode", "missing"];

    public SourceLocation Location => (File ?? Rows)!.Location;

    /// <summary>The header of each name, or the women's and the men's. Under recode, a name means those.</summary>
    public IReadOnlyDictionary<string, YamlText[]> Columns { get; init; } = new Dictionary<string, YamlText[]>();

    public int MostBytes { get; init; } = Limits.TableBytes;

    /// <summary>Null, with an error reported, unless it has either a file or rows.</summary>
    public static RowSource? Read(ParseContext context, YamlMap map, SourceLocation location, string what)
    {
        var source = new RowSource(
            context.Text(map["file"], "file"),
            context.Text(map["rows"], "rows"),
            ReadRange(context, map["range"]),
            [
                .. context
                    .Map(map["where"], "where")
                    .Entries.Select(filter => (filter.Key, context.Words(filter.Value, "a value under where"))),
            ],
            [
                .. context
                    .Map(map["recode"], "recode")
                    .Entries.Select(column => (column.Key, ReadLabels(context, column))),
            ],
            context.Words(map["missing"], "missing")
        );
        if ((source.File is null) != (source.Rows is null))
        {
            return source;
        }

        context.Diagnostics.Add(location, $"{what} needs either a file or rows");
        return null;
    }

    /// <summary>The column of a header that the model names.</summary>
    public static int Find(Table table, YamlText header) =>
        table.FindColumn(header.Text) is var column and >= 0
            ? column
            : throw new SourceLocation(table.Name, table.HeaderLine).Error(
                $"there is no column \"{header.Text}\"{Spelling.Hint(header.Text, table.Headers)}",
                $"It is named at {header.Location}. To take a name from another header, write columns: {{name: "
                    + "\"Header\"}."
            );

    /// <summary>What to tell the user of lines passed over and of doubtful numbers, once the cells are read.</summary>
    public static IEnumerable<string> Warnings(Table table) =>
        table
            .Doubts.Concat(table.Skipped.Count == 0 ? [] : [PlainText.List(table.Skipped, 3)])
            .Select(sentence => $"{table.Name}: {sentence}.");

    /// <summary>The rows that match <c>where</c>, recoded, and knowing their marks for a missing cell.</summary>
    /// <param name="expectedHeaders">Those that should be there, beside the ones under columns and where.</param>
    /// <param name="fileOf">The content of a file of the bundle.</param>
    public Table Load(IEnumerable<string> expectedHeaders, Func<string, byte[]?> fileOf) =>
        Select(Open(expectedHeaders, fileOf, isWide: false));

    /// <summary>The first half of <see cref="Load"/>: the rows as they are written.</summary>
    public Table Open(IEnumerable<string> expectedHeaders, Func<string, byte[]?> fileOf, bool isWide)
    {
        var named = Columns.Values.SelectMany(each => each).Concat(Where.Select(filter => filter.Header));
        var layout = new TableLayout([.. expectedHeaders, .. named.Select(header => header.Text)])
        {
            Range = Range,
            IsWide = isWide,
        };
        if (Rows is not null)
        {
            return TableReader.ReadText(Rows.Location.File, Rows.Text, Rows.Location.Line, layout);
        }

        var (written, sheet) = TableReader.SplitSheet(File!.Text);
        var file = BundlePath.Beside(File.Location.File, written);
        var content = fileOf(file)
            ?? throw File.Location.Error(
                $"there is no file \"{written}\"",
                "A table's path starts from the folder of the model file that names it."
            );
        return content.Length <= MostBytes
            ? TableReader.Read(sheet is null ? file : $"{file}#{sheet}", content, layout)
            : throw new SourceLocation(file).Error($"a table may be at most {MostBytes >> 20} MB");
    }

    /// <summary>The second half of <see cref="Load"/>.</summary>
    public Table Select(Table table)
    {
        var recoded = new Dictionary<int, List<(string Label, string Value)>>();
        foreach (var (name, labels) in Recode)
        {
            foreach (var column in (Columns.GetValueOrDefault(name.Text) ?? [name]).Select(each => Find(table, each)))
            {
                recoded[column] = [.. recoded.GetValueOrDefault(column) ?? [], .. labels];
            }
        }

        table = recoded.Aggregate(table, (so, column) => so.Recode(column.Key, new LabelMap(column.Value)));
        foreach (var (header, values) in Where)
        {
            var column = Find(table, header);
            table = Filter(table, column, header, values, recoded.GetValueOrDefault(column) ?? []);
        }

        return table.WithMissingMarks([.. Missing.Select(mark => mark.Text)]);
    }

    private static Table Filter(
        Table table,
        int column,
        YamlText header,
        List<YamlText> values,
        List<(string Label, string Value)> recoded
    )
    {
        // A recoded label may be named as the file has it, too.
        var meanings = new LabelMap([.. recoded.Select(pair => (pair.Value, pair.Value)), .. recoded]);
        var wanted = LabelMap.Of(values.Select(value => meanings.Find(value.Text) ?? value.Text));
        var rows = Enumerable.Range(0, table.RowCount);
        var kept = rows.Where(row => wanted.Find(table.CellSpan(row, column)) is not null).ToList();
        if (kept.Count > 0)
        {
            return table.Keep(kept);
        }

        var cells = rows.Select(row => table.Cell(row, column)).Distinct();
        throw header.Location.Error(
            $"no row of {table.Name} matches where{Spelling.Hint(values.FirstOrDefault()?.Text ?? "", cells)}"
        );
    }

    private static CellRange ReadRange(ParseContext context, YamlNode? node)
    {
        if (context.Text(node, "range") is not { } written)
        {
            return CellRange.Whole;
        }

        var range = CellRange.Parse(written.Text);
        if (range is null)
        {
            context.Diagnostics.Add(
                written.Location,
                $"\"{written.Text}\" is not a range of cells",
                "Write it from the header's first cell to the table's last, as in G6:L107, or G6:L for every row."
            );
        }

        return range ?? CellRange.Whole;
    }

    private static List<(string, string)> ReadLabels(ParseContext context, YamlEntry column) =>
        [
            .. context
                .Map(column.Value, $"the recoding of \"{column.Name}\"")
                .Entries.Select(label => (label.Name, context.Text(label.Value, "a new label")?.Text.Trim() ?? "")),
        ];
}
