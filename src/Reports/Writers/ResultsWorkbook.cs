using ClosedXML.Excel;
using PdSim.Documents;

namespace PdSim.Reports.Writers;

/// <summary>
/// Writes a page's tables as real, unrounded numbers, one sheet a table, after a sheet that lists them.
/// </summary>
internal static class ResultsWorkbook
{
    private const int MostCells = 100_000;
    private const int MostColumns = 16_384;
    private const int HeaderRow = 3;

    public static byte[] Write(Page page, IEnumerable<ReportTable> tables, CancellationToken cancellation)
    {
        using var book = new XLWorkbook();
        var about = book.AddWorksheet("About");
        about.Column(1).Width = 110;
        about.Column(1).Style.Alignment.WrapText = true;
        var line = 0;
        string[] introduction =
        [
            page.Title,
            .. page.Method,
            "",
            page.Finding,
            .. page.Notes,
            .. page.Warnings.Select(warning => "Warning: " + warning),
            "",
        ];
        foreach (var text in introduction)
        {
            about.Cell(++line, 1).SetWrapped(text);
        }

        about.Cell(1, 1).Style.Font.Bold = true;
        foreach (var table in tables)
        {
            cancellation.ThrowIfCancellationRequested();
            var fits = table.Headers.Count <= MostColumns && (long)table.Rows.Count * table.Headers.Count <= MostCells;
            var name = book.FreeSheetName(table.Name);
            about
                .Cell(++line, 1)
                .SetText(
                    fits ? $"{name}: {table.Title}" : $"{table.Title}: too large for this workbook; see the CSV files"
                );
            if (fits)
            {
                Fill(book.AddWorksheet(name), table);
            }
        }

        using var bytes = new MemoryStream();
        book.SaveAs(bytes);
        return OfficePackage.Repack(bytes);
    }

    private static void Fill(IXLWorksheet sheet, ReportTable table)
    {
        sheet.Cell(1, 1).SetText(table.Title).Style.Font.Bold = true;
        sheet.Cell(2, 1).SetText(table.Note ?? "");
        for (var column = 0; column < table.Headers.Count; column++)
        {
            var header = sheet.Cell(HeaderRow, column + 1).SetText(table.Headers[column]).Style;
            header.Font.Bold = true;
            header.Border.BottomBorder = XLBorderStyleValues.Thin;
            header.Alignment.WrapText = true;
            header.Alignment.Horizontal = table.IsNumeric(column)
                ? XLAlignmentHorizontalValues.Right
                : XLAlignmentHorizontalValues.Left;
            var longest = table
                .Rows.Where(row => column < row.Cells.Count)
                .Select(row => row.Cells[column].Text.Length)
                .DefaultIfEmpty()
                .Max();
            sheet.Column(column + 1).Width = table.IsNumeric(column) ? 22 : Math.Clamp(longest + 2, 14, 80);
        }

        foreach (var (index, row) in table.Rows.Index())
        {
            foreach (var (column, cell) in row.Cells.Index())
            {
                var target = sheet.Cell(HeaderRow + 1 + index, column + 1);
                if (cell is { Value: { } value, Unit: { } unit })
                {
                    target.Value = value;
                    target.Style.NumberFormat.Format = Format(unit, Math.Abs(value));
                }
                else if (cell.Unit is null || cell.Text == Cell.Blackout)
                {
                    target.SetText(cell.Text).Style.Font.Bold = row.IsHeading;
                }
            }
        }

        sheet.SheetView.Freeze(HeaderRow, table.KeyColumns);
    }

    private static string Format(Unit unit, double size)
    {
        var decimals = double.IsInteger(size) ? 0 : Unit.Decimals(size, 4);
        return unit.Kind switch
        {
            UnitKind.Percent => "0.0%",
            _ when unit.Places is { } places => Quoted(unit.Symbol)
                + "#,##0"
                + (places > 0 && unit.Divisor == 1 ? "." + new string('0', places) : ""),
            UnitKind.Exact or UnitKind.Plain or UnitKind.Probability => "General",
            _ when decimals > 8 => "0.00E+00",
            _ => Quoted(unit.Symbol)
                + "#,##0"
                + (
                    decimals > 0
                        ? "." + new string('0', unit.Kind == UnitKind.Money ? Math.Max(2, decimals - 1) : decimals)
                        : ""
                ),
        };
    }

    // Some readers take an escaped letter for part of a date, and never get past an escaped quote.
    private static string Quoted(string symbol) => symbol.Length == 0 ? "" : $"\"{symbol.Replace('"', '\'')}\"";
}
