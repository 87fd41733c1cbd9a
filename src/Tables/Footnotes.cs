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
        bool ReadsAsOne(int row) =>
            grid.IsRule(row) || NumberOf(grid, header, row) > 0 || CouldBeNote(grid, header, row);
        int StartOfRun(int end, Func<int, bool> belongs)
        {
            while (end - 1 > header && belongs(end - 1))
            {
                end--;
            }

            return end;
        }

        // After a clear beginning, a note may run on in lines that are no more than a number.
        var prose = StartOfRun(grid.Rows, ReadsAsOne);
        var start = StartOfRun(prose, row => (columns > 1 && grid.Filled(row).Count == 1) || ReadsAsOne(row));

        // The notes begin with a line that is clearly one; whatever follows that line is a note too.
        var labels =
            start == grid.Rows
                ? []
                : Enumerable.Range(header + 1, prose - header - 1).Select(row => grid.Filled(row)[0]).ToHashSet();
        var wordyLabels = labels.Any(label => Words(label) > 1 && !KeyBand.TryParse(label, out _));
        for (; start < grid.Rows; start++)
        {
            var text = grid.Filled(start)[0];
            var fewestWords =
                grid.Line(start) > grid.Line(start - 1) + 1 ? 2
                : wordyLabels || columns == 1 ? 6
                : 3;
            var isClear = (grid.IsRule(start) && start > header + 1) || NumberOf(grid, header, start) == 1;
            var isCutOffLabel =
                start >= prose && labels.Any(label => label.StartsWith(text, StringComparison.OrdinalIgnoreCase));
            var isNote =
                start >= prose ? IsMarked(text) || Words(text) >= fewestWords : IsMarked(text) && ReadsAsOne(start);
            if (isClear || (isNote && !isCutOffLabel))
            {
                break;
            }
        }

        return start;
    }

    /// <summary>Whether a line starts as notes do: with an asterisk, "1.", "Source:" and so on.</summary>
    public static bool IsMarked(ReadOnlySpan<char> text) => Marker().IsMatch(text);

    // The number of a footnote such as "2 Rates are provisional", in one cell or two; 0 for any other row.
    private static int NumberOf(CellGrid grid, int header, int row)
    {
        var cells = grid.Filled(row);
        if (row == header + 1 || Numbered().Match(string.Join(' ', cells)) is not { Success: true } note)
        {
            return 0;
        }

        // A row of data may start with a number and a label too, so a note must differ from the first row.
        var first = grid.Filled(header + 1);
        var words = cells.FindIndex(cell => cell.Any(char.IsLetter));
        var endsInThousands = grid.Delimiter == ',' && Thousands().IsMatch(cells[^1]);
        var isUnlikeData =
            endsInThousands
            || (words < first.Count && CellKind.IsValue(first[words]))
            || (cells.Count < first.Count && (cells.Count == 1 || !CellKind.IsNumber(first[0])));
        var isProse = cells.Skip(words).SkipLast(endsInThousands ? 1 : 0).All(cell => !IsValue(cell));
        return isUnlikeData && isProse ? int.Parse(note.Groups[1].ValueSpan) : 0;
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
            : !CellKind.IsValue(cells[0])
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

    private static bool IsValue(string cell) => CellKind.IsValue(cell) || MissingMarks.IsMark(cell);

    private static int Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length;

    [GeneratedRegex(
        @"^(?:[*†‡©¹²³⁴-⁹]|#\s|//|[\[(](?:\w{1,6}|note [0-9]+)[\])]\s|\[\w\]$"
            + @"|(?:[0-9]{1,2}[.)]|:|\.\.)\s+\p{L}"
            + @"|(?:data\s+)?(?:sources?|notes?|footnotes?|caveats|n\.?b\.?|key|abbreviations)\s*[0-9]*\s*(?::|$))",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Marker();

    // What follows the number is a sentence, and not an expression.
    [GeneratedRegex(
        @"^[\[(]?(?:[Nn]ote )?([0-9]{1,2})[\]).:]?\s+(?=\p{Lu}|.*\.$)(?=.*\p{L} \p{L})[^*^_]*$",
        RegexOptions.Singleline
    )]
    private static partial Regex Numbered();

    // What is left of "per 100,000" in a note that was not quoted.
    [GeneratedRegex(@"^000\.?$")]
    private static partial Regex Thousands();
}
