using PdSim.Documents;
using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Application.Editing;

/// <summary>Shows a table as the engine holds it: after its filters, recoding and bands.</summary>
internal static class TableContents
{
    private const int MostRows = 300;

    public static ReportTable Of(Model model, LookupTable table)
    {
        var values = ParameterValues.OwnOf(model);
        var columns = model.Definitions.Values.Where(known => ReferenceEquals(known.Column?.Table, table)).ToList();
        var regions =
            from part in table.Parts
            from region in part.Value.Regions()
            where !IsBeforeFirstPoint(table, region.Bounds)
            select new Row([
                .. table.WordKeys.Zip(LookupTable.ValuesIn(part.Key), (key, value) => Word(model, key, value)),
                .. table.NumberKeys.Zip(region.Bounds, Band),
                .. columns.Select(column => CellOf(column.Column!, region.Row, values)),
            ]);
        var rows = regions.Take(MostRows + 1).ToList();
        string?[] notes =
        [
            $"From {table.Summary.File ?? "the model file"}.",
            table.Summary.Source is { } source ? $"Source: {source.TrimEnd('.')}." : null,
            table.LeftOut,
            rows.Count > MostRows ? $"The first {MostRows} rows are shown." : null,
        ];
        return new ReportTable(
            table.Name,
            [
                .. table.WordKeys.Select(key => key.Name),
                .. table.NumberKeys.Select(key => key.Name.Word + (key.Rule == KeyRule.Interpolate ? " (points)" : "")),
                .. columns.Select(column => column.Name),
            ],
            [.. rows.Take(MostRows)]
        )
        {
            Name = table.Name,
            Note = string.Join(' ', notes.OfType<string>()),
            KeyColumns = table.WordKeys.Count + table.NumberKeys.Count,
        };
    }

    public static ReportTable Of(Model model, SurveySample sample, string name)
    {
        var count = sample.Weights.Length;
        var rows = Enumerable
            .Range(0, Math.Min(count, MostRows))
            .Select(row => new Row([
                Population.NameOf(sample.Sexes[row]),
                Unit.Exact.Cell(sample.Ages[row]),
                Unit.Exact.Cell(sample.Weights[row]),
                .. sample.Given.Select(column => CellOf(model, column.Key, column.Value[row])),
            ]));
        return new ReportTable(name, ["sex", "age", "weight", .. sample.Given.Keys.Select(model.NameOf)], [.. rows])
        {
            Name = name,
            Note = count > MostRows ? $"The first {MostRows} of {count:N0} rows are shown." : null,
        };
    }

    private static Cell CellOf(Model model, Variable variable, double value) =>
        double.IsNaN(value)
            ? "missing"
            : variable.Kind switch
            {
                VariableKind.Axis => model.States.NameOf(new(variable.Index, (int)value)),
                VariableKind.Trait => value == 0 ? "no" : "yes",
                _ => Unit.Exact.Cell(value),
            };

    private static bool IsBeforeFirstPoint(LookupTable table, (double From, double Below)[] bounds) =>
        table.NumberKeys is [.., { Rule: KeyRule.Interpolate }] && double.IsNegativeInfinity(bounds[^1].From);

    private static Cell Word(Model model, WordKey key, int value) =>
        key.Axis < 0 ? Population.NameOf((Sex)value) : model.States.NameOf(new(key.Axis, value));

    private static Cell Band(NumberKey key, (double From, double Below) band) =>
        band switch
        {
            _ when key.Rule == KeyRule.Interpolate => $"{band.From:G10}",
            (double.NegativeInfinity, double.PositiveInfinity) => "any",
            (double.NegativeInfinity, _) => $"under {band.Below:G10}",
            (_, double.PositiveInfinity) => $"{band.From:G10} and over",
            _ => $"{band.From:G10} to under {band.Below:G10}",
        };

    private static Cell CellOf(TableColumn column, int row, ParameterValues values)
    {
        if (!column.ExpressionCells.TryGetValue(row, out var expression))
        {
            return Unit.Exact.Cell(column.Numbers[row]);
        }

        var isConstant = expression.Parts().All(part => part is not Name name || values[name.Word] is not null);
        return expression.Text.Length == 0 && isConstant
            ? Unit.Exact.Cell(values.Evaluate(expression))
            : expression.Text;
    }
}
