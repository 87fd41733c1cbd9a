using ClosedXML.Excel;
using PdSim.Modeling;
using PdSim.Reports.Writers;

namespace PdSim.Reports.Export;

/// <summary>The parts of a grid, from left to right.</summary>
internal enum Band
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

/// <summary>Labelled columns, each with one formula for all its rows. Until it is written, a column's cell in the row at hand is <c>{n}</c>.</summary>
internal sealed class Grid(Book book, IXLWorksheet sheet, int headerRow, int rows)
{
    // One section only: with a condition in the format, a spreadsheet may hide a minus sign.
    public const string Figures = "#,##0.000000";

    private const int MostColumns = 16_384;
    private const int LongestSum = 2_000;

    private static readonly string[] Titles =
    [
        "Who and when", "People as the cycle begins", "Rates, probabilities and amounts for one person", "People, step by step", "People at the end",
        "Years lived", "Amounts, undiscounted", "Amounts, discounted", "Events and life-years",
    ];

    private readonly List<Column> columns = [];
    private readonly Dictionary<string, Column> byText = [];

    public int FirstRow => headerRow + 1;

    public int LastRow => headerRow + rows;

    public Formula Add(Band band, string label, Formula formula) => Add(band, label, _ => formula.AsNumber).Failing(formula.CanFail && band == Band.Values);

    /// <param name="formulaIn">Takes a row, counted from 0. It is called when the grid is written.</param>
    public Formula Add(Band band, string label, Func<int, Formula> formulaIn)
    {
        book.Reserve(rows, $"the sheet \"{sheet.Name}\" has {rows:N0} rows (one for each cohort, profile of traits and cycle){(columns.Count > 1 ? $" and over {columns.Count:N0} columns" : "")}");
        var (column, text) = (new Column(band, label, formulaIn), $"{{{columns.Count}}}");
        columns.Add(byText[text] = column);
        return columns.Count <= MostColumns ? new Formula(text) : throw book.Refusal($"its states and moves need more than Excel's {MostColumns:N0} columns");
    }

    /// <summary>A column that adds up, by way of subtotals if one formula would be too long.</summary>
    public Formula AddSum(Band band, string label, IEnumerable<Formula> terms) =>
        Add(band, label, terms.Aggregate(Formula.Zero, (sum, term) => (sum.Text.Length > LongestSum ? Add(band, $"{label}, in part", sum) : sum) + term));

    /// <summary>Places the columns. None may be added afterwards.</summary>
    public void Close()
    {
        foreach (var (index, column) in columns.OrderBy(column => column.Band).Index())
        {
            column.Number = index + 1;
        }
    }

    public Formula Above(Formula column, int row) => new(sheet.Cell(FirstRow + row - 1, byText[column.Text].Number).Address.ToStringRelative());

    public Formula CellOf(Formula column, int row) => Book.Reference(sheet.Cell(FirstRow + row, byText[column.Text].Number));

    public Formula RangeOf(Formula column) => Book.Reference(sheet, byText[column.Text].Number, FirstRow, LastRow);

    /// <summary>A probability or a share out of bounds always leaves a negative number of people in one of these bands.</summary>
    public void CheckPeople(Band first, Band last)
    {
        var range = RangeOf(first, last);
        var holds = Formula.Compare(Formula.Call("MIN", range), ">=", Formula.Of(-1e-11) * Formula.Call("MAX", range));
        book.Checks.Add(($"No probability or share is below 0, or adds up to more than 1, on the sheet {sheet.Name} from row {FirstRow}", holds));
    }

    public void CheckConservation()
    {
        var (begin, end) = (Formula.Call("SUM", RangeOf(Band.Start, Band.Start)), Formula.Call("SUM", RangeOf(Band.End, Band.End)));
        book.Checks.Add(($"As many people end the cycles as begin them, on the sheet {sheet.Name}", Formula.Compare(Formula.Call("ABS", end - begin), "<=", Formula.Of(1e-9) * begin)));
    }

    public void Write()
    {
        var ordered = columns.OrderBy(column => column.Number).ToList();
        Book.Head(sheet, headerRow, ordered.Select(column => column.Label));
        sheet.Row(headerRow).Height = 15 * Math.Clamp(1 + (ordered.Max(column => column.Label.Length) / 14), 2, 8);
        sheet.Range(headerRow, 1, headerRow, columns.Count).Style.Alignment.Horizontal = XLAlignmentHorizontalValues.Right;
        sheet.Range(FirstRow, 1 + columns.Count(column => column.Band == Band.Who), LastRow, columns.Count).Style.NumberFormat.Format = Figures;
        foreach (var first in ordered.DistinctBy(column => column.Band))
        {
            sheet.Cell(headerRow - 1, first.Number).SetText(Titles[(int)first.Band]).Style.Font.SetItalic().Border.SetLeftBorder(XLBorderStyleValues.Thin);
        }

        var letters = columns.ConvertAll(column => XLHelper.GetColumnLetterFromNumber(column.Number));
        for (var row = 0; row < rows; row++)
        {
            object[] addresses = [.. letters.Select(letter => $"{letter}{FirstRow + row}")];
            foreach (var column in columns)
            {
                book.Put(sheet.Cell(FirstRow + row, column.Number), string.Format(column.FormulaIn(row).Text, addresses));
            }
        }
    }

    private Formula RangeOf(Band first, Band last)
    {
        var numbers = columns.Where(column => column.Band >= first && column.Band <= last).Select(column => column.Number).ToList();
        return new($"'{sheet.Name}'!{sheet.Range(FirstRow, numbers.Min(), LastRow, numbers.Max()).RangeAddress.ToStringFixed()}");
    }

    private sealed record Column(Band Band, string Label, Func<int, Formula> FormulaIn)
    {
        public int Number { get; set; }
    }
}
