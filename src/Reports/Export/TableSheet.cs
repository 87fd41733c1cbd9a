using ClosedXML.Excel;
using PdSim.Engine;
using PdSim.Modeling;
using PdSim.Reports.Writers;

namespace PdSim.Reports.Export;

/// <summary>One table's sheet, and the formulas that look its cells up.</summary>
internal sealed class TableSheet
{
    private const int HeaderRow = 3;

    private static readonly Formula Allowance = Formula.Of(1e-9);

    private readonly Book book;
    private readonly IXLWorksheet sheet;
    private readonly LookupTable table;
    private readonly List<Definition> columns;
    private readonly Dictionary<RowIndex, (int FirstLine, int[] Rows)> parts = [];

    /// <summary>The line that holds each row's cells. A row whose band is cut has further lines, which refer to it.</summary>
    private readonly Dictionary<int, int> lines = [];

    public TableSheet(Book book, Model model, LookupTable table)
    {
        (this.book, this.table, sheet) = (book, table, book.AddSheet($"Table {table.Name}", $"Table: {table.Name}"));
        columns = [.. model.Definitions.Values.Where(definition => ReferenceEquals(definition.Column?.Table, table))];
        sheet.Cell(2, 1).SetText($"Blue numbers may be changed; the keys may not. 1E+100 stands for no end. {table.Summary.Source}");
        var bounds = table.NumberKeys.SelectMany(key => new[] { $"{key.Name.Word} from", $"{key.Name.Word} below" });
        Book.Head(sheet, HeaderRow, ["line", .. table.WordKeys.Select(key => key.Name), .. bounds, .. columns.Select(column => column.Name)]);
        sheet.SheetView.FreezeRows(HeaderRow);
        var line = HeaderRow;
        foreach (var (part, index) in table.Parts)
        {
            var stretches = index.Stretches().ToList();
            book.Reserve((long)stretches.Count * (FromColumn(table.NumberKeys.Count) + columns.Count), $"the table \"{table.Name}\" is so large");
            parts[index] = (line + 1, [.. stretches.Select(stretch => stretch.Row)]);
            var words = Words(model, part);
            foreach (var (row, ends) in stretches)
            {
                WriteLine(++line, row, words, ends);
            }
        }
    }

    /// <param name="nodes">The formulas of the look-up's keys, and of its cells that are expressions.</param>
    /// <param name="keep">Gives a formula a labelled cell of its own.</param>
    public Formula LookUp(Lookup lookup, Graph graph, Formula[] nodes, Func<string, Formula, Formula> keep)
    {
        var column = FromColumn(table.NumberKeys.Count) + columns.FindIndex(known => known.Column == lookup.Column);
        Formula Cell(int row) => lookup.Cells.TryGetValue(row, out var node) ? nodes[node].AsNumber : Book.Reference(sheet.Cell(lines[row], column));

        if (lookup.Rows is null)
        {
            return Formula.Missing;
        }

        if (Array.TrueForAll(lookup.Keys, key => graph.ValueOf(key) is not null))
        {
            return !lookup.Rows.TryFind(Array.ConvertAll(lookup.Keys, key => graph.ValueOf(key)!.Value), out var match, out _, out _) ? Formula.Missing
                : match.Share == 0 ? Cell(match.Row)
                : Between(Cell(match.Row), Cell(match.NextRow), Formula.Of(match.Share));
        }

        var (first, rows) = parts[lookup.Rows];
        Formula Range(int of) => Book.Reference(sheet, of, first, first + rows.Length - 1);
        Formula At(Formula place) => rows.Length == 1 ? Formula.If(place, Cell(rows[0]), Formula.Missing) : Among(place, 0, rows.Length);

        // A cell that is an expression differs from person to person, so it is written out, and found by halving.
        Formula Among(Formula place, int start, int end) => !rows[start..end].Any(lookup.Cells.ContainsKey) ? Formula.Call("INDEX", Range(column), place)
            : end - start == 1 ? Cell(rows[start])
            : Formula.If(Formula.Compare(place, "<=", Formula.Of((start + end) / 2)), Among(place, start, (start + end) / 2), Among(place, (start + end) / 2, end));

        var covers = Formula.One;
        foreach (var (index, key) in table.NumberKeys.Index())
        {
            var value = nodes[lookup.Keys[index]] + (key.Rule == KeyRule.Interpolate ? Formula.Zero : Allowance);
            covers = covers * Bracketed(Formula.Compare(Range(FromColumn(index)), "<=", value)) * Bracketed(Formula.Compare(Range(FromColumn(index) + 1), ">", value));
        }

        // Where no line covers the keys, the sum is 0 and MATCH gives #N/A.
        var found = keep($"row of {table.Name}", Formula.Call("MATCH", Formula.Call("SUMPRODUCT", covers * Range(1)), Range(1), Formula.Zero).Failing());
        if (table.NumberKeys[^1].Rule != KeyRule.Interpolate)
        {
            return At(found);
        }

        var last = FromColumn(table.NumberKeys.Count - 1);
        var (from, below) = (Formula.Call("INDEX", Range(last), found), Formula.Call("INDEX", Range(last + 1), found));
        var isOutside = Formula.Compare(below - from, ">", Formula.Of(Formula.Huge / 10));
        var share = keep($"share of the way to the next row of {table.Name}", Formula.If(isOutside, Formula.Zero, (nodes[lookup.Keys[^1]] - from) / (below - from)));
        return Formula.If(Formula.Compare(share, "=", Formula.Zero), At(found), Between(At(found), At(found + Formula.One), share));
    }

    private static Formula Bracketed(Formula condition) => new($"({condition.Text})", Binding.Call, condition.CanFail);

    private static Formula Between(Formula first, Formula next, Formula share) => (first * (Formula.One - share)) + (next * share);

    private int FromColumn(int key) => 2 + table.WordKeys.Count + (2 * key);

    private string[] Words(Model model, string part) =>
        [.. table.WordKeys.Zip(LookupTable.ValuesIn(part), (key, value) => key.Axis < 0 ? Population.NameOf((Sex)value) : model.States.NameOf(new(key.Axis, value)))];

    private void WriteLine(int line, int row, string[] words, (double From, double Below)[] ends)
    {
        var column = 0;
        sheet.Cell(line, ++column).Value = line - HeaderRow;
        foreach (var word in words)
        {
            sheet.Cell(line, ++column).SetText(word);
        }

        foreach (var (from, below) in ends)
        {
            sheet.Cell(line, ++column).Value = Formula.Finite(from);
            sheet.Cell(line, ++column).Value = Formula.Finite(below);
        }

        lines.TryAdd(row, line);
        foreach (var cells in columns.Select(definition => definition.Column!))
        {
            var cell = sheet.Cell(line, ++column);
            if (cells.ExpressionCells.TryGetValue(row, out var expression))
            {
                cell.SetText(expression.Text);
            }
            else if (lines[row] == line)
            {
                Book.Input(cell, cells.Numbers[row]);
            }
            else
            {
                book.Put(cell, sheet.Cell(lines[row], column).Address.ToStringRelative());
            }
        }
    }
}
