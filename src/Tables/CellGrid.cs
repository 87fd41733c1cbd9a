using System.Buffers;

namespace PdSim.Tables;

/// <summary>
/// A file's non-blank rows as trimmed cells, in one buffer, since a string for each cell would take ten times the
/// file's size.
/// </summary>
/// <param name="delimiter">What parts its cells; <see cref="CellGrid.Sheet"/> for a worksheet.</param>
internal sealed class CellGrid(char delimiter)
{
    public const char Sheet = '\0';

    private readonly ArrayBufferWriter<char> text = new();
    private readonly List<int> cellEnds = [0];
    private readonly List<int> rowEnds = [0];
    private readonly List<int> lines = [];
    private readonly List<bool> typed = [];

    public char Delimiter { get; } = delimiter;

    public int Rows => lines.Count;

    public ReadOnlySpan<char> this[int row, int column] =>
        column < Width(row) && rowEnds[row] + column is var cell
            ? text.WrittenSpan[cellEnds[cell]..cellEnds[cell + 1]]
            : [];

    public int Line(int row) => lines[row];

    public int Width(int row) => rowEnds[row + 1] - rowEnds[row];

    /// <summary>Whether a worksheet held this cell as a number, so that no convention applies to its text.</summary>
    public bool IsTyped(int row, int column) => column < Width(row) && typed[rowEnds[row] + column];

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
        text.Write(cell.Trim().Trim("\u200b\ufeff"));
        cellEnds.Add(text.WrittenCount);
        typed.Add(isNumber);
    }

    public void EndRow(int line)
    {
        var first = rowEnds[^1];
        if (cellEnds[first] == text.WrittenCount)
        {
            cellEnds.RemoveRange(first + 1, typed.Count - first);
            typed.RemoveRange(first, typed.Count - first);
            return;
        }

        rowEnds.Add(typed.Count);
        lines.Add(line);
    }
}
