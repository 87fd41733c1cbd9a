namespace PdSim.Tables;

/// <summary>Reads CSV, TSV and xlsx as people save them. No row of data is ever dropped.</summary>
internal static class TableReader
{
    private const int MostColumns = 16_384;

    /// <param name="name">The file, for messages. A workbook's may end in <c>#Sheet</c>.</param>
    /// <param name="content">Its bytes.</param>
    /// <param name="expectedHeaders">
    /// Headers that should be there, which help to find the header row and the delimiter.
    /// </param>
    public static Table Read(string name, byte[] content, IReadOnlyCollection<string> expectedHeaders)
    {
        var (file, sheet) = SplitSheet(name);
        var grid = content switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] => Worksheet.Read(file, content, sheet, expectedHeaders),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => throw new TableException(
                file,
                0,
                0,
                "this is an old xls workbook, or one with a password; save it as xlsx without one, or as CSV"
            ),
            _ when sheet is not null => throw new TableException(
                file,
                0,
                0,
                $"this is not an xlsx workbook, so it has no sheet \"{sheet}\""
            ),
            _ => DelimitedText.Read(name, TextDecoder.Decode(name, content), 1, expectedHeaders),
        };
        RefuseIfEmpty(name, grid, 0);
        var header = HeaderRow.Find(grid, expectedHeaders);
        return Assemble(name, grid, header, Footnotes.Start(grid, header));
    }

    /// <summary>Reads rows typed into another file, from this line of it. They have no title and no notes.</summary>
    public static Table ReadText(string name, string text, int firstLine, IReadOnlyCollection<string> expectedHeaders)
    {
        var grid = DelimitedText.Read(name, text, firstLine, expectedHeaders);
        RefuseIfEmpty(name, grid, firstLine);
        return Assemble(name, grid, 0, grid.Rows);
    }

    /// <summary>Parts <c>book.xlsx#Sheet</c>. A # in any other name is part of that name.</summary>
    public static (string File, string? Sheet) SplitSheet(string name)
    {
        var at = Math.Max(
            name.IndexOf(".xlsx#", StringComparison.OrdinalIgnoreCase),
            name.IndexOf(".xlsm#", StringComparison.OrdinalIgnoreCase)
        );
        return at < 0 ? (name, null) : (name[..(at + 5)], name[(at + 6)..]);
    }

    private static void RefuseIfEmpty(string name, CellGrid grid, int line)
    {
        if (grid.Rows == 0)
        {
            throw new TableException(name, line, 0, "this table is empty; it needs a header row, then its rows");
        }
    }

    private static Table Assemble(string name, CellGrid grid, int header, int endRow)
    {
        if (grid.Width(header) > MostColumns)
        {
            throw new TableException(name, grid.Line(header), 0, $"a table may have at most {MostColumns:N0} columns");
        }

        var width = Enumerable.Range(0, grid.Width(header)).Last(column => !grid[header, column].IsEmpty) + 1;
        for (var row = header + 1; row < endRow; row++)
        {
            CheckWidth(name, grid, header, width, row);
        }

        var skipped = Enumerable
            .Range(0, header)
            .Select(row => Passed(grid, row, "a title"))
            .Concat(Enumerable.Range(endRow, grid.Rows - endRow).Select(row => Passed(grid, row, "a note")));
        var rows = Enumerable.Range(header + 1, endRow - header - 1);
        var columns = Enumerable
            .Range(0, width)
            .Where(column =>
                !grid[header, column].IsEmpty
                || (rows.Any(row => !grid[row, column].IsEmpty) && !NumbersTheRows(grid, header, endRow, column))
            );
        return new Table(name, grid, header, endRow, [.. columns], [.. skipped]);
    }

    // R and pandas write the row numbers in a first column with no header.
    private static bool NumbersTheRows(CellGrid grid, int header, int endRow, int column) =>
        column == 0
        && int.TryParse(grid[header + 1, 0], out var first)
        && first is 0 or 1
        && Enumerable
            .Range(0, endRow - header - 1)
            .All(row => int.TryParse(grid[header + 1 + row, 0], out var number) && number == first + row);

    private static void CheckWidth(string name, CellGrid grid, int header, int width, int row)
    {
        var cells = grid.Width(row);
        if (cells < width)
        {
            throw new TableException(
                name,
                grid.Line(row),
                0,
                $"this row has {cells} {(cells == 1 ? "cell" : "cells")}, "
                    + $"and the header on line {grid.Line(header)} has {width}; complete it or remove it"
            );
        }

        for (var column = width; column < cells; column++)
        {
            if (!grid[row, column].IsEmpty)
            {
                var fix =
                    grid.Delimiter == CellGrid.Sheet
                        ? "give its column a header, or clear it"
                        : "quote a cell that holds "
                            + $"{(grid.Delimiter == ',' ? "a comma, such as \"4,000\"" : "the delimiter")}, "
                            + "or give the column a header";
                throw new TableException(
                    name,
                    grid.Line(row),
                    column + 1,
                    $"this row has more cells than the {width} of the header on line {grid.Line(header)}; {fix}"
                );
            }
        }
    }

    private static string Passed(CellGrid grid, int row, string kind)
    {
        var text = string.Join(", ", grid.Filled(row)).ReplaceLineEndings(" ");
        return $"line {grid.Line(row)} was passed over as {kind}: \"{(text.Length > 60 ? text[..57] + "..." : text)}\"";
    }
}
