using PdSim.Documents;
using PdSim.Modeling.Parts;
using PdSim.Tables;

namespace PdSim.Modeling.Reading;

/// <summary>
/// Leaves out the rows of a published table that a look-up cannot use: its totals, and those with a mark for a missing
/// cell. Someone who needs one of them then meets an error.
/// </summary>
internal sealed class TableGaps(ParseContext context, TableOptions options, Table table, StateSpace states)
{
    private readonly List<string> leftOut = [];

    /// <summary>Null if every row was kept.</summary>
    public string? Sentence =>
        leftOut.Count == 0
            ? null
            : $"{table.Name}: the table \"{options.Name}\" leaves out {PlainText.List(leftOut.Distinct(), 3)}.";

    /// <summary>Whether a cell stands for a missing value. A name of the model's wins over a usual mark.</summary>
    public bool IsMark(int row, int column)
    {
        var cell = table.CellSpan(row, column);
        return table.IsListedAsMissing(cell)
            || (
                MissingMarks.IsMark(cell)
                && !context.Definitions.ContainsKey(cell.ToString())
                && !table.Headers.Contains(cell.ToString())
            );
    }

    /// <param name="keyColumns">Each key's column; -1 for a sex that has none.</param>
    /// <param name="neededColumns">The columns that the model reads for a row.</param>
    public List<TableRow> Without(List<TableRow> rows, int[] keyColumns, Func<TableRow, int[]> neededColumns)
    {
        // Holding or interpolating would bridge a missing value unseen, so there it stays an error.
        var allowsGaps = options.HoldLast.Count == 0 && options.Interpolate is null;
        var kept = rows.FindAll(row =>
            HasKeys(row.Row, keyColumns) && (!allowsGaps || HasValues(row.Row, neededColumns(row)))
        );
        return kept.Count > 0 ? kept : rows;
    }

    private bool HasKeys(int row, int[] keyColumns)
    {
        foreach (var (index, column) in keyColumns.Index().Where(key => key.Item >= 0))
        {
            var cell = table.Cell(row, column);
            if (table.IsListedAsMissing(cell))
            {
                return LeaveOut(row, column);
            }

            if (
                (MissingMarks.IsMark(cell) || IsTotal(row, column))
                && !TableKeys.IsValueOf(options.Keys[index].Text, cell, options, states)
            )
            {
                return LeaveOut(row, column);
            }

            foreach (var other in cell == "" ? Enumerable.Range(0, table.Headers.Count) : [])
            {
                if (IsTotal(row, other))
                {
                    return LeaveOut(row, other);
                }
            }
        }

        return true;
    }

    private bool IsTotal(int row, int column) =>
        CellKind.IsTotalLabel(table.CellSpan(row, column))
        || table.CellSpan(row, column).Equals("both", StringComparison.OrdinalIgnoreCase);

    private bool HasValues(int row, int[] columns) =>
        Array.TrueForAll(columns, column => !IsMark(row, column) || LeaveOut(row, column));

    private bool LeaveOut(int row, int column)
    {
        leftOut.Add($"line {table.LineOf(row)} (\"{table.Cell(row, column)}\" under \"{table.Headers[column]}\")");
        return false;
    }
}
