namespace PdSim.Tables;

/// <summary>Reads CSV, TSV and xlsx as people save them. No row of data is ever dropped.</summary>
internal static class TableReader
{
    private const int MostColumns = 16_384;

    /// <param name="name">The file, for messages. A workbook's may end in <c>#Sheet</c>.</param>
    /// <param name="content">Its bytes.</param>
    /// <param name="expectedHeaders">See <see cref="TableLayout.Headers"/>.</param>
    public static Table Read(string name, byte[] content, IReadOnlyCollection<string> expectedHeaders) =>
        Read(name, content, new TableLayout(expectedHeaders));

    public static Table Read(string name, byte[] content, TableLayout layout)
    {
        var grid = ReadCells(name, content, layout);
        RefuseIfEmpty(name, grid, 0, layout);
        var header = HeaderRow.Find(grid, layout);
        var end = Footnotes.Start(grid, header);
        List<int> rows = [.. Enumerable.Range(header + 1, end - header - 1).Where(row => !grid.IsRule(row))];
        List<string> skipped =
        [
            .. grid.RowsOfErrors.Select(row =>
                $"line {row.Line} was passed over, as it holds only errors such as {row.Error}"
            ),
        ];
        if (UnitsRow.IsFirstOf(grid, header, rows))
        {
            skipped.Add(Passed(grid, rows[0], "units, which are not applied"));
            rows.RemoveAt(0);
        }

        IEnumerable<string> Lines(int from, int to, string kind) =>
            Enumerable.Range(from, to - from).Where(row => !grid.IsRule(row)).Select(row => Passed(grid, row, kind));
        skipped.AddRange([.. Lines(0, header, "a title"), .. Lines(end, grid.Rows, "a note")]);
        return Assemble(name, grid, header, [.. rows], skipped);
    }

    /// <summary>Every cell of a file, before a header is looked for.</summary>
    public static CellGrid ReadCells(string name, byte[] content, TableLayout layout)
    {
        var (file, sheet) = SplitSheet(name);
        return content switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] => Worksheet.Read(file, content, sheet, layout),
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
            _ => DelimitedText.Read(name, TextDecoder.Decode(name, content), 1, layout),
        };
    }

    /// <summary>A workbook's visible sheets; none for a text file.</summary>
    public static List<string> SheetsOf(string name, byte[] content) =>
        content is [(byte)'P', (byte)'K', 3, 4, ..] ? Worksheet.Names(name, content) : [];

    /// <summary>Reads rows typed into another file, from this line of it. They have no title and no notes.</summary>
    public static Table ReadText(string name, string text, int firstLine, TableLayout layout)
    {
        var grid = DelimitedText.Read(name, text, firstLine, layout);
        RefuseIfEmpty(name, grid, firstLine, layout);
        return Assemble(name, grid, 0, [.. Enumerable.Range(1, grid.Rows - 1)], []);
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

    private static void RefuseIfEmpty(string name, CellGrid grid, int line, TableLayout layout)
    {
        if (grid.Rows == 0)
        {
            var what = layout.Range == CellRange.Whole ? "this table" : "the range of cells that is named";
            throw new TableException(name, line, 0, $"{what} is empty; it needs a header row, then its rows");
        }
    }

    private static Table Assemble(string name, CellGrid grid, int header, int[] rows, List<string> skipped)
    {
        if (grid.Width(header) > MostColumns)
        {
            throw new TableException(name, grid.Line(header), 0, $"a table may have at most {MostColumns:N0} columns");
        }

        var width = Enumerable.Range(0, grid.Width(header)).Last(column => !grid[header, column].IsEmpty) + 1;
        foreach (var row in rows)
        {
            CheckWidth(name, grid, header, width, row);
        }

        var columns = Enumerable
            .Range(0, width)
            .Where(column =>
                !grid[header, column].IsEmpty
                || (rows.Any(row => !grid[row, column].IsEmpty) && !NumbersTheRows(grid, rows, column))
            );
        return new Table(name, grid, header, rows, [.. columns], skipped);
    }

    // R and pandas write the row numbers in a first column with no header.
    private static bool NumbersTheRows(CellGrid grid, int[] rows, int column) =>
        column == 0
        && int.TryParse(grid[rows[0], 0], out var first)
        && first is 0 or 1
        && rows.Index().All(row => int.TryParse(grid[row.Item, 0], out var number) && number == first + row.Index);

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
                    grid.FirstColumn + column + 1,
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
