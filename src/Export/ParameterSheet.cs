using System.Text.RegularExpressions;
using ClosedXML.Excel;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Numerics.Distributions;
using PdSim.Reports.Writers;

namespace PdSim.Export;

/// <summary>
/// The sheet of named cells. A scenario has a cell of its own only for what it overrides, and for what follows from
/// that.
/// </summary>
internal sealed partial class ParameterSheet
{
    private const int HeaderRow = 3;
    private const int MostParts = 2_000;

    private readonly WorkbookBuilder book;
    private readonly IXLWorksheet sheet;
    private readonly Dictionary<(object Source, string Text), (SheetFormula Name, int Row)> cells = [];
    private readonly Dictionary<(ResolvedScenario, Definition), (SheetFormula Name, int Row)> parameters = [];
    private readonly HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<SheetFormula> pinned = [];
    private int row = HeaderRow;

    public ParameterSheet(WorkbookBuilder book)
    {
        this.book = book;
        sheet = book.AddSheet("Parameters", "Parameters");
        sheet
            .Cell(2, 1)
            .SetText(
                "Change a blue number on yellow, and the results follow. Black values are formulas. "
                    + "Grey ones are fixed: they set the number of rows."
            );
        WorkbookBuilder.Head(
            sheet,
            HeaderRow,
            "Parameter",
            "Value",
            "Name of the cell",
            "Scenario",
            "As written",
            "Low",
            "High",
            "Distribution",
            "Source"
        );
        foreach (var (column, width) in new[] { (1, 32), (3, 32), (5, 36), (6, 11), (7, 11), (8, 36), (9, 70) })
        {
            sheet.Column(column).Width = width;
        }

        sheet.SheetView.Freeze(HeaderRow, 1);
    }

    public SheetFormula this[ResolvedScenario resolved, Definition parameter] => parameters[(resolved, parameter)].Name;

    /// <summary>The model's own values come first, resolved under no scenario.</summary>
    public void Add(ResolvedScenario resolved)
    {
        var values = new ParameterValues(resolved);
        foreach (var parameter in resolved.Constants)
        {
            var formula = parameter.Expression is { } written
                ? Translate(written, resolved, parameter)
                : Mean(resolved, parameter);
            var isNew = !cells.ContainsKey((parameter, formula.Text));
            var isReplaced = resolved.Find(parameter.Name, null) != parameter;
            parameters[(resolved, parameter)] = Cell(
                parameter,
                isReplaced ? $"{parameter.Name} before override" : parameter.Name,
                formula,
                resolved,
                parameter.Expression?.Text ?? "the mean"
            );
            if (isNew)
            {
                Describe(parameter, values);
            }
        }
    }

    /// <summary>
    /// A named cell for something of the model's that parameters alone decide, such as a discount rate.
    /// </summary>
    public SheetFormula Setting(string label, Expression expression, ResolvedScenario resolved) =>
        Cell(label, label, Translate(expression, resolved, null), resolved, expression.Text).Name;

    public SheetFormula Setting(string label, double value, ResolvedScenario resolved) =>
        Cell(label, label, SheetFormula.Of(value), resolved, "").Name;

    /// <summary>
    /// A setting that shapes the sheets. It and its parameters are marked, and a change to them fails a check.
    /// </summary>
    public SheetFormula Fixed(string label, Expression expression, ResolvedScenario resolved)
    {
        var setting = Cell(label, label, Translate(expression, resolved, null), resolved, expression.Text);
        foreach (
            var cell in resolved
                .Needs(Definition.LeavesOf([expression]))
                .Select(parameter => parameters[(resolved, parameter)])
                .Append(setting)
        )
        {
            sheet.Cell(cell.Row, 2).Style.Font.SetFontColor(XLColor.DimGray).Fill.SetBackgroundColor(XLColor.Gainsboro);
            sheet.Cell(cell.Row, 3).SetText($"{cell.Name.Text} (fixed)");
        }

        if (pinned.Add(setting.Name))
        {
            var value = SheetFormula.Of(Math.Round(new ParameterValues(resolved).Evaluate(expression)));
            book.Checks.Add(
                (
                    $"{setting.Name.Text} is still {value.Text}; to change it, export again with --set",
                    SheetFormula.Compare(SheetFormula.Call("ROUND", setting.Name, SheetFormula.Of(8)), "=", value)
                )
            );
        }

        return setting.Name;
    }

    // Excel takes these for addresses or truth values.
    [GeneratedRegex(@"^(?i:[a-z]{1,3}\d+|r|c|rc|true|false)$")]
    private static partial Regex NotAName();

    [GeneratedRegex(@"^(?i:_xl|(r|c|rc)\d)")]
    private static partial Regex NotAStart();

