using System.Security.Cryptography;
using PdSim.Documents;

namespace PdSim.Statistics.Input;

/// <summary>
/// A column of labels: its distinct values in the order of the file, and each row's index among them.
/// </summary>
internal sealed record Factor(IReadOnlyList<string> Levels, int[] Codes);

/// <summary>
/// The rows that an analysis uses, a column at a time, and what its reader should be told about them.
/// </summary>
/// <remarks>
/// A row that counts 0 people is checked like any other, then left out, so that counts and one row a person agree.
/// </remarks>
internal sealed class Dataset
{
    private readonly InputTable table;
    private readonly int[] complete;
    private readonly int[] used;
    private readonly int[] inUse;
    private readonly double? peopleDropped;
    private readonly Dictionary<int, double[]> summed = [];
    private readonly List<string> warnings = [];

    public Dataset(InputTable table, IEnumerable<string?> columns, string? count = null)
    {
        this.table = table;
        inUse = [.. columns.Append(count).OfType<string>().Select(table.Column).Distinct()];
        int[] gaps = [.. Enumerable.Range(0, table.Rows).Where(row => !IsComplete(row, inUse))];
        complete = [.. Enumerable.Range(0, table.Rows).Where(row => Array.BinarySearch(gaps, row) < 0)];
        if (complete.Length == 0)
        {
            throw table.Fault("no rows are left: each has a missing cell in a column in use");
        }

        if (count is null)
        {
            used = complete;
            Weights = [.. Enumerable.Repeat(1.0, used.Length)];
        }
        else
        {
            var column = table.Column(count);
            used = [.. complete.Where(row => table.Count(row, column) > 0)];
            Weights =
                used.Length > 0
                    ? [.. used.Select(row => table.Count(row, column))]
                    : throw table.Fault($"no rows have any people: column \"{count}\" is 0 throughout");
            summed[column] = Weights;
            peopleDropped = gaps.Where(row => !table.IsMissing(row, column)).Sum(row => table.Count(row, column));
        }

        Notes.AddRange(table.Skipped.Select(skipped => $"In the data, {skipped}."));
        warnings.AddRange(WorkbookWarnings.OfErrors(table.Cells, gaps, inUse));
        if (gaps.Length > 0)
        {
            var people = peopleDropped is { } dropped ? $" ({PlainText.Count(dropped, "person", "people")})" : "";
            var mark = table.Text(gaps[0], inUse.First(column => table.IsMissing(gaps[0], column))).ToString();
            Notes.Add(
                $"Dropped {PlainText.Count(gaps.Length, "row")}{people} with a missing cell, "
                    + $"the first on line {table.LineOf(gaps[0])}{(mark == "" ? "" : $" (\"{mark}\")")}."
            );
        }
    }

    public int Rows => used.Length;

    /// <summary>How many people each row stands for.</summary>
    public double[] Weights { get; }

    public List<string> Notes { get; } = [];

    /// <summary>All the warnings so far. Ask last, as some are about the columns that have been read.</summary>
    public IReadOnlyList<string> Warnings =>
        [
            .. TotalRows.Warnings(table.Cells, used, inUse, summed),
            .. WorkbookWarnings.OfMergedAmounts(table.Cells, used, summed.Keys),
            .. table.Cells.Doubts.Select(doubt => $"In the data, {doubt}."),
            .. warnings,
        ];

    public DataSummary Summary =>
        new(
            Path.GetFileName(table.File.Name),
            Convert.ToHexStringLower(SHA256.HashData(table.File.Content)),
            complete.Length,
            table.Rows + table.Cells.RowsOfErrors.Count() - complete.Length,
            peopleDropped
        );

    public static Dataset Read(DataFile file, IReadOnlyList<string?> columns, string? count = null) =>
        new(InputTable.Read(file, columns.Append(count).OfType<string>()), columns, count);

    public void Warn(string warning) => warnings.Add(warning);

    public int LineOf(int row) => table.LineOf(used[row]);

    public double[] Numbers(string header) => Cells(header, table.Number);

    public double[] Amounts(string header) => Summed(header, table.Amount);

    public double[] Counts(string header) => Summed(header, table.Count);

    /// <summary>Counts, where one person's may be written as yes or no.</summary>
    public double[] Events(string header) =>
        Summed(header, (row, column) =>
            table.Answer(row, column) is { } yes ? (yes ? 1 : 0) : table.Count(row, column)
        );

    /// <summary>Each row's number, or NaN where it holds text.</summary>
    public double[] NumbersOrNaN(string header) =>
        Cells(header, (row, column) => table.TryNumber(row, column, out var value) ? value : double.NaN);

    /// <param name="header">The column.</param>
    /// <param name="advice">What to do about a column that is not binary.</param>
    public bool[] Binary(string header, string advice) =>
        Cells(header, (row, column) =>
            table.Answer(row, column)
            ?? (
                table.TryNumber(row, column, out var value) && value is 0 or 1
                    ? value == 1
                    : throw table.CellFault(row, column, $"is not 1/0, yes/no or true/false; {advice}")
            )
        );

    public Factor Labels(string header)
    {
        var indices = new Dictionary<string, int>();
        var lookup = indices.GetAlternateLookup<ReadOnlySpan<char>>();
        var codes = Cells(header, (row, column) =>
            lookup.TryGetValue(table.Text(row, column), out var index)
                ? index
                : lookup[table.Text(row, column)] = indices.Count
        );
        var labels = indices.Keys.ToArray();
        var present = codes.Distinct().Order().ToArray();
        return new(
            [.. present.Select(code => labels[code])],
            [.. codes.Select(code => Array.BinarySearch(present, code))]
        );
    }

    /// <summary>Labels that will part the rows, with a warning if two of them look like one.</summary>
    public Factor Categories(string header)
    {
        var factor = Labels(header);
        if (factor.Levels.GroupBy(CellLabel.Gist).FirstOrDefault(alike => alike.Count() > 1) is { } twins)
        {
            Warn(
                $"Column \"{header}\" has both \"{twins.First()}\" and \"{twins.Last()}\", "
                    + "which are taken as different values."
            );
        }

        return factor;
    }

    /// <summary>Every value of a column, in the rows that were left out too.</summary>
    public HashSet<string> ValuesInFile(string header)
    {
        var column = table.Column(header);
        return
        [
            .. Enumerable
                .Range(0, table.Rows)
                .Where(row => !table.IsMissing(row, column))
                .Select(row => table.Text(row, column).ToString()),
        ];
    }

    public InputException Fault(string message) => table.Fault(message);

    public InputException CellFault(int row, string header, string complaint) =>
        table.CellFault(used[row], table.Column(header), complaint);

    private bool IsComplete(int row, int[] columns)
    {
        foreach (var column in columns)
        {
            if (table.IsMissing(row, column))
            {
                return false;
            }
        }

        return true;
    }

    private double[] Summed(string header, Func<int, int, double> read) =>
        summed[table.Column(header)] = Cells(header, read);

    private T[] Cells<T>(string header, Func<int, int, T> read)
    {
        var column = table.Column(header);
        var values = new T[used.Length];
        var next = 0;
        foreach (var row in complete)
        {
            var value = read(row, column);
            if (next < used.Length && used[next] == row)
            {
                values[next++] = value;
            }
        }

        return values;
    }
}
