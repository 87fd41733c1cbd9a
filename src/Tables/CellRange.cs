using System.Globalization;
using System.Text.RegularExpressions;

namespace PdSim.Tables;

/// <summary>A block of cells as a spreadsheet names it: G6:L107, G6:L or G:L. Ends count from 0, inclusive.</summary>
internal sealed partial record CellRange(int FirstRow, int FirstColumn, int LastRow, int LastColumn)
{
    private const int Open = int.MaxValue - 1;

    public static CellRange Whole { get; } = new(0, 0, Open, Open);

    /// <summary>Null if it is not a range from a top left corner to a bottom right one.</summary>
    public static CellRange? Parse(string text)
    {
        if (Corners().Match(text.Replace("$", "").Trim().ToUpperInvariant()) is not { Success: true } match)
        {
            return null;
        }

        int Column(int group) => match.Groups[group].Value.Aggregate(0, (sum, next) => (sum * 26) + next - 'A' + 1) - 1;
        int Row(int group, int otherwise) =>
            match.Groups[group].Success
                ? int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture) - 1
                : otherwise;

        var range = new CellRange(Row(2, 0), Column(1), Row(4, Open), Column(3));
        return range.FirstRow <= range.LastRow && range.FirstColumn <= range.LastColumn ? range : null;
    }

    /// <summary>The column after the last one that is read, in a row with this many cells.</summary>
    public int EndColumn(int cells) => Math.Min(cells, LastColumn + 1);

    [GeneratedRegex("^([A-Z]{1,3})([1-9][0-9]{0,7})? ?: ?([A-Z]{1,3})([1-9][0-9]{0,7})?$")]
    private static partial Regex Corners();
}
