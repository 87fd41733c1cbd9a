using PdSim.Documents;
using PdSim.Modeling;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Application.Folders;

/// <summary>A table's headers and first rows, as they are read.</summary>
/// <param name="Skipped">A sentence for each line that was passed over.</param>
internal sealed record TableHead(
    IReadOnlyList<string> Headers,
    IReadOnlyList<IReadOnlyList<string>> Rows,
    int RowCount,
    IReadOnlyList<string> Skipped
);

/// <summary>The CSV files and workbooks of a folder.</summary>
internal sealed class TableFiles(ModelFolder folder)
{
    private const int RowsShown = 12;
    private const int ColumnsShown = 26;

    public static IReadOnlyList<string> Endings { get; } = [".csv", ".tsv", ".txt", ".xlsx", ".xlsm"];

    public List<string> All() => [.. folder.Files().Where(IsTable)];

    /// <summary>Keeps an upload in <c>data/</c>, and gives its name. No other file is replaced.</summary>
    /// <param name="open">Called only if the name and the size are allowed.</param>
    public async Task<string> UploadAsync(string sentName, long size, Func<Stream> open)
    {
        var name = Path.GetFileName(sentName.Replace('\\', '/'));
        var fault =
            !IsTable(name) ? "this is not a table; save it as CSV, TSV or xlsx"
            : size > Limits.TableBytes
                ? $"a table may be at most {Limits.TableBytes >> 20} MB; keep only the rows and columns that you need"
            : size == 0 ? "this file is empty"
            : null;
        if (fault is not null)
        {
            throw new InputException(new Problem(fault) { File = name });
        }

        var content = new byte[size];
        await using var stream = open();
        await stream.ReadExactlyAsync(content);
        return Keep(name, content);
    }

    /// <summary>Copies one of the examples' tables into <c>data/</c>, and gives its name.</summary>
    public string CopyExample(string file) => Keep(Path.GetFileName(file), ModelLibrary.ReadExampleFile(file)!);

    /// <summary>A workbook's visible sheets; none for a text file.</summary>
    public IReadOnlyList<string> SheetsOf(string file) =>
        Diagnostics.Require(_ => TableReader.SheetsOf(file, Read(file)));

    /// <summary>The top left corner of a file, with a spreadsheet's letters and numbers.</summary>
    /// <param name="name">A file, with <c>#Sheet</c> to choose a workbook's sheet.</param>
    public ReportTable CornerOf(string name)
    {
        var grid = Diagnostics.Require(_ => TableReader.ReadCells(name, Read(name), new TableLayout([])));
        var rows = Enumerable.Range(0, Math.Min(grid.Rows, RowsShown)).ToList();
        var columns = Enumerable
            .Range(0, Math.Min(rows.Select(grid.Width).DefaultIfEmpty().Max(), ColumnsShown))
            .ToList();
        Cell At(int row, int column) => column < grid.Width(row) ? grid[row, column].ToString() : "";
        return new(
            "The first rows of the file",
            ["Row", .. columns.Select(column => $"{(char)('A' + column)}")],
            [.. rows.Select(row => new Row([$"{grid.Line(row)}", .. columns.Select(column => At(row, column))]))]
        )
        {
            Name = "Corner",
        };
    }

    /// <param name="name">A file, with <c>#Sheet</c> to choose a workbook's sheet.</param>
    /// <param name="range">Such as <c>B4:F</c>, or empty for the whole.</param>
    public TableHead HeadOf(string name, string range = "")
    {
        var cells = (range.Length == 0 ? CellRange.Whole : CellRange.Parse(range))
            ?? throw new InputException($"\"{range}\" is not a range of cells; write it as B4:F90, or B4:F");
        var table = Diagnostics.Require(_ => TableReader.Read(name, Read(name), new TableLayout([]) { Range = cells }));
        IReadOnlyList<string> Cells(int row) => [.. table.Headers.Select((_, column) => table.Cell(row, column))];
        var rows = Enumerable.Range(0, Math.Min(table.RowCount, RowsShown));
        return new(table.Headers, [.. rows.Select(Cells)], table.RowCount, table.Skipped);
    }

    /// <summary>Tells when a table's file changes from now on.</summary>
    public FileWatch Watch(string name)
    {
        var watch = new FileWatch();
        watch.Add(folder.PathOf(TableReader.SplitSheet(name).File));
        return watch;
    }

    private static bool IsTable(string name) =>
        Endings.Contains(Path.GetExtension(name), StringComparer.OrdinalIgnoreCase);

    private string Keep(string name, byte[] content)
    {
        var stem = "data/" + FileNames.Safe(Path.GetFileNameWithoutExtension(name));
        var ending = Path.GetExtension(name);
        if (folder.Read(stem + ending, Limits.SampleBytes) is { } same && same.AsSpan().SequenceEqual(content))
        {
            return stem + ending;
        }

        var free = folder.FreeName(stem, ending);
        folder.Create(free, content);
        return free;
    }

    private byte[] Read(string name) =>
        folder.Read(TableReader.SplitSheet(name).File, Limits.TableBytes)
        ?? throw new InputException(new Problem("there is no such file") { File = name });
}
