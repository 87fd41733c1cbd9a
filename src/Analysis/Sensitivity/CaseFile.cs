using System.Text;
using PdSim.Documents;
using PdSim.Modeling;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Analysis.Sensitivity;

/// <summary>
/// A sweep's table: a row is a case and a column a parameter. An empty cell leaves the model's own value.
/// </summary>
internal static class CaseFile
{
    private const string Label = "case";

    /// <returns>The cases, and a sentence for each line, column or cell that was passed over.</returns>
    public static (List<IReadOnlyDictionary<string, double>> Cases, IReadOnlyList<string> Skipped) Read(
        DataFile file,
        Model model
    )
    {
        var table = Diagnostics.Require(_ =>
            TableReader.Read(file.Name, file.Content, [.. model.Parameters.Select(parameter => parameter.Name)])
        );
        List<string> skipped = [.. table.Skipped];
        return (Diagnostics.Require(_ => Read(table, model, skipped)), skipped);
    }

    /// <summary>
    /// A table that reads back as these cases. The labels keep a case with no values from being an empty line.
    /// </summary>
    public static byte[] Write(IReadOnlyList<IReadOnlyDictionary<string, double>> cases)
    {
        var names = cases.SelectMany(values => values.Keys).Distinct().ToList();
        var labelled = !names.Contains(Label) && cases.Any(values => values.Count == 0);
        string Line(string label, IEnumerable<string> cells) =>
            string.Join(',', labelled ? cells.Prepend(label) : cells) + "\n";

        var rows = cases.Select(
            (values, index) =>
                Line($"{index + 1}", names.Select(name => values.TryGetValue(name, out var value) ? Plain(value) : ""))
        );
        return Encoding.UTF8.GetBytes(Line(Label, names) + string.Concat(rows));
    }

    // A fourth decimal keeps 1.234 from being ambiguous.
    private static string Plain(double value) =>
        $"{value:R}" is var text && text is [.., '.', _, _, _] && !text.Contains('E') ? text + "0" : text;

    private static List<IReadOnlyDictionary<string, double>> Read(Table table, Model model, List<string> skipped)
    {
        var columns = new OrderedDictionary<string, int>();
        foreach (var (column, header) in table.Headers.Index())
        {
            var location = new SourceLocation(table.Name, table.HeaderLine, table.PlaceOf(column));
            var name =
                model.Definitions.ContainsKey(header) ? header
                : model.Definitions.Keys.Where(known => HeaderRow.Key(known) == HeaderRow.Key(header)).ToList()
                    is [var only]
                    ? only
                : header;
            if (!model.Definitions.ContainsKey(name) && (HeaderRow.Key(name) == Label || HoldsOnlyWords(table, column)))
            {
                RefuseTotals(table, column);
                skipped.AddRange(
                    HeaderRow.Key(name) == Label
                        ? []
                        : [$"the column \"{header}\" is passed over: it names no parameter, and holds no number"]
                );
            }
            else if (!columns.TryAdd(Definition.Overridable(model.Definitions, name, location).Name, column))
            {
                throw location.Error($"two columns give \"{name}\"");
            }
        }

        skipped.AddRange(table.IsSheet ? EmptyCells(table, columns.Values) : []);
        double Number(int row, int column) =>
            table.TryNumber(row, column, out var value)
                ? value
                : throw table.Fault(row, column, $"\"{table.Cell(row, column)}\" is not a number");

        return table.RowCount == 0
            ? throw new SourceLocation(table.Name, table.HeaderLine).Error(
                "this table has no cases; give a row for each"
            )
            :
            [
                .. Enumerable
                    .Range(0, table.RowCount)
                    .Select(row =>
                        columns
                            .Where(column => !table.CellSpan(row, column.Value).IsEmpty)
                            .ToDictionary(column => column.Key, column => Number(row, column.Value))
                    ),
            ];
    }

    private static IEnumerable<string> EmptyCells(Table table, IEnumerable<int> columns) =>
        from column in columns
        let lines = Enumerable
            .Range(0, table.RowCount)
            .Where(row => table.CellSpan(row, column).IsEmpty)
            .Select(row => $"{table.LineOf(row)}")
            .ToList()
        where lines.Count > 0
        select $"\"{table.Headers[column]}\" keeps the model's own value in {(lines.Count == 1 ? "row" : "rows")} "
            + $"{PlainText.List(lines, 5)}, where its cell is empty or holds a formula with an error or no saved "
            + "result";

    private static bool HoldsOnlyWords(Table table, int column) =>
        Enumerable
            .Range(0, table.RowCount)
            .All(row =>
                table.Cell(row, column) is var cell
                && (cell.Length == 0 || cell.Any(char.IsLetter))
                && !table.TryNumber(row, column, out _)
            );

    private static void RefuseTotals(Table table, int column)
    {
        if (
            Enumerable
                .Range(0, table.RowCount)
                .FirstOrDefault(
                    row => HeaderRow.Key(table.Cell(row, column)) is "total" or "totals" or "grandtotal",
                    -1
                )
            is >= 0
                and var total
        )
        {
            throw table.Fault(
                total,
                column,
                $"\"{table.Cell(total, column)}\" looks like a row of totals, not a case; remove it, "
                    + "or give it another label"
            );
        }
    }
}
