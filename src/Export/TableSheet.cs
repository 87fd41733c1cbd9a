using ClosedXML.Excel;
using PdSim.Engine.Formulas;
using PdSim.Modeling;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;
using PdSim.Reports.Writers;

namespace PdSim.Export;

/// <summary>One table's sheet, and the formulas that look its cells up.</summary>
internal sealed class TableSheet
{
    private const int HeaderRow = 3;

    private static readonly SheetFormula Allowance = SheetFormula.Of(1e-9);

    private readonly WorkbookBuilder book;
    private readonly IXLWorksheet sheet;
    private readonly LookupTable table;
    private readonly List<(string Name, TableColumn Column)> columns;
    private readonly Dictionary<RowIndex, (int FirstLine, int[] Rows)> parts = [];

    /// <summary>
    /// The line that holds each row's cells. A row whose band is cut has further lines, which refer to it.
    /// </summary>
    private readonly Dictionary<int, int> lines = [];

    public TableSheet(
        WorkbookBuilder book,
        Model model,
        LookupTable table,
        List<(string Name, TableColumn Column)> columns
    )
    {
        this.book = book;
        this.table = table;
        sheet = book.AddSheet($"Table {table.Name}", $"Table: {table.Name}");
        this.columns = columns;
        sheet
            .Cell(2, 1)
            .SetText(
                $"Blue numbers may be changed; the keys may not. 1E+100 stands for no end. {table.Summary.Source}"
            );
        var bounds = table.NumberKeys.SelectMany(key => new[] { $"{key.Name.Word} from", $"{key.Name.Word} below" });
        WorkbookBuilder.Head(
            sheet,
            HeaderRow,
            ["line", .. table.WordKeys.Select(key => key.Name), .. bounds, .. columns.Select(column => column.Name)]
        );
        sheet.SheetView.FreezeRows(HeaderRow);
        var line = HeaderRow;
        foreach (var (part, index) in table.Parts)
        {
            var regions = index.Regions().ToList();
            book.Reserve(
                (long)regions.Count * (FromColumn(table.NumberKeys.Count) + columns.Count),
                $"the table \"{table.Name}\" is so large"
            );
            parts[index] = (line + 1, [.. regions.Select(region => region.Row)]);
            var words = Words(model, part);
            foreach (var (row, ends) in regions)
            {
                WriteLine(++line, row, words, ends);
            }
        }
    }

    /// <param name="nodes">The formulas of the look-up's keys, and of its cells that are expressions.</param>
    /// <param name="keep">Gives a formula a labelled cell of its own.</param>
    public SheetFormula LookUp(
        TableLookup lookup,
        ExpressionGraph graph,
        SheetFormula[] nodes,
        Func<string, SheetFormula, SheetFormula> keep
    )
    {
        var column = FromColumn(table.NumberKeys.Count) + columns.FindIndex(known => known.Column == lookup.Column);
        SheetFormula Cell(int row) =>
            lookup.Cells.TryGetValue(row, out var node)
                ? nodes[node].AsNumber
                : WorkbookBuilder.Reference(sheet.Cell(lines[row], column));

        if (lookup.Rows is null)
        {
            return SheetFormula.Missing;
        }

        if (Array.TrueForAll(lookup.Keys, key => graph.ValueOf(key) is not null))
        {
            return !lookup.Rows.TryFind(
                    Array.ConvertAll(lookup.Keys, key => graph.ValueOf(key)!.Value),
                    out var match,
                    out _,
                    out _
                )
                    ? SheetFormula.Missing
                : match.Share == 0 ? Cell(match.Row)
                : Between(Cell(match.Row), Cell(match.NextRow), SheetFormula.Of(match.Share));
        }

        var (first, rows) = parts[lookup.Rows];
        SheetFormula Range(int of) => WorkbookBuilder.Reference(sheet, of, first, first + rows.Length - 1);
        SheetFormula At(SheetFormula position) =>
            rows.Length == 1
                ? SheetFormula.If(position, Cell(rows[0]), SheetFormula.Missing)
                : Among(position, 0, rows.Length);

        // A cell that is an expression differs from person to person, so it is written out, and found by halving.
        SheetFormula Among(SheetFormula position, int start, int end) =>
            !rows[start..end].Any(lookup.Cells.ContainsKey) ? SheetFormula.Call("INDEX", Range(column), position)
            : end - start == 1 ? Cell(rows[start])
            : SheetFormula.If(
                SheetFormula.Compare(position, "<=", SheetFormula.Of((start + end) / 2)),
                Among(position, start, (start + end) / 2),
                Among(position, (start + end) / 2, end)
            );

        var covers = SheetFormula.One;
        foreach (var (index, key) in table.NumberKeys.Index())
        {
            var value = nodes[lookup.Keys[index]] + (key.Rule == KeyRule.Interpolate ? SheetFormula.Zero : Allowance);
            covers =
                covers
                * Bracketed(SheetFormula.Compare(Range(FromColumn(index)), "<=", value))
                * Bracketed(SheetFormula.Compare(Range(FromColumn(index) + 1), ">", value));
        }

        // Where no line covers the keys, the sum is 0 and MATCH gives #N/A.
        var found = keep(
            $"row of {table.Name}",
            SheetFormula
                .Call("MATCH", SheetFormula.Call("SUMPRODUCT", covers * Range(1)), Range(1), SheetFormula.Zero)
                .Failing()
        );
        if (table.NumberKeys[^1].Rule != KeyRule.Interpolate)
        {
            return At(found);
        }

        var last = FromColumn(table.NumberKeys.Count - 1);
        var from = SheetFormula.Call("INDEX", Range(last), found);
        var below = SheetFormula.Call("INDEX", Range(last + 1), found);
        var isOutside = SheetFormula.Compare(below - from, ">", SheetFormula.Of(SheetFormula.Huge / 10));
        var share = keep(
            $"share of the way to the next row of {table.Name}",
            SheetFormula.If(isOutside, SheetFormula.Zero, (nodes[lookup.Keys[^1]] - from) / (below - from))
        );
        return SheetFormula.If(
            SheetFormula.Compare(share, "=", SheetFormula.Zero),
            At(found),
            Between(At(found), At(found + SheetFormula.One), share)
        );
    }

    private static SheetFormula Bracketed(SheetFormula condition) =>
        new($"({condition.Text})", Precedence.Call, condition.CanFail);

    private static SheetFormula Between(SheetFormula first, SheetFormula next, SheetFormula share) =>
        (first * (SheetFormula.One - share)) + (next * share);

    private int FromColumn(int key) => 2 + table.WordKeys.Count + (2 * key);

    private string[] Words(Model model, string part) =>
        [
            .. table.WordKeys.Zip(LookupTable.ValuesIn(part), (key, value) =>
                key.Axis < 0 ? Population.NameOf((Sex)value) : model.States.NameOf(new(key.Axis, value))
            ),
        ];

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
            sheet.Cell(line, ++column).Value = SheetFormula.Finite(from);
            sheet.Cell(line, ++column).Value = SheetFormula.Finite(below);
        }

        lines.TryAdd(row, line);
        foreach (var cells in columns.Select(named => named.Column))
        {
            var cell = sheet.Cell(line, ++column);
            if (cells.ExpressionCells.TryGetValue(row, out var expression))
            {
                cell.SetText(expression.Text);
            }
            else if (lines[row] == line)
            {
                WorkbookBuilder.Input(cell, SheetFormula.Finite(cells.Numbers[row]));
            }
            else
            {
                book.Put(cell, sheet.Cell(lines[row], column).Address.ToStringRelative());
            }
        }
    }
}
