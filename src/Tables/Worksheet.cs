using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace PdSim.Tables;

/// <summary>
/// Reads one sheet of an xlsx workbook. Nothing else names the library, so it loads only when a workbook is met.
/// </summary>
internal static class Worksheet
{
    private const long MostUnpackedBytes = 400L << 20;
    private const long MostCellsSpanned = 500_000_000;
    private const long MostCells = 30_000_000;
    private const long MostCharacters = 100_000_000;

    public static CellGrid Read(string name, byte[] content, string? sheet, TableLayout layout) =>
        Open(name, content, reader =>
            sheet is null ? OnlyTable(name, reader, layout) : Named(name, reader, sheet, layout.Range)
        );

    public static List<string> Names(string name, byte[] content) => Open(name, content, VisibleNames);

    private static List<string> VisibleNames(IExcelDataReader reader)
    {
        var names = new List<string>();
        do
        {
            if (reader.VisibleState == "visible")
            {
                names.Add(reader.Name);
            }
        } while (reader.NextResult());
        return names;
    }

    private static T Open<T>(string name, byte[] content, Func<IExcelDataReader, T> read)
    {
        try
        {
            RefuseIfHugeOrStrict(name, content);
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(content));
            return read(reader);
        }
        catch (Exception error) when (error is not (TableException or OutOfMemoryException))
        {
            // A damaged workbook can fail anywhere in the zip, XML or number parsers.
            throw new TableException(
                name,
                0,
                0,
                "this workbook is damaged, or is not an xlsx file; "
                    + "open it in a spreadsheet and save it again as xlsx or CSV"
            );
        }
    }

    private static CellGrid Named(string name, IExcelDataReader reader, string sheet, CellRange range)
    {
        var names = new List<string>();
        do
        {
            if (string.Equals(reader.Name.Trim(), sheet.Trim(), StringComparison.OrdinalIgnoreCase))
            {
                return Cells(name, reader, range);
            }

            names.Add(reader.Name);
        } while (reader.NextResult());
        throw new TableException(
            name,
            0,
            0,
            $"there is no sheet \"{sheet}\"; the sheets are {string.Join(", ", names)}"
        );
    }

    // With no sheet named, a cover or notes sheet is passed over, but a choice between two tables is the user's.
    private static CellGrid OnlyTable(string name, IExcelDataReader reader, TableLayout layout)
    {
        var best = new List<string>();
        var table = new CellGrid(CellGrid.Sheet);
        var mostFound = (-1, false);
        do
        {
            if (reader.VisibleState == "visible" && Cells(name, reader, layout.Range) is { Rows: > 0 } grid)
            {
                var header = grid.Filled(HeaderRow.Find(grid, layout));
                var found = (HeaderRow.Matches(header, layout.Headers), header.Count > 1);
                if (found.CompareTo(mostFound) > 0)
                {
                    table = grid;
                    mostFound = found;
                    best = [reader.Name];
                }
                else if (found == mostFound)
                {
                    best.Add(reader.Name);
                }
            }
        } while (reader.NextResult());
        return best.Count <= 1
            ? table
            : throw new TableException(
                name,
                0,
                0,
                $"this workbook has several sheets ({string.Join(", ", best)}); name one, as in {name}#{best[0]}"
            );
    }

    private static CellGrid Cells(string name, IExcelDataReader reader, CellRange range)
    {
        TableException TooLarge(string excess) =>
            new(name, 0, 0, $"sheet \"{reader.Name}\" {excess}; copy the table to a new sheet, or save it as CSV");

        // An empty cell that is formatted adds its row to the sheet, and such rows cost little.
        if ((long)Math.Min(reader.RowCount, range.LastRow) * reader.FieldCount > MostCellsSpanned)
        {
            throw TooLarge($"spans more than {MostCellsSpanned:N0} cells");
        }

        // What is merged down several rows belongs to each of them.
        var mergedDown = (reader.MergeCells ?? [])
            .Where(block => block.ToRow > block.FromRow && block.FromColumn < reader.FieldCount)
            .ToLookup(block => block.FromRow);
        var carried = new (object? Value, int LastRow)[reader.FieldCount];
        var grid = new CellGrid(CellGrid.Sheet, range.FirstColumn);
        var end = range.EndColumn(reader.FieldCount);
        long characters = 0;
        for (var row = 0; row <= range.LastRow && reader.Read(); row++)
        {
            foreach (var block in mergedDown[row])
            {
                carried[block.FromColumn] = (reader.GetValue(block.FromColumn), block.ToRow);
            }

            for (var column = range.FirstColumn; column < end && row >= range.FirstRow; column++)
            {
                var value = reader.GetValue(column);
                if (value is null && reader.GetCellError(column) is { } error)
                {
                    grid.MarkError(row + 1, Text(error));
                }
                else if (value is null && row <= carried[column].LastRow && carried[column].Value is { } above)
                {
                    value = above;
                    grid.MarkMerged(row + 1);
                }

                var text = Text(value);
                characters += text.Length;
                grid.Add(text, value is double or int);
            }

            grid.EndRow(row + 1);
            if (characters > MostCharacters || (long)grid.Rows * (end - range.FirstColumn) > MostCells)
            {
                throw TooLarge($"holds more than {MostCells:N0} cells or {MostCharacters:N0} characters");
            }
        }

        return grid;
    }

    private static string Text(object? value) =>
        value switch
        {
            null => "",
            bool truth => truth ? "TRUE" : "FALSE",
            CellError.NA => "#N/A",
            CellError.DIV0 => "#DIV/0!",
            CellError.NAME => "#NAME?",
            CellError error => $"#{error}!",
            DateTime date => date.ToString("d MMM yyyy", CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    // The runtime's zip reader stops at an entry's declared length, so the declared lengths bound the work.
    private static void RefuseIfHugeOrStrict(string name, byte[] content)
    {
        using var zip = new ZipArchive(new MemoryStream(content));
        if (zip.Entries.Sum(entry => (double)entry.Length) > MostUnpackedBytes)
        {
            throw new TableException(
                name,
                0,
                0,
                $"this workbook unpacks to more than {MostUnpackedBytes >> 20} MB; save the one sheet as CSV"
            );
        }

        using var parts = new StreamReader(zip.GetEntry("_rels/.rels")?.Open() ?? Stream.Null);
        if (parts.ReadToEnd().Contains("purl.oclc.org/ooxml/", StringComparison.Ordinal))
        {
            throw new TableException(
                name,
                0,
                0,
                "this is a Strict Open XML workbook; save it as an ordinary \"Excel Workbook (*.xlsx)\", or as CSV"
            );
        }
    }
}
