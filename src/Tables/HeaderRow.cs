namespace PdSim.Tables;

/// <summary>Finds the header among the title lines that may stand above it.</summary>
internal static class HeaderRow
{
    public const int RowsSearched = 100;

    public static int Find(CellGrid grid, TableLayout layout)
    {
        var rows = Enumerable.Range(0, Math.Min(grid.Rows, RowsSearched)).Select(grid.Filled).ToList();
        var found = rows.Select(cells => Matches(cells, layout.Headers)).ToList();
        var most = found.Max();
        if (most > 0)
        {
            // A title may be a header's very word, but it stands alone on its line.
            return Enumerable.Range(0, rows.Count).Where(row => found[row] == most).MaxBy(row => rows[row].Count > 1);
        }

        // Otherwise it is the first row that is as full as most, and a row with a number in it ends the search.
        var usual = rows.CountBy(cells => cells.Count)
            .MaxBy(width => (width.Key > 1 ? width.Value * 4 : width.Value, width.Key))
            .Key;
        var first = rows.FindIndex(cells => cells.Count >= usual);
        return
            !layout.IsWide
            && first > 0
            && HasNumber(rows[first])
            && rows[first - 1].Count > 1
            && !HasNumber(rows[first - 1])
            ? first - 1
            : first;
    }

    public static int Matches(List<string> cells, IReadOnlyCollection<string> expected)
    {
        var keys = cells.Select(Key).ToHashSet();
        return expected.Count(header => keys.Contains(Key(header)));
    }

    /// <summary>A header without what people vary: case, spacing, underscores and Unicode form.</summary>
    public static string Key(string header) =>
        string.Concat(
                UnicodeForm
                    .Composed(header)
                    .ToString()
                    .Where(letter => letter != '_' && !char.IsWhiteSpace(letter))
                    .Select(UnicodeForm.Narrow)
            )
            .ToLowerInvariant();

    private static bool HasNumber(List<string> cells) => cells.Exists(cell => CellKind.IsNumber(cell));
}
