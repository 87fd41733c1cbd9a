namespace PdSim.Tables;

/// <summary>A header and its rows, with titles, notes, blank rows and empty columns set aside.</summary>
internal sealed class Table
{
    // The two columns that Across makes, which stand at a different place of the file in each row.
    private const int AcrossKey = -1;
    private const int AcrossValue = -2;

    private readonly CellGrid grid;
    private readonly int header;
    private readonly DecimalMarks marks;
    private readonly OrderedDictionary<int, string> doubts = [];
    private int[] rows;
    private int[] columns;
    private int[] acrossColumns = [];
    private LabelMap?[] recodings;
    private LabelMap? furtherMarks;
    private bool?[] holdsValues;

    internal Table(string name, CellGrid grid, int header, int[] rows, int[] columns, IReadOnlyList<string> skipped)
    {
        Name = name;
        this.grid = grid;
        this.header = header;
        this.rows = rows;
        this.columns = columns;
        Skipped = skipped;
        Headers = [.. columns.Select(column => grid[header, column].ToString())];
        marks = new DecimalMarks(grid, rows, columns);
        recodings = new LabelMap?[columns.Length];
        holdsValues = new bool?[columns.Length];
    }

    public string Name { get; }

    public int HeaderLine => grid.Line(header);

    public IReadOnlyList<string> Headers { get; private set; }

    public int RowCount => rows.Length;

    /// <summary>
    /// Whether it is from a workbook, where a formula that failed or was never calculated is an empty cell.
    /// </summary>
    public bool IsSheet => grid.Delimiter == CellGrid.Sheet;

    /// <summary>One sentence for each line that was passed over.</summary>
    public IReadOnlyList<string> Skipped { get; }

    /// <summary>The rows below the header that were passed over for holding only a spreadsheet's errors.</summary>
    public IEnumerable<(int Line, string Error)> RowsOfErrors => grid.RowsOfErrors.Where(row => row.Line > HeaderLine);

    /// <summary>A sentence for each column in which a number that has been read so far might mean another.</summary>
    public IEnumerable<string> Doubts => doubts.Values;

    public int LineOf(int row) => grid.Line(rows[row]);

    /// <summary>A column's place in the file, from 1.</summary>
    public int PlaceOf(int column) => PlaceOf(0, column);

    public int PlaceOf(int row, int column) => grid.FirstColumn + GridColumn(row, column) + 1;

    public string Cell(int row, int column) => CellSpan(row, column).ToString();

    public ReadOnlySpan<char> CellSpan(int row, int column) =>
        Recoded(row, column) is { } label ? label : Written(row, column);

    /// <summary>The error, such as #REF!, that a workbook shows in a cell which reads as empty; null if none.</summary>
    public string? ErrorIn(int row, int column) => grid.ErrorAt(LineOf(row), GridColumn(row, column));

    /// <summary>Whether a cell has its value from a merged cell that starts in a row above.</summary>
    public bool IsMergedFromAbove(int row, int column) => grid.IsMergedFromAbove(LineOf(row), GridColumn(row, column));

    /// <summary>Whether a cell is empty, or holds one of the usual marks or of those that the user listed.</summary>
    public bool IsMissing(int row, int column)
    {
        var cell = CellSpan(row, column);
        return cell.IsEmpty
            || MissingMarks.IsSign(cell)
            || IsListedAsMissing(cell)
            || (MissingMarks.IsWord(cell) && HoldsValues(column));
    }

    public bool IsListedAsMissing(ReadOnlySpan<char> cell) => furtherMarks?.Find(cell) is not null;

    /// <summary>
    /// The column with this header, or else with it but for case, spacing and underscores; -1 if there is none.
    /// </summary>
    public int FindColumn(string name)
    {
        var all = Enumerable.Range(0, Headers.Count);
        var found = all.Where(column => Headers[column] == name).ToList();
        if (found.Count == 0)
        {
            var key = HeaderRow.Key(name);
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
                $"columns {PlaceOf(found[0])} and {PlaceOf(found[1])} could both be \"{name}\"; rename or remove one"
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
            case NumberShape.Comma when marks.AreMixed(GridColumn(row, column)):
                throw Fault(
                    row,
                    column,
                    $"\"{Cell(row, column)}\" has a decimal comma, but other cells of \"{Headers[column]}\" have "
                        + "decimal points; use one of the two throughout"
                );
            case NumberShape.PointOrThousands or NumberShape.CommaOrThousands when FollowsFilesCustom(row, column):
                value = Settle(number, row, column);
                return true;
            default:
                return true;
        }
    }

