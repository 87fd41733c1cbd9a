using System.Text.RegularExpressions;

namespace PdSim.Tables;

/// <summary>Tells a row of units, such as "years, per 1,000", from the first row of data.</summary>
internal static partial class UnitsRow
{
    private const int RowsCompared = 20;

    /// <param name="grid">The file.</param>
    /// <param name="header">The header's row.</param>
    /// <param name="rows">The rows below the header.</param>
    public static bool IsFirstOf(CellGrid grid, int header, List<int> rows)
    {
        if (rows.Count < 2)
        {
            return false;
        }

        // Among columns that are lined up with spaces, a line of words with too few cells is kept whole.
        if (grid.Delimiter == CellGrid.Spaces && grid.Width(rows[0]) == 1)
        {
            var units = grid[rows[0], 0].ToString().Split("  ", StringSplitOptions.RemoveEmptyEntries);
            return Array.TrueForAll(units, unit => Unit().IsMatch(unit.Trim()));
        }

        var below = rows.Skip(1).Take(RowsCompared).ToList();
        var cells = Enumerable
            .Range(0, grid.Width(rows[0]))
            .Select(column => (Column: column, Text: grid[rows[0], column].ToString()))
            .Where(cell => cell.Text != "")
            .ToList();
        bool StandsOverValues(int column) =>
            below.Select(row => grid[row, column].ToString()).Where(IsFilled).ToList() is [_, ..] filled
            && filled.TrueForAll(CellKind.IsValue);
        bool RepeatsHeader((int Column, string Text) cell) => grid[header, cell.Column].SequenceEqual(cell.Text);

        if (cells.Exists(cell => !RepeatsHeader(cell) && IsData(cell.Text)))
        {
            return false;
        }

        // Words over a column of labels are a label, and the words beside them may then be an expression.
        var overValues = cells.Count(cell => StandsOverValues(cell.Column));
        return cells.TrueForAll(cell => RepeatsHeader(cell) || Unit().IsMatch(cell.Text))
            ? overValues > 0
            : (cells.Count > 1 || cells[0].Column > 0)
                && overValues > 0
                && cells.TrueForAll(cell => RepeatsHeader(cell) || StandsOverValues(cell.Column));
    }

    private static bool IsFilled(string cell) => cell != "" && !MissingMarks.IsMark(cell);

    private static bool IsData(string cell) =>
        !Unit().IsMatch(cell) && (CellKind.IsValue(cell) || CellKind.IsAnswer(cell) || MissingMarks.IsMark(cell));

    [GeneratedRegex(
        @"^(?:[(\[]\p{L}[\p{L} ]+[)\]]|\(?(?:[%‰]|\p{Sc}|[\p{Sc}'’]+000s?|000s|(?:\p{L}+ )?per [\w ,.-]+"
            + @"|units?|text|years?|months?|days?|numbers?|counts?|persons|people|percent"
            + @"|thousands|rate|probability)\)?)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Unit();
}
