using PdSim.Documents;
using Spectre.Console;

namespace PdSim.Reports.Writers;

/// <summary>
/// Fits a table to a terminal. Headers and text wrap; a number never does, so columns that do not fit go into a further
/// table.
/// </summary>
internal static class TerminalTable
{
    public const int MostRows = 60;

    private const int UsualGap = 2;
    private const int WidestWord = 30;

    /// <summary>Each table, with the width that it takes.</summary>
    public static IEnumerable<(Table Table, int Width)> Fit(ReportTable table, int width)
    {
        var rows = table.Rows.Take(MostRows).ToList();
        var sizes = table
            .Headers.Select(
                (header, column) =>
                    Measure(
                        header,
                        [.. rows.Where(row => column < row.Cells.Count).Select(row => row.Cells[column])],
                        column < table.KeyColumns
                    )
            )
            .ToList();
        // Columns are set closer if that keeps the table in one piece.
        var tight = sizes.Sum(size => size.Least + 1) - 1;
        var gap = tight <= width && tight + sizes.Count - 1 > width ? 1 : UsualGap;

        foreach (var columns in ColumnSplit.Of(table, sizes.ConvertAll(size => size.Least + gap), width + gap))
        {
            var spare = Math.Max(0, width + gap - columns.Sum(column => sizes[column].Least + gap));
            var widths = columns.ToDictionary(column => column, column => sizes[column].Least);
            foreach (var column in columns.OrderBy(column => table.IsNumeric(column)))
            {
                var wanted = sizes[column].Most - widths[column];
                var extra = wanted <= spare || !table.IsNumeric(column) ? Math.Min(wanted, spare) : 0;
                widths[column] += extra;
                spare -= extra;
            }

            yield return (Build(table, rows, columns, widths, gap), widths.Values.Sum() + (gap * (columns.Count - 1)));
        }
    }

    private static (int Least, int Most) Measure(string header, List<Cell> cells, bool isKey)
    {
        static int Width(string text) => PlainText.Of(text).GetCellWidth();
        static int Word(string text) => Math.Min(WidestWord, PlainText.Of(text).Split(' ').Max(Width));

        var least = cells
            .Select(cell =>
                cell.Unit is not null
                    ? Width(cell.Text)
                    : Math.Max(Word(cell.Text), Math.Min(Width(cell.Text), isKey ? 24 : 16))
            )
            .Append(Word(header))
            .Max();
        return (Math.Max(2, least), Math.Max(2, cells.Select(cell => Width(cell.Text)).Append(Width(header)).Max()));
    }

    private static Table Build(
        ReportTable table,
        List<Row> rows,
        List<int> columns,
        Dictionary<int, int> widths,
        int gap
    )
    {
        var built = new Table().Border(TableBorder.None);
        foreach (var column in columns)
        {
            built.AddColumn(
                new TableColumn(new Text(PlainText.Of(table.Headers[column])))
                {
                    Width = widths[column],
                    Padding = new Padding(0, 0, column == columns[^1] ? 0 : gap, 0),
                    Alignment = table.IsNumeric(column) ? Justify.Right : Justify.Left,
                }
            );
        }

        built.AddRow(
            columns.Select(column => new Text(new string('─', widths[column]), new Style(decoration: Decoration.Dim)))
        );
        foreach (var row in rows)
        {
            var style = new Style(decoration: row.IsHeading ? Decoration.Bold : Decoration.None);
            built.AddRow(
                columns.Select(column => new Text(
                    column < row.Cells.Count ? PlainText.Of(row.Cells[column].Text) : "",
                    style
                ))
            );
        }

        return built;
    }
}