    private (SheetFormula Name, int Row) Cell(
        object source,
        string label,
        SheetFormula formula,
        ResolvedScenario resolved,
        string written
    )
    {
        if (cells.TryGetValue((source, formula.Text), out var known))
        {
            return known;
        }

        book.Reserve(4, "it has so many parameters and scenarios");
        var cell = sheet.Cell(++row, 2);
        if (double.TryParse(formula.Text, out var number))
        {
            WorkbookBuilder.Input(cell, number);
        }
        else if (formula.Text.Any(letter => char.IsLetter(letter) && letter != 'E'))
        {
            book.Put(cell, formula.AsNumber.Text);
        }
        else
        {
            // Arithmetic on numbers alone is an input too.
            WorkbookBuilder.Input(cell, 0);
            book.Put(cell, formula.AsNumber.Text);
        }

        var name = FreeName(label, resolved.Scenario?.Name);
        book.Workbook.DefinedNames.Add(name, cell.AsRange());
        sheet.Cell(row, 1).SetText(label);
        sheet.Cell(row, 3).SetText(name);
        sheet.Cell(row, 4).SetText(resolved.Scenario?.Name ?? "");
        sheet.Cell(row, 5).SetText(double.TryParse(written, out _) ? "" : written);
        return cells[(source, formula.Text)] = (new SheetFormula(name, CanFail: formula.CanFail), row);
    }

    private string FreeName(string label, string? scenario)
    {
        var stem = string.Concat(
            (scenario is null ? label : $"{label}_in_{scenario}")
                .Take(120)
                .Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_')
        );
        stem = NotAStart().IsMatch(stem) ? $"p_{stem}" : stem;
        var name = NotAName().IsMatch(stem) ? $"{stem}_" : stem;
        for (var copy = 2; !names.Add(name); copy++)
        {
            name = $"{stem}_{copy}";
        }

        return name;
    }

    private void Describe(Definition parameter, ParameterValues values)
    {
        foreach (var (column, end) in parameter.Range is { } range ? new[] { (6, range.Low), (7, range.High) } : [])
        {
            var value = Definition.LeavesOf([end]).Length == 0 ? values.Evaluate(end) : double.NaN;
            if (double.IsFinite(value))
            {
                sheet.Cell(row, column).Value = value;
            }
            else
            {
                sheet.Cell(row, column).SetText(end.Text);
            }
        }

        sheet.Cell(row, 8).SetText(parameter.Distribution?.Text ?? "");
        sheet
            .Cell(row, 9)
            .SetText(
                parameter.IsOverride && values.Resolved.Scenario is null ? "Set on export" : parameter.Source ?? ""
            );
    }

    private SheetFormula Translate(Expression expression, ResolvedScenario resolved, Definition? within)
    {
        SheetFormula Part(Expression part) =>
            part switch
            {
                Literal literal => SheetFormula.Of(literal.Value),
                Name name => this[resolved, resolved.Find(name.Word, within)!],
                OperationCall { Operands: [var condition, var then, var otherwise] } => SheetFormula.If(
                    Part(condition),
                    Part(then),
                    Part(otherwise)
                ),
                OperationCall applied => SheetFormula.Apply(
                    applied.Operation,
                    Part(applied.Operands[0]),
                    applied.Operands is [_, var second] ? Part(second) : SheetFormula.Zero
                ),
                _ => throw new ArgumentOutOfRangeException(nameof(expression)),
            };

        return expression.Parts().Count() > MostParts
            ? throw book.Refusal("a parameter's expression is longer than Excel allows")
            : Part(expression);
    }

    private SheetFormula Mean(ResolvedScenario resolved, Definition parameter)
    {
        var distribution = parameter.Distribution!;
        SheetFormula Given(string name, SheetFormula? usual = null) =>
            distribution.Arguments.TryGetValue(name, out var argument)
                ? Translate(argument, resolved, parameter)
                : usual!;

        var min = Given("min", SheetFormula.Zero);
        var max = Given("max", SheetFormula.One);
        return distribution.Family switch
        {
            DistributionFamily.Beta => min
                + ((min == SheetFormula.Zero ? max : max - min) * Given("alpha") / (Given("alpha") + Given("beta"))),
            DistributionFamily.Gamma => distribution.Arguments.ContainsKey("rate")
                ? Given("shape") / Given("rate")
                : Given("shape") * Given("scale"),
            DistributionFamily.Lognormal => SheetFormula.Call(
                "EXP",
                Given("meanlog") + (Given("sdlog") * Given("sdlog") / SheetFormula.Of(2))
            ),
            DistributionFamily.Triangular => (min + Given("mode") + max) / SheetFormula.Of(3),
            DistributionFamily.Uniform => (min + max) / SheetFormula.Of(2),
            DistributionFamily.Dirichlet => Given("count")
                / resolved
                    .DirichletGroups[distribution.Group!]
                    .Aggregate(SheetFormula.Zero, (sum, member) =>
                        sum + Translate(member.Distribution!.Arguments["count"], resolved, parameter)
                    ),
            _ => Given("mean"),
        };
    }
}
