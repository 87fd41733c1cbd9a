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
    private const long MostCells = 30_000_000;
    private const long MostCharacters = 100_000_000;

    public static CellGrid Read(string name, byte[] content, string? sheet, IReadOnlyCollection<string> expectedHeaders)
    {
        try
        {
            RefuseIfHuge(name, content);
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(content));
            return sheet is null ? OnlyTable(name, reader, expectedHeaders) : Named(name, reader, sheet);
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

    private static CellGrid Named(string name, IExcelDataReader reader, string sheet)
    {
        var names = new List<string>();
        do
        {
            if (string.Equals(reader.Name.Trim(), sheet.Trim(), StringComparison.OrdinalIgnoreCase))
            {
                return Cells(name, reader);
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
    private static CellGrid OnlyTable(string name, IExcelDataReader reader, IReadOnlyCollection<string> expectedHeaders)
    {
        var best = new List<string>();
        var table = new CellGrid(CellGrid.Sheet);
        var mostFound = (-1, false);
        do
        {
            if (reader.VisibleState == "visible" && Cells(name, reader) is { Rows: > 0 } grid)
            {
                var header = grid.Filled(HeaderRow.Find(grid, expectedHeaders));
                var found = (HeaderRow.Matches(header, expectedHeaders), header.Count > 1);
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

    private static CellGrid Cells(string name, IExcelDataReader reader)
    {
        if ((long)reader.RowCount * Math.Max(1, reader.FieldCount) > MostCells)
        {
            throw new TableException(
                name,
                0,
                0,
                $"sheet \"{reader.Name}\" spans more than {MostCells:N0} cells; copy the table to a new sheet, "
                    + "or save it as CSV"
            );
        }

        // A label merged down several rows belongs to each of them.
        var mergedDown = (reader.MergeCells ?? [])
            .Where(range => range.ToRow > range.FromRow && range.ToColumn == range.FromColumn)
            .ToLookup(range => range.FromRow);
        var carried = new (string? Label, int LastRow)[reader.FieldCount];
        var grid = new CellGrid(CellGrid.Sheet);
        long characters = 0;
        for (var row = 0; reader.Read(); row++)
        {
            foreach (var range in mergedDown[row].Where(range => range.FromColumn < carried.Length))
            {
                carried[range.FromColumn] = (reader.GetValue(range.FromColumn) as string, range.ToRow);
            }

            for (var column = 0; column < carried.Length; column++)
            {
                var value = reader.GetValue(column) ?? (row <= carried[column].LastRow ? carried[column].Label : null);
                var text = Text(value);
                if ((characters += text.Length) > MostCharacters)
                {
                    throw new TableException(
                        name,
                        row + 1,
                        0,
                        $"sheet \"{reader.Name}\" holds more than {MostCharacters:N0} characters; "
                            + "keep only the table in it"
                    );
                }

                grid.Add(text, value is double or int);
            }

            grid.EndRow(row + 1);
        }

        return grid;
    }

    private static string Text(object? value) =>
        value switch
        {
            null => "",
            bool truth => truth ? "TRUE" : "FALSE",
            DateTime date => date.ToString("d MMM yyyy", CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    // The runtime's zip reader stops at an entry's declared length, so the declared lengths bound the work.
    private static void RefuseIfHuge(string name, byte[] content)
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
    }
}
