using ClosedXML.Excel;
using PdSim.Reports.Writers;

namespace PdSim.Export;

/// <summary>The parts of a grid, from left to right.</summary>
internal enum GridSection
{
    Who,
    Start,
    Values,
    Flows,
    End,
    Time,
    Amounts,
    Discounted,
    Counts,
}

/// <summary>
/// Labelled columns, each with one formula for all its rows. Until it is written, a column's cell in the row at hand is
/// <c>{n}</c>.
/// </summary>
internal sealed class FormulaGrid(WorkbookBuilder book, IXLWorksheet sheet, int headerRow, int rows)
{
    // One section only: with a condition in the format, a spreadsheet may hide a minus sign.
    public const string Figures = "#,##0.000000";

    private const int MostColumns = 16_384;
    private const int LongestSum = 2_000;

    private static readonly string[] Titles =
    [
        "Who and when",
        "People as the cycle begins",
        "Rates, probabilities and amounts for one person",
        "People, step by step",
        "People at the end",
        "Years lived",
        "Amounts, undiscounted",
        "Amounts, discounted",
        "Events and life-years",
    ];

    private readonly List<GridColumn> columns = [];
    private readonly Dictionary<string, GridColumn> byText = [];

    public int FirstRow => headerRow + 1;

    public int LastRow => headerRow + rows;

    public SheetFormula Add(GridSection band, string label, SheetFormula formula) =>
        Add(band, label, _ => formula.AsNumber).Failing(formula.CanFail && band == GridSection.Values);

    /// <param name="formulaIn">Takes a row, counted from 0. It is called when the grid is written.</param>
    public SheetFormula Add(GridSection band, string label, Func<int, SheetFormula> formulaIn)
    {
        book.Reserve(
            rows,
            $"the sheet \"{sheet.Name}\" has {rows:N0} rows (one for each cohort, "
                + $"profile of traits and cycle){(columns.Count > 1 ? $" and over {columns.Count:N0} columns" : "")}"
        );
        var column = new GridColumn(band, label, formulaIn);
        var text = $"{{{columns.Count}}}";
        columns.Add(byText[text] = column);
        return columns.Count <= MostColumns
            ? new SheetFormula(text)
            : throw book.Refusal($"its states and moves need more than Excel's {MostColumns:N0} columns");
    }

    /// <summary>A column that adds up, by way of subtotals if one formula would be too long.</summary>
    public SheetFormula AddSum(GridSection band, string label, IEnumerable<SheetFormula> terms) =>
        Add(
            band,
            label,
            terms.Aggregate(SheetFormula.Zero, (sum, term) =>
                (sum.Text.Length > LongestSum ? Add(band, $"{label}, in part", sum) : sum) + term
            )
        );

    /// <summary>Fixes the columns' positions. None may be added afterwards.</summary>
    public void Close()
    {
        foreach (var (index, column) in columns.OrderBy(column => column.Band).Index())
        {
            column.Number = index + 1;
        }
    }

    public SheetFormula Above(SheetFormula column, int row) =>
        new(sheet.Cell(FirstRow + row - 1, byText[column.Text].Number).Address.ToStringRelative());

    public SheetFormula CellOf(SheetFormula column, int row) =>
        WorkbookBuilder.Reference(sheet.Cell(FirstRow + row, byText[column.Text].Number));

    public bool IsError(SheetFormula column, int row) =>
        sheet.Cell(FirstRow + row, byText[column.Text].Number).Value.IsError;

    public SheetFormula RangeOf(SheetFormula column) =>
        WorkbookBuilder.Reference(sheet, byText[column.Text].Number, FirstRow, LastRow);

    /// <summary>
    /// A probability or a share out of bounds always leaves a negative number of people in one of these sections.
    /// </summary>
    public void CheckPeople(GridSection first, GridSection last)
    {
        var range = RangeOf(first, last);
        var holds = SheetFormula.Compare(
            SheetFormula.Call("MIN", range),
            ">=",
            SheetFormula.Of(-1e-11) * SheetFormula.Call("MAX", range)
        );
        book.Checks.Add(
            (
                "No probability or share is below 0, or adds up to more than 1, "
                    + $"on the sheet {sheet.Name} from row {FirstRow}",
                holds
            )
        );
    }

    public void CheckConservation()
    {
        var begin = SheetFormula.Call("SUM", RangeOf(GridSection.Start, GridSection.Start));
        var end = SheetFormula.Call("SUM", RangeOf(GridSection.End, GridSection.End));
        book.Checks.Add(
            (
                $"As many people end the cycles as begin them, on the sheet {sheet.Name}",
                SheetFormula.Compare(SheetFormula.Call("ABS", end - begin), "<=", SheetFormula.Of(1e-9) * begin)
            )
        );
    }

    public void Write()
    {
        var ordered = columns.OrderBy(column => column.Number).ToList();
        WorkbookBuilder.Head(sheet, headerRow, ordered.Select(column => column.Label));
        sheet.Row(headerRow).Height = 15 * Math.Clamp(1 + (ordered.Max(column => column.Label.Length) / 14), 2, 8);
        sheet.Range(headerRow, 1, headerRow, columns.Count).Style.Alignment.Horizontal =
            XLAlignmentHorizontalValues.Right;
        sheet
            .Range(FirstRow, 1 + columns.Count(column => column.Band == GridSection.Who), LastRow, columns.Count)
            .Style.NumberFormat.Format = Figures;
        foreach (var first in ordered.DistinctBy(column => column.Band))
        {
            sheet
                .Cell(headerRow - 1, first.Number)
                .SetText(Titles[(int)first.Band])
                .Style.Font.SetItalic()
                .Border.SetLeftBorder(XLBorderStyleValues.Thin);
        }

        var letters = columns.ConvertAll(column => XLHelper.GetColumnLetterFromNumber(column.Number));
        for (var row = 0; row < rows; row++)
        {
            object[] addresses = [.. letters.Select(letter => $"{letter}{FirstRow + row}")];
            foreach (var column in columns)
            {
                book.Put(
                    sheet.Cell(FirstRow + row, column.Number),
                    string.Format(column.FormulaIn(row).Text, addresses)
                );
            }
        }
    }

    private SheetFormula RangeOf(GridSection first, GridSection last)
    {
        var numbers = columns
            .Where(column => column.Band >= first && column.Band <= last)
            .Select(column => column.Number)
            .ToList();
        return new(
            $"'{sheet.Name}'!"
                + $"{sheet.Range(FirstRow, numbers.Min(), LastRow, numbers.Max()).RangeAddress.ToStringFixed()}"
        );
    }

    private sealed record GridColumn(GridSection Band, string Label, Func<int, SheetFormula> FormulaIn)
    {
        public int Number { get; set; }
    }
}
