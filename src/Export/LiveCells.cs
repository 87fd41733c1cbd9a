using System.Text;
using System.Xml;
using ClosedXML.Excel;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Spreadsheet;
using PdSim.Reports.Writers;

namespace PdSim.Export;

/// <summary>
/// Gives cells a formula and its value, so that a preview, R and Excel's protected view show the figures too.
/// </summary>
/// <remarks>
/// The library's own recalculation takes time by the square of the cells. So each formula is worked out as it is put,
/// from cells that hold only values, and the formulas join those values as the saved file is copied out.
/// </remarks>
internal sealed class LiveCells
{
    private readonly Dictionary<string, Dictionary<string, LiveCell>> sheets = [];

    public void Put(IXLCell cell, string formula)
    {
        var sheet = cell.Worksheet;
        var address = cell.Address.ToStringRelative();
        var value = SpecialFunctions.Evaluate(formula, part => sheet.Evaluate(part, address));
        cell.Value = value;
        sheets.TryAdd(sheet.Name, []);

        // The library keeps a formula's syntax tree for as long as its string lives, so only the bytes are kept.
        sheets[sheet.Name][address] = new(Encoding.UTF8.GetBytes(formula), value.IsText ? value.GetText() : null);
    }

    public void Save(XLWorkbook workbook, Stream output)
    {
        using var saved = new MemoryStream();
        workbook.FullCalculationOnLoad = true;
        workbook.SaveAs(saved);
        var byPath = ByPath(saved);
        OfficePackage.Repack(saved, output, (path, from, to) =>
        {
            if (byPath.TryGetValue(path, out var cells))
            {
                CopySheet(from, to, cells);
            }
            else
            {
                from.CopyTo(to);
            }
        });
    }

    private static void CopySheet(Stream from, Stream to, Dictionary<string, LiveCell> cells)
    {
        using var reader = XmlReader.Create(from);
        using var writer = XmlWriter.Create(new BufferedStream(to, 1 << 16), new() { CloseOutput = true });
        reader.MoveToContent();
        while (!reader.EOF)
        {
            if (
                reader is
                { NodeType: XmlNodeType.Element, LocalName: "worksheet" or "sheetData" or "row", IsEmptyElement: false }
            )
            {
                writer.WriteStartElement(reader.Prefix, reader.LocalName, reader.NamespaceURI);
                writer.WriteAttributes(reader, defattr: false);
                reader.Read();
            }
            else if (reader.LocalName == "c" && cells.TryGetValue(reader["r"]!, out var live))
            {
                CopyCell(reader, writer, live);
            }
            else
            {
                writer.WriteNode(reader, defattr: false);
            }
        }
    }

    private static void CopyCell(XmlReader reader, XmlWriter writer, LiveCell live)
    {
        var space = reader.NamespaceURI;
        writer.WriteStartElement("c", space);
        writer.WriteAttributeString("r", reader["r"]);
        writer.WriteAttributeString("s", reader["s"] ?? "0");
        if ((live.Text is null ? reader["t"] : "str") is { } type)
        {
            writer.WriteAttributeString("t", type);
        }

        reader.ReadStartElement();
        var value = reader.ReadElementContentAsString();
        reader.ReadEndElement();
        writer.WriteElementString("f", space, Encoding.UTF8.GetString(live.Formula));
        writer.WriteElementString("v", space, live.Text ?? value);
        writer.WriteEndElement();
    }

    private Dictionary<string, Dictionary<string, LiveCell>> ByPath(MemoryStream saved)
    {
        using var document = SpreadsheetDocument.Open(saved, isEditable: false);
        var book = document.WorkbookPart!;
        return book
            .Workbook.Descendants<Sheet>()
            .Where(sheet => sheets.ContainsKey(sheet.Name!))
            .ToDictionary(sheet => book.GetPartById(sheet.Id!).Uri.OriginalString[1..], sheet => sheets[sheet.Name!]);
    }

    /// <param name="Text">Its value, if that is text.</param>
    private readonly record struct LiveCell(byte[] Formula, string? Text);
}
