using PdSim.Documents;
using PdSim.Tables;

namespace PdSim.Statistics.Input;

/// <summary>Published tables often carry their totals as rows, and summing those counts everyone twice.</summary>
internal static class TotalRows
{
    /// <param name="table">The file.</param>
    /// <param name="rows">The rows in use.</param>
    /// <param name="inUse">The columns in use.</param>
    /// <param name="summed">Those of them that are added up, with a value for each row in use.</param>
    public static IEnumerable<string> Warnings(Table table, int[] rows, int[] inUse, Dictionary<int, double[]> summed)
    {
        var labelled = FirstLabelled(table, rows);
        if (labelled is var (row, column))
        {
            yield return $"Line {table.LineOf(row)} has \"{table.Cell(row, column)}\" in column \""
                + $"{table.Headers[column]}\", and is counted like any other row. If it sums other rows, remove it.";
        }

        var lines = Summing(table, rows, inUse, summed)
            .Where(total => total != labelled?.Row)
            .Select(total => $"{table.LineOf(total)}")
            .ToList();
        if (lines.Count > 0)
        {
            var which = lines.Count == 1 ? $"Line {lines[0]} equals" : $"Lines {PlainText.List(lines, 5)} each equal";
            yield return $"{which} the sum of other rows in "
                + $"{PlainText.List(summed.Keys.Select(each => $"\"{table.Headers[each]}\""))}. "
                + "A total is counted like any other row, so remove it if it is one.";
        }
    }

    // In a column where other rows are not labelled like a total.
    private static (int Row, int Column)? FirstLabelled(Table table, int[] rows)
    {
        for (var column = 0; column < table.Headers.Count; column++)
        {
            bool IsTotal(int row) => CellKind.IsTotalLabel(table.CellSpan(row, column));

            if (Array.FindIndex(rows, IsTotal) is >= 0 and var index && !Array.TrueForAll(rows, IsTotal))
            {
                return (rows[index], column);
            }
        }

        return null;
    }

    private static List<int> Summing(Table table, int[] rows, int[] inUse, Dictionary<int, double[]> summed)
    {
        // With one row for each person, any match is chance.
        if (summed.Count == 0 || summed.Values.Any(amounts => amounts.Max() <= 1))
        {
            return [];
        }

        // Unused numbers to the right of the first amount are other amounts, such as a rate.
        var labels = Enumerable
            .Range(0, table.Headers.Count)
            .Except(summed.Keys)
            .Where(column =>
                inUse.Contains(column)
                || column < summed.Keys.Min()
                || !CellKind.IsNumber(table.CellSpan(rows[0], column))
            );
        return SummingRows.Find(table, rows, [.. summed.Values], [.. labels]);
    }
}
