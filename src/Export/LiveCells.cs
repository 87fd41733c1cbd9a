using ClosedXML.Excel;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Spreadsheet;

namespace PdSim.Export;

/// <summary>
/// Gives cells a formula and its value, so that a preview, R and Excel's protected view show the figures too.
/// </summary>
/// <remarks>
/// The library's own recalculation takes time by the square of the cells. So each formula is worked out as it is put,
/// from cells that hold only values, and the formulas join those values in the saved file.
/// </remarks>
internal sealed class LiveCells
{
    private readonly Dictionary<(string Sheet, string Address), (string Formula, string? Text)> formulas = [];

    /// <summary>False once a formula has a function that the library lacks. No value is stored then.</summary>
    public bool HasValues { get; private set; } = true;

    public void Put(IXLCell cell, string formula)
    {
        HasValues &= !formula.Contains("DIST(", StringComparison.Ordinal);
        var address = cell.Address.ToStringRelative();
        var value = HasValues ? cell.Worksheet.Evaluate(formula, address) : 0;
        cell.Value = value;
        formulas[(cell.Worksheet.Name, address)] = (formula, value.IsText ? value.GetText() : null);
    }

    public void Save(XLWorkbook workbook, Stream output)
    {
        using var saved = new MemoryStream();
        workbook.FullCalculationOnLoad = true;
        workbook.SaveAs(saved);
        using (var document = SpreadsheetDocument.Open(saved, isEditable: true))
        {
            foreach (var sheet in document.WorkbookPart!.Workbook.Descendants<Sheet>())
            {
                foreach (
                    var cell in (
                        (WorksheetPart)document.WorkbookPart.GetPartById(sheet.Id!)
                    ).Worksheet.Descendants<Cell>()
                )
                {
                    if (formulas.TryGetValue((sheet.Name!, cell.CellReference!), out var live))
                    {
                        Enliven(cell, live.Formula, live.Text);
                    }
                }
            }
        }

        saved.WriteTo(output);
    }

    private void Enliven(Cell cell, string formula, string? text)
    {
        cell.CellFormula = new CellFormula(formula);
        if (!HasValues)
        {
            cell.DataType = null;
            cell.CellValue = null;
        }
        else if (text is not null)
        {
            cell.DataType = CellValues.String;
            cell.CellValue = new CellValue(text);
        }
    }
}