    public TableException Fault(int row, int column, string message) =>
        new(Name, grid.Line(GridRow(row, column)), PlaceOf(row, column), message);

    /// <summary>This table with only these rows.</summary>
    public Table Keep(IReadOnlyList<int> kept)
    {
        var table = Copy();
        table.rows = [.. kept.Select(row => rows[row])];
        table.acrossColumns = acrossColumns.Length == 0 ? [] : [.. kept.Select(row => acrossColumns[row])];
        return table;
    }

    /// <summary>This table with some of a column's labels replaced.</summary>
    public Table Recode(int column, LabelMap labels)
    {
        var table = Copy();
        table.recodings[column] = labels;
        return table;
    }

    /// <summary>This table with further marks for a missing cell.</summary>
    public Table WithMissingMarks(IReadOnlyCollection<string> listed)
    {
        var table = Copy();
        table.furtherMarks = listed.Count == 0 ? null : LabelMap.Of(listed);
        return table;
    }

    /// <summary>
    /// A wide table made long: each of these columns becomes a row, with its header under one name and its cell under
    /// another.
    /// </summary>
    public Table Across(IReadOnlyList<int> wide, string keyName, string valueName)
    {
        string[] taken = [HeaderRow.Key(keyName), HeaderRow.Key(valueName)];
        var others = Enumerable
            .Range(0, columns.Length)
            .Except(wide)
            .Where(column => !taken.Contains(HeaderRow.Key(Headers[column])))
            .ToList();
        var table = Copy();
        table.rows = [.. rows.SelectMany(row => Enumerable.Repeat(row, wide.Count))];
        table.acrossColumns = [.. rows.SelectMany(_ => wide.Select(column => columns[column]))];
        table.columns = [.. others.Select(column => columns[column]), AcrossKey, AcrossValue];
        table.Headers = [.. others.Select(column => Headers[column]), keyName, valueName];
        table.recodings = [.. others.Select(column => recodings[column]), null, null];
        table.holdsValues = new bool?[table.columns.Length];
        return table;
    }

    private Table Copy()
    {
        var table = (Table)MemberwiseClone();
        table.recodings = [.. recodings];
        table.holdsValues = new bool?[columns.Length];
        return table;
    }

    private int GridRow(int row, int column) => columns[column] == AcrossKey ? header : rows[row];

    private int GridColumn(int row, int column) =>
        columns[column] >= 0 ? columns[column] : acrossColumns.ElementAtOrDefault(row);

    private ReadOnlySpan<char> Written(int row, int column) => grid[GridRow(row, column), GridColumn(row, column)];

    private string? Recoded(int row, int column) => recodings[column]?.Find(Written(row, column));

    private bool FollowsFilesCustom(int row, int column) =>
        !grid.IsTyped(GridRow(row, column), GridColumn(row, column)) && Recoded(row, column) is null;

    private bool HoldsValues(int column) =>
        holdsValues[column] ??= Enumerable
            .Range(0, RowCount)
            .Any(row => Cell(row, column) is var cell && (CellKind.IsNumber(cell) || CellKind.IsAnswer(cell)));

    private double Settle(WrittenNumber number, int row, int column)
    {
        const string Fix = "write it without a thousands separator, or with one more decimal place";
        var place = GridColumn(row, column);
        var value = marks.Settle(number, place)
            ?? throw Fault(
                row,
                column,
                $"\"{Cell(row, column)}\" is ambiguous: it could be {number.Value} or {number.AsThousands}; {Fix}"
            );
        if (marks.AreUnknown && !doubts.ContainsKey(columns[column]))
        {
            doubts[columns[column]] =
                $"\"{Cell(row, column)}\" on line {LineOf(row)} is read as {value}, and nothing in the file rules out "
                + $"{number.AsThousands}; {Fix}";
        }

        return value;
    }
}
