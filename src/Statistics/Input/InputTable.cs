using PdSim.Documents;
using PdSim.Tables;

namespace PdSim.Statistics.Input;

/// <summary>A file's cells as numbers and counts. Every fault names its line and column.</summary>
internal sealed class InputTable
{
    // Sums of counts stay exact in a double.
    private const double LargestCount = 1e15;

    private readonly Table table;

    private InputTable(DataFile file, Table table)
    {
        File = file;
        this.table = table;
    }

    public DataFile File { get; }

    public Table Cells => table;

    public int Rows => table.RowCount;

    public IReadOnlyList<string> Headers => table.Headers;

    public IReadOnlyList<string> Skipped => table.Skipped;

    public static InputTable Read(DataFile file, IEnumerable<string> expectedHeaders)
    {
        try
        {
            var table = new InputTable(file, TableReader.Read(file.Name, file.Content, [.. expectedHeaders]));
            return table.Rows > 0
                ? table
                : throw table.Fault("there are no rows below the header", table.table.HeaderLine);
        }
        catch (TableException error)
        {
            throw Refusal(error);
        }
    }

    public bool Has(string header) => Find(header) >= 0;

    public int Column(string header) =>
        Find(header) is >= 0 and var column
            ? column
            : throw Fault($"there is no column \"{header}\"{Spelling.Hint(header, table.Headers)}", table.HeaderLine);

    public int LineOf(int row) => table.LineOf(row);

    public ReadOnlySpan<char> Text(int row, int column) => table.CellSpan(row, column);

    public bool IsMissing(int row, int column) => table.IsMissing(row, column);

    public bool TryNumber(int row, int column, out double value)
    {
        try
        {
            return table.TryNumber(row, column, out value);
        }
        catch (TableException error)
        {
            throw Refusal(error);
        }
    }

    public double Number(int row, int column) =>
        TryNumber(row, column, out var value) ? value : throw CellFault(row, column, "is not a number");

    public double Amount(int row, int column) =>
        Number(row, column) is >= 0 and var value ? value : throw CellFault(row, column, "is negative");

    public double Count(int row, int column) =>
        Amount(row, column) switch
        {
            > LargestCount => throw CellFault(row, column, "is too large for a count"),
            var value when !double.IsInteger(value) => throw CellFault(
                row,
                column,
                "is a fraction, and a count must be a whole number"
            ),
            var value => value,
        };

    /// <summary>What yes, no, true or false means; null for any other text.</summary>
    public bool? Answer(int row, int column)
    {
        var text = Text(row, column);
        return text.Equals("yes", StringComparison.OrdinalIgnoreCase)
            || text.Equals("true", StringComparison.OrdinalIgnoreCase)
                ? true
            : text.Equals("no", StringComparison.OrdinalIgnoreCase)
            || text.Equals("false", StringComparison.OrdinalIgnoreCase)
                ? false
            : null;
    }

    public InputException Fault(string message, int line = 0) =>
        new(new Problem(message) { File = File.Name, Line = line });

    /// <param name="row">The cell's row.</param>
    /// <param name="column">Its column.</param>
    /// <param name="complaint">The rest of a sentence that starts with the cell.</param>
    public InputException CellFault(int row, int column, string complaint)
    {
        var text = Text(row, column);
        var shown = PlainText.Of(text.Length > 60 ? $"{text[..57]}..." : text.ToString());
        return Refusal(table.Fault(row, column, $"\"{shown}\" in column \"{table.Headers[column]}\" {complaint}"));
    }

    private static InputException Refusal(TableException error) =>
        new(
            new Problem(error.Message)
            {
                File = error.File,
                Line = error.Line,
                Column = error.Column,
            }
        );

    private int Find(string header)
    {
        try
        {
            return table.FindColumn(header);
        }
        catch (TableException error)
        {
            throw Refusal(error);
        }
    }
}
