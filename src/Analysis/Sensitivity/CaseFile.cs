using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;
using PdSim.Documents;
using PdSim.Modeling;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Analysis.Sensitivity;

/// <param name="Names">Null if no column labels the cases.</param>
/// <param name="Notices">A sentence for each line, column or cell that was passed over or may be misread.</param>
internal sealed record CaseList(
    List<IReadOnlyDictionary<string, double>> Cases,
    List<string>? Names,
    IReadOnlyList<string> Notices
)
{
    /// <summary>The curves that each case replaces; null if no column names a curve.</summary>
    public List<IReadOnlyDictionary<string, string>>? Curves { get; init; }
}

/// <summary>
/// A sweep's table: a row is a case and a column a parameter or a curve. An empty cell leaves the model's own value.
/// </summary>
internal static class CaseFile
{
    private const string Label = "case";

    // What the manifest's copy heads its own columns with. No parameter's name has a space.
    private const string NameHeader = "case name";
    public const string NumberHeader = "case number";

    public static CaseList Read(DataFile file, Model model)
    {
        var table = Diagnostics.Require(_ =>
            TableReader.Read(
                file.Name,
                file.Content,
                [.. model.Parameters.Concat(model.Curves).Select(input => input.WrittenName)]
            )
        );
        return Diagnostics.Require(_ => Read(table, model));
    }

    /// <summary>
    /// A table that reads back as these cases. Numbering keeps a case with no values from being an empty line.
    /// </summary>
    public static byte[] Write(
        IReadOnlyList<IReadOnlyDictionary<string, double>> cases,
        IReadOnlyList<string>? names,
        IReadOnlyList<IReadOnlyDictionary<string, string>>? curves = null
    )
    {
        var parameters = cases.SelectMany(values => values.Keys).Distinct().ToList();
        var columns = parameters.ConvertAll(name =>
            (Header: name, Cells: cases.Select(values => values.TryGetValue(name, out var value) ? Plain(value) : ""))
        );
        foreach (var curve in curves?.SelectMany(choice => choice.Keys).Distinct() ?? [])
        {
            columns.Add((curve, curves!.Select(choice => choice.GetValueOrDefault(curve, ""))));
        }

        if (names is not null)
        {
            columns.Insert(0, (NameHeader, names));
        }

        if (names is not null || cases.Any(values => values.Count == 0))
        {
            columns.Insert(0, (NumberHeader, cases.Select((_, index) => $"{index + 1}")));
        }

        using var text = new StringWriter();
        using var csv = new CsvWriter(text, new CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\n" });
        var cells = columns.ConvertAll(column => column.Cells.Prepend(column.Header).ToList());
        for (var row = 0; row <= cases.Count; row++)
        {
            cells.ForEach(column => csv.WriteField(column[row]));
            csv.NextRecord();
        }

        csv.Flush();
        return Encoding.UTF8.GetBytes(text.ToString());
    }

    // A fourth decimal keeps 1.234 from being ambiguous.
    private static string Plain(double value) =>
        $"{value:R}" is var text && text is [.., '.', _, _, _] && !text.Contains('E') ? text + "0" : text;

    private static CaseList Read(Table table, Model model)
    {
        List<string> notices = [.. table.Skipped];
        var wordColumns = new List<int>();
        var columns = new OrderedDictionary<string, int>();
        var curves = new OrderedDictionary<string, int>();
        foreach (var (column, header) in table.Headers.Index())
        {
            var location = new SourceLocation(table.Name, table.HeaderLine, table.PlaceOf(column));
            var name =
                model.Definitions.ContainsKey(header) ? header
                : model.Definitions.Keys.Where(known => HeaderRow.Key(known) == HeaderRow.Key(header)).ToList()
                    is [var only]
                    ? only
                : header;
            if (header == NumberHeader)
            {
                continue;
            }

            if (CurveOf(header, model) is { } written)
            {
                var curve = Definition.Overridable(model.Definitions, written, location);
                if (!curves.TryAdd(curve.WrittenName, column))
                {
                    throw location.Error($"two columns give \"{curve.WrittenName}\"");
                }
            }
            else if (
                header == NameHeader
                || (!model.Definitions.ContainsKey(name) && (IsLabel(header) || HoldsOnlyWords(table, column)))
            )
            {
                RefuseTotals(table, column);
                wordColumns.Add(column);
            }
            else if (!columns.TryAdd(Definition.Overridable(model.Definitions, name, location).Name, column))
            {
                throw location.Error($"two columns give \"{name}\"");
            }
        }

        var rows = Enumerable.Range(0, table.RowCount).ToList();
        var label = wordColumns
            .Where(column => rows.Exists(row => table.Cell(row, column).Length > 0))
            .OrderByDescending(column => IsLabel(table.Headers[column]))
            .FirstOrDefault(-1);
        notices.AddRange(
            wordColumns
                .Where(column => !IsLabel(table.Headers[column]))
                .Select(column =>
                    $"the column \"{table.Headers[column]}\" "
                    + $"{(column == label ? "labels the cases" : "is passed over")}: it names no parameter, "
                    + "and holds no number"
                )
        );
        notices.AddRange(table.IsSheet ? EmptyCells(table, columns.Values) : SplitNumbers(table, columns, model));
        double Number(int row, int column) =>
            table.TryNumber(row, column, out var value)
                ? value
                : throw table.Fault(row, column, $"\"{table.Cell(row, column)}\" is not a number");

        return table.RowCount == 0
            ? throw new SourceLocation(table.Name, table.HeaderLine).Error(
                "this table has no cases; give a row for each"
            )
            : new CaseList(
                [
                    .. rows.Select(row =>
                        columns
                            .Where(column => !table.CellSpan(row, column.Value).IsEmpty)
                            .ToDictionary(column => column.Key, column => Number(row, column.Value))
                    ),
                ],
                label < 0 ? null : rows.ConvertAll(row => table.Cell(row, label)),
                [.. notices, .. table.Doubts]
            )
            {
                Curves = curves.Count == 0 ? null : rows.ConvertAll(CurvesIn),
            };

        IReadOnlyDictionary<string, string> CurvesIn(int row) =>
            curves
                .Where(column => !table.CellSpan(row, column.Value).IsEmpty)
                .ToDictionary(column => column.Key, column => table.Cell(row, column.Value));
    }

    private static string? CurveOf(string header, Model model) =>
        model
            .Curves.Select(curve => curve.WrittenName)
            .OrderByDescending(name => name == header)
            .FirstOrDefault(name =>
                name == header
                || (HeaderRow.Key(name) == HeaderRow.Key(header) && !model.Definitions.ContainsKey(header))
            );

    private static bool IsLabel(string header) => header == NameHeader || HeaderRow.Key(header) == Label;

    private static IEnumerable<string> SplitNumbers(Table table, OrderedDictionary<string, int> columns, Model model)
    {
        var values = ParameterValues.OwnOf(model);
        return (
            from column in columns
            where column.Value + 1 < table.Headers.Count
            from row in Enumerable.Range(0, table.RowCount)
            let first = table.Cell(row, column.Value)
            let second = table.Cell(row, column.Value + 1)
            where values[column.Key] is { } usual and not 0 && SplitNumber.IsLikely(first, second, usual)
            select $"line {table.LineOf(row)} gives {column.Key} the value {first}, "
                + $"and {second} falls in the next column; if {first},{second} is one number, write {first}{second}"
        ).Take(5);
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
