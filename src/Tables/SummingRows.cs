namespace PdSim.Tables;

/// <summary>
/// Finds rows that are the sum of other rows, whatever they are called: of the rows next to them, or of those that
/// share some of their labels.
/// </summary>
internal sealed class SummingRows
{
    private const double Rounding = 0.002;
    private const int MostGroupingColumns = 6;

    private readonly Table table;
    private readonly int[] rows;
    private readonly double[][] amounts;
    private readonly int[] labels;

    // The more rows there are, the larger the figures must be before a match is more than chance.
    private readonly double enoughEvidence;

    private SummingRows(Table table, int[] rows, double[][] amounts, int[] labels)
    {
        this.table = table;
        this.rows = rows;
        this.amounts = amounts;
        this.labels = labels;
        enoughEvidence = 3.0 * rows.Length * rows.Length;
    }

    /// <param name="table">The table.</param>
    /// <param name="rows">The rows in use.</param>
    /// <param name="amounts">Each column that is added up, with a value for each row in use.</param>
    /// <param name="labels">The columns that say what a row is about.</param>
    /// <returns>Rows of the table, in order.</returns>
    public static List<int> Find(Table table, int[] rows, double[][] amounts, int[] labels)
    {
        var search = new SummingRows(table, rows, amounts, labels);
        var candidates = Enumerable.Range(0, rows.Length).Where(search.IsLargeEnough).ToList();
        return candidates.Count == 0 || rows.Length < 3
            ? []
            : [.. search.OfNeighbours(candidates).Union(search.OfGroups()).Order().Select(index => rows[index])];
    }

    private bool IsLargeEnough(int index)
    {
        var evidence = 1.0;
        foreach (var column in amounts)
        {
            evidence *= Math.Max(1, column[index]);
        }

        return evidence >= enoughEvidence;
    }

    private IEnumerable<int> OfNeighbours(List<int> candidates)
    {
        var largest = amounts.MaxBy(column => column.Sum())!;
        var before = new double[rows.Length + 1];
        for (var index = 0; index < rows.Length; index++)
        {
            before[index + 1] = before[index] + largest[index];
        }

        int Nearest(double sum) =>
            Array.BinarySearch(before, sum) switch
            {
                >= 0 and var found => found,
                var past when ~past == before.Length => rows.Length,
                var past when ~past > 0 && sum - before[~past - 1] < before[~past] - sum => ~past - 1,
                var past => ~past,
            };
        bool SumsRun(int index, int from, int end) =>
            end > from && Sums(index, [.. Enumerable.Range(from, end - from)]);

        return candidates.Where(index =>
            SumsRun(index, Nearest(before[index] - largest[index]), index)
            || SumsRun(index, index + 1, Nearest(before[index + 1] + largest[index]))
        );
    }

    private IEnumerable<int> OfGroups()
    {
        var columns = new List<int[]>();
        foreach (var codes in labels.Select(Codes).Where(codes => codes.Max() > 0 && codes.Max() < rows.Length / 2))
        {
            // A label and its code part the rows alike.
            if (columns.Count < MostGroupingColumns && !columns.Exists(known => known.SequenceEqual(codes)))
            {
                columns.Add(codes);
            }
        }

        return OfGroups([.. Enumerable.Range(0, rows.Length)], columns);
    }

    private IEnumerable<int> OfGroups(int[] group, List<int[]> columns)
    {
        if (group.Length < 3 || !Array.Exists(group, IsLargeEnough))
        {
            return [];
        }

        var top = group.MaxBy(index => amounts.Sum(column => column[index]));
        var within = columns.SelectMany(
            (codes, at) =>
                group.GroupBy(index => codes[index]).SelectMany(part => OfGroups([.. part], columns[(at + 1)..]))
        );
        return Sums(top, Array.FindAll(group, index => index != top)) ? within.Prepend(top) : within;
    }

    private int[] Codes(int column)
    {
        var seen = new Dictionary<string, int>();
        return Array.ConvertAll(rows, row =>
        {
            var cell = table.Cell(row, column);
            seen.TryAdd(cell, seen.Count);
            return seen[cell];
        });
    }

    private bool Sums(int total, int[] parts)
    {
        var evidence = 1.0;
        foreach (var column in amounts)
        {
            var gap = Math.Abs(parts.Sum(part => column[part]) - column[total]);
            if (gap > Rounding * column[total])
            {
                return false;
            }

            evidence *= Math.Max(1, column[total] / (1 + (2 * gap)));
        }

        // A bare number may be a code for "all", so it yields to overwhelming evidence.
        var trustsNumbers = evidence < 1e5 * enoughEvidence;
        return evidence >= enoughEvidence
            && parts.Count(part => Array.Exists(amounts, column => column[part] > 0)) > 1
            && !Array.Exists(labels, column => Excludes(total, parts, column, trustsNumbers));
    }

    // The row for 75-79 is not a total of 65-69 and 70-74, whatever its figures are.
    private bool Excludes(int total, int[] parts, int column, bool trustsNumbers)
    {
        var label = table.Cell(rows[total], column);
        var others = parts.Select(part => table.Cell(rows[part], column)).Where(other => other != label);
        if (CellKind.IsNumber(label))
        {
            return trustsNumbers && others.Any();
        }

        return KeyBand.TryParse(label, out var band)
            ? others.Any(other => KeyBand.TryParse(other, out var own) && (own.Low < band.Low || own.High > band.High))
            : (CellKind.IsValue(label) || CellKind.IsAnswer(label)) && others.Any();
    }
}
