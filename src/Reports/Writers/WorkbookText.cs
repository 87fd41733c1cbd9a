using System.Text.RegularExpressions;
using ClosedXML.Excel;
using PdSim.Documents;

namespace PdSim.Reports.Writers;

/// <summary>Keeps users' text as text in a workbook.</summary>
internal static partial class WorkbookText
{
    private const int LongestText = 32_000;

    // A value set as text is never a formula. The library takes a first apostrophe as Excel's text prefix, so one is
    // doubled.
    public static IXLCell SetText(this IXLCell cell, string text)
    {
        var plain = PlainText.Of(text.Length > LongestText ? text[..LongestText] + "..." : text);
        return plain.Length == 0 ? cell : cell.SetValue(plain.StartsWith('\'') ? "'" + plain : plain);
    }

    /// <summary>Also makes the row tall enough, which not every spreadsheet does by itself.</summary>
    public static void SetWrapped(this IXLCell cell, string text)
    {
        cell.SetText(text).Style.Alignment.SetWrapText().Alignment.SetVertical(XLAlignmentVerticalValues.Top);
        cell.WorksheetRow().Height = Math.Min(
            400,
            15 * (1 + Math.Floor(text.Length / (0.9 * cell.WorksheetColumn().Width)))
        );
    }

    public static string FreeSheetName(this XLWorkbook book, string wanted)
    {
        var safe = NotForSheetNames().Replace(wanted, " ").Trim();
        var stem = safe[..Math.Min(safe.Length, 27)].Trim();
        var name = stem;
        for (var copy = 2; book.Worksheets.Contains(name); copy++)
        {
            name = $"{stem} {copy}";
        }

        return name;
    }

    [GeneratedRegex(@"[^\p{L}\p{N}_.-]+")]
    private static partial Regex NotForSheetNames();
}
