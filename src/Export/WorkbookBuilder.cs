using ClosedXML.Excel;
using PdSim.Modeling;
using PdSim.Reports.Writers;

namespace PdSim.Export;

/// <summary>The workbook being written: its look, and the limits that keep it readable.</summary>
internal sealed class WorkbookBuilder(Model model, CancellationToken cancellation) : IDisposable
{
    private const int MostCells = 1_500_000;
    private const int LongestFormula = 8_000;
    private const int DeepestFormula = 64;

    private long cells;

    public XLWorkbook Workbook { get; } = new();

    /// <summary>Conditions that hold while the edited inputs still make a valid model.</summary>
    public List<(string Rule, SheetFormula Holds)> Checks { get; } = [];

    public LiveCells Live { get; } = new();

    public static SheetFormula Reference(IXLCell cell) =>
        new($"'{cell.Worksheet.Name}'!{cell.Address.ToStringFixed()}");

    public static SheetFormula Reference(IXLWorksheet sheet, int column, int firstRow, int lastRow) =>
        new(
            $"'{sheet.Name}'!{sheet.Cell(firstRow, column).Address.ToStringFixed()}:"
                + $"{sheet.Cell(lastRow, column).Address.ToStringFixed()}"
        );

    public static void Head(IXLWorksheet sheet, int row, params IEnumerable<string> headers)
    {
        foreach (var (column, header) in headers.Index())
        {
            var style = sheet.Cell(row, column + 1).SetText(header).Style;
            style.Font.Bold = true;
            style.Alignment.WrapText = true;
            style.Alignment.Vertical = XLAlignmentVerticalValues.Top;
            style.Fill.BackgroundColor = XLColor.FromHtml("#E4EAF0");
        }
    }

    public static void Input(IXLCell cell, double value)
    {
        cell.Value = SheetFormula.Finite(value);
        cell.Style.Font.FontColor = XLColor.FromHtml("#0000C0");
        cell.Style.Fill.BackgroundColor = XLColor.FromHtml("#FFF9DB");
    }

    public IXLWorksheet AddSheet(string name, string title)
    {
        var sheet = Workbook.AddWorksheet(Workbook.FreeSheetName(name));
        sheet.ColumnWidth = 17;
        sheet.Cell(1, 1).SetText(title).Style.Font.SetBold().Font.SetFontSize(13);
        return sheet;
    }

    /// <summary>The cells that the formula reads must have been put already.</summary>
    public IXLCell Put(IXLCell cell, string formula)
    {
        cancellation.ThrowIfCancellationRequested();
        var depth = 0;
        var deepest = 0;
        foreach (var letter in formula)
        {
            deepest = Math.Max(
                deepest,
                depth +=
                    letter == '(' ? 1
                    : letter == ')' ? -1
                    : 0
            );
        }

        if (formula.Length > LongestFormula || deepest > DeepestFormula)
        {
            throw Refusal(
                $"a formula on the sheet \"{cell.Worksheet.Name}\" would be longer or deeper than Excel allows"
            );
        }

        if (double.TryParse(formula, out var number))
        {
            return cell.SetValue(number);
        }

        Live.Put(cell, formula);
        return cell;
    }

    public void Reserve(long more, string reason)
    {
        cells += more;
        RequireRoom(cells, reason);
    }

    public void RequireRoom(double needed, string reason)
    {
        if (needed > MostCells)
        {
            throw Refusal($"it would take more than the limit of {MostCells:N0} cells, since {reason}");
        }
    }

    public InputException Refusal(string reason) =>
        model.Location.Error(
            $"this model cannot be exported as a readable workbook: {reason}",
            "Export is for cohort models. Fewer scenarios (--scenario), ages, traits or cycles take fewer cells; "
                + "\"pdsim run --out\" writes any model's results as a workbook."
        );

    public void Dispose() => Workbook.Dispose();
}
