using System.Buffers;

namespace PdSim.Tables;

/// <summary>
/// A file's non-blank rows as trimmed cells, in one buffer, since a string for each cell would take ten times the
/// file's size.
/// </summary>
/// <param name="delimiter">What parts its cells; <see cref="CellGrid.Sheet"/> for a worksheet.</param>
/// <param name="firstColumn">How many of the file's columns lie to the left of it.</param>
internal sealed class CellGrid(char delimiter, int firstColumn = 0)
{
    public const char Sheet = '\0';
    public const char Spaces = ' ';

    private static readonly SearchValues<char> RuleMarks = SearchValues.Create("-=_~+|─━═— ");

    private readonly ArrayBufferWriter<char> text = new();
    private readonly List<int> cellEnds = [0];
    private readonly List<int> rowEnds = [0];
    private readonly List<int> lines = [];
    private readonly List<bool> typed = [];
    private readonly Dictionary<(int Line, int Column), string> errors = [];
    private readonly HashSet<(int Line, int Column)> merged = [];
    private string? errorInRow;

    public char Delimiter { get; } = delimiter;

    public int FirstColumn { get; } = firstColumn;

    /// <summary>The rows that held a spreadsheet's errors and nothing else, each with its first error.</summary>
    public List<(int Line, string Error)> RowsOfErrors { get; } = [];

    public int Rows => lines.Count;

    public ReadOnlySpan<char> this[int row, int column] =>
        column < Width(row) && rowEnds[row] + column is var cell
            ? text.WrittenSpan[cellEnds[cell]..cellEnds[cell + 1]]
            : [];

    public int Line(int row) => lines[row];

    public int Width(int row) => rowEnds[row + 1] - rowEnds[row];

    /// <summary>Whether a worksheet held this cell as a number, so that no convention applies to its text.</summary>
    public bool IsTyped(int row, int column) => column < Width(row) && typed[rowEnds[row] + column];

    public string? ErrorAt(int line, int column) => errors.GetValueOrDefault((line, column));

    public bool IsMergedFromAbove(int line, int column) => merged.Contains((line, column));

    /// <summary>Whether a row is a line drawn with dashes or the like.</summary>
    public bool IsRule(int row)
    {
        var cells = text.WrittenSpan[cellEnds[rowEnds[row]]..cellEnds[rowEnds[row + 1]]];
        return !cells.ContainsAnyExcept(RuleMarks)
            && Filled(row).Exists(cell => cell.Count(mark => mark is not ('+' or '|' or ' ')) >= 3);
    }

    public List<string> Filled(int row)
    {
        var cells = new List<string>();
        for (var column = 0; column < Width(row); column++)
        {
            if (!this[row, column].IsEmpty)
            {
                cells.Add(this[row, column].ToString());
            }
        }

        return cells;
    }

    public void Add(ReadOnlySpan<char> cell, bool isNumber = false)
    {
        text.Write(UnicodeForm.Composed(cell.Trim().Trim("\u200b\ufeff")));
        cellEnds.Add(text.WrittenCount);
        typed.Add(isNumber);
    }

    /// <summary>Notes that the cell which is added next shows a spreadsheet's error.</summary>
    public void MarkError(int line, string error)
    {
        errors[(line, typed.Count - rowEnds[^1])] = error;
        errorInRow ??= error;
    }

    /// <summary>Notes that the cell which is added next is the lower part of a merged one.</summary>
    public void MarkMerged(int line) => merged.Add((line, typed.Count - rowEnds[^1]));

    public void EndRow(int line)
    {
        var error = errorInRow;
        errorInRow = null;
        var first = rowEnds[^1];
        if (cellEnds[first] == text.WrittenCount)
        {
            cellEnds.RemoveRange(first + 1, typed.Count - first);
            typed.RemoveRange(first, typed.Count - first);
            if (error is not null)
            {
                RowsOfErrors.Add((line, error));
            }

            return;
        }

        rowEnds.Add(typed.Count);
        lines.Add(line);
    }
}
