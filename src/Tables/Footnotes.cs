using System.Text.RegularExpressions;

namespace PdSim.Tables;

/// <summary>
/// Tells notes below a table from its last rows. In doubt a row is data, so that a fault in it is reported.
/// </summary>
internal static partial class Footnotes
{
    private const int RowsCompared = 100;

    /// <summary>The row after the last row of data.</summary>
    public static int Start(CellGrid grid, int header)
    {
        var columns = grid.Filled(header).Count;
        var start = grid.Rows;
        while (start - 1 > header && CouldBeNote(grid, header, start - 1))
        {
            start--;
        }

        // The notes begin with a line that is clearly one; whatever follows that line is a note too.
        var labels =
            start == grid.Rows
                ? []
                : Enumerable.Range(header + 1, start - header - 1).Select(row => grid.Filled(row)[0]).ToHashSet();
        var wordyLabels = labels.Any(label => Words(label) > 1 && !KeyBand.TryParse(label, out _));
        for (; start < grid.Rows; start++)
        {
            var text = grid.Filled(start)[0];
            var apart = grid.Line(start) > grid.Line(start - 1) + 1;
            var cutOff = labels.Any(label => label.StartsWith(text, StringComparison.OrdinalIgnoreCase));
            if (
                !cutOff
                && (
                    Marker().IsMatch(text)
                    || Words(text)
                        >= (
                            apart ? 2
                            : wordyLabels || columns == 1 ? 6
                            : 3
                        )
                )
            )
            {
                break;
            }
        }

        return start;
    }

    private static bool CouldBeNote(CellGrid grid, int header, int row)
    {
        var cells = grid.Filled(row);
        var columns = grid.Filled(header).Count;
        if (grid.Width(row) < grid.Width(header) || (Marker().IsMatch(cells[0]) && cells[0].Contains(':')))
        {
            return ReadsAsNote(cells, columns);
        }

        // Labels may be numbered as notes are, and a column of remarks may be empty, so the first row shows what data
        // look like.
        var first = grid.Filled(header + 1);
        var isLabelledAlike = cells.Count > 1 && Marker().IsMatch(first[0]);
        return !isLabelledAlike
            && ReadsAsNote(cells, Math.Min(columns, first.Count))
            && !RepeatsAValue(grid, header, row);
    }

    private static bool ReadsAsNote(List<string> cells, int columns)
    {
        var restIsProse = cells.Skip(1).All(cell => !IsValue(cell));
        return Marker().IsMatch(cells[0])
            ? cells.Count < columns || restIsProse || cells[0].Contains(':')
            : !IsValue(cells[0])
                && restIsProse
                && (cells.Count < columns || cells.Count == 1 || cells[^1].EndsWith('.'));
    }

    // Words such as yes or mild are values too, and show it by standing in the same column of other rows.
    private static bool RepeatsAValue(CellGrid grid, int header, int row)
    {
        var above = Enumerable.Range(header + 1, Math.Min(row - header - 1, RowsCompared));
        return Enumerable
            .Range(0, grid.Width(row))
            .Where(column => !grid[row, column].IsEmpty)
            .Skip(1)
            .Any(column => above.Any(other => grid[other, column].SequenceEqual(grid[row, column])));
    }

    private static bool IsValue(string cell) =>
        WrittenNumber.Read(cell).Shape != NumberShape.Text
        || KeyBand.TryParse(cell, out _)
        || SexLabel.TryParse(cell, out _);

    private static int Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length;

    [GeneratedRegex(
        @"^(?:[*†‡©]|#\s|//|[\[(]\w{1,6}[\])]\s|[0-9]{1,2}[.)]\s+\p{L}|(?:data\s+)?(?:sources?|notes?|footnotes?|n\.?b\.?|key|abbreviations)\s*[0-9]*\s*(?::|$))",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Marker();
}
