using PdSim.Documents;

namespace PdSim.Reports.Writers;

/// <summary>
/// Cuts a table that is too wide into tables that fit, each of which starts with the columns that name a row.
/// </summary>
internal static class ColumnSplit
{
    /// <param name="least">The narrowest that each column can be, with the gap after it.</param>
    /// <returns>The columns of each part.</returns>
    public static IEnumerable<List<int>> Of(ReportTable table, IReadOnlyList<int> least, int width)
    {
        for (var next = table.KeyColumns; next < least.Count; )
        {
            List<int> columns = [.. Enumerable.Range(0, table.KeyColumns), next++];
            while (next < least.Count && columns.Append(next).Sum(column => least[column]) <= width)
            {
                columns.Add(next++);
            }

            yield return columns;
        }
    }
}
