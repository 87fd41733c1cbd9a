namespace PdSim.Tables;

/// <summary>A header and its rows, with titles, notes, blank rows and empty columns set aside.</summary>
internal sealed class Table
{
    private readonly CellGrid grid;
    private readonly int firstRow;
    private readonly int[] columns;
    private readonly DecimalMarks marks;

    internal Table(string name, CellGrid grid, int header, int endRow, int[] columns, IReadOnlyList<string> skipped)
    {
        Name = name;
        this.grid = grid;
        firstRow = header + 1;
        this.columns = columns;
        Skipped = skipped;
        HeaderLine = grid.Line(header);
        Headers = [.. columns.Select(column => grid[header, column].ToString())];
        RowCount = endRow - firstRow;
        marks = new DecimalMarks(grid, firstRow, endRow, columns);
    }

    public string Name { get; }

    public int HeaderLine { get; }

    public IReadOnlyList<string> Headers { get; }

    public int RowCount { get; }

    /// <summary>
    /// Whether it is from a workbook, where a formula that failed or was never calculated cannot be told from an empty
    /// cell.
    /// </summary>
    public bool IsSheet => grid.Delimiter == CellGrid.Sheet;

    /// <summary>One sentence for each title or note line that was passed over.</summary>
    public IReadOnlyList<string> Skipped { get; }

    public int LineOf(int row) => grid.Line(firstRow + row);

    /// <summary>A column's place in the file, from 1.</summary>
    public int PlaceOf(int column) => columns[column] + 1;

    public string Cell(int row, int column) => CellSpan(row, column).ToString();

    public ReadOnlySpan<char> CellSpan(int row, int column) => grid[firstRow + row, columns[column]];

    /// <summary>
    /// The column with this header, or else with it but for case, spacing and underscores; -1 if there is none.
    /// </summary>
    public int FindColumn(string header)
    {
        var all = Enumerable.Range(0, Headers.Count);
        var found = all.Where(column => Headers[column] == header).ToList();
        if (found.Count == 0)
        {
            var key = HeaderRow.Key(header);
            found = [.. all.Where(column => HeaderRow.Key(Headers[column]) == key)];
        }

        return found switch
        {
            [] => -1,
            [var only] => only,
            _ => throw new TableException(
                Name,
                HeaderLine,
                PlaceOf(found[1]),
                $"columns {PlaceOf(found[0])} and {PlaceOf(found[1])} could both be \"{header}\"; rename or remove one"
            ),
        };
    }

    /// <summary>False for an empty cell, or one that is not meant as a number.</summary>
    /// <exception cref="TableException">It is a malformed number, or could be read two ways.</exception>
    public bool TryNumber(int row, int column, out double value)
    {
        var number = WrittenNumber.Read(CellSpan(row, column));
        value = number.Value;
        switch (number.Shape)
        {
            case NumberShape.Text:
                return false;
            case NumberShape.Malformed:
                throw Fault(row, column, $"\"{Cell(row, column)}\" is not a well-formed number; write it as in 1234.5");
            case NumberShape.Comma when marks.AreMixed(columns[column]):
                throw Fault(
                    row,
                    column,
                    $"\"{Cell(row, column)}\" has a decimal comma, but other cells of \"{Headers[column]}\" have "
                        + "decimal points; use one of the two throughout"
                );
            case NumberShape.PointOrThousands
            or NumberShape.CommaOrThousands when !grid.IsTyped(firstRow + row, columns[column]):
                value = marks.Settle(number, columns[column])
                    ?? throw Fault(
                        row,
                        column,
                        $"\"{Cell(row, column)}\" is ambiguous: it could be {number.Value} or {number.AsThousands}; "
                            + "write it without a thousands separator, or with one more decimal place"
                    );
                return true;
            default:
                return true;
        }
    }

    public TableException Fault(int row, int column, string message) =>
        new(Name, LineOf(row), PlaceOf(column), message);
}
