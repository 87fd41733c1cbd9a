using System.Text.RegularExpressions;
using ClosedXML.Excel;
using PdSim.Modeling;
using PdSim.Reports.Writers;

namespace PdSim.Reports.Export;

/// <summary>The sheet of named cells. A scenario has a cell of its own only for what it overrides, and for what follows from that.</summary>
internal sealed partial class ParameterSheet
{
    private const int HeaderRow = 3;
    private const int MostParts = 2_000;

    private readonly Book book;
    private readonly IXLWorksheet sheet;
    private readonly Dictionary<(object Source, string Text), (Formula Name, int Row)> cells = [];
    private readonly Dictionary<(Variant, Definition), (Formula Name, int Row)> parameters = [];
    private readonly HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<Formula> pinned = [];
    private int row = HeaderRow;

    public ParameterSheet(Book book)
    {
        (this.book, sheet) = (book, book.AddSheet("Parameters", "Parameters"));
        sheet.Cell(2, 1).SetText("Change a blue number on yellow, and the results follow. Black values are formulas. Grey ones are fixed: they set the number of rows.");
        Book.Head(sheet, HeaderRow, "Parameter", "Value", "Name of the cell", "Scenario", "As written", "Low", "High", "Distribution", "Source");
        foreach (var (column, width) in new[] { (1, 32), (3, 32), (5, 36), (6, 11), (7, 11), (8, 36), (9, 70) })
        {
            sheet.Column(column).Width = width;
        }

        sheet.SheetView.Freeze(HeaderRow, 1);
    }

    public Formula this[Variant variant, Definition parameter] => parameters[(variant, parameter)].Name;

    /// <summary>The model's own values come first, as a variant with no scenario.</summary>
    public void Add(Variant variant)
    {
        var values = new ParameterValues(variant);
        foreach (var parameter in variant.Constants)
        {
            var formula = parameter.Expression is { } written ? Translate(written, variant, parameter) : Mean(variant, parameter);
            var isNew = !cells.ContainsKey((parameter, formula.Text));
            var isReplaced = variant.Find(parameter.Name, null) != parameter;
            parameters[(variant, parameter)] = Cell(parameter, isReplaced ? $"{parameter.Name} before override" : parameter.Name, formula, variant, parameter.Expression?.Text ?? "the mean");
            if (isNew)
            {
                Describe(parameter, values);
            }
        }
    }

    /// <summary>A named cell for something of the model's that parameters alone decide, such as a discount rate.</summary>
    public Formula Setting(string label, Expression expression, Variant variant) => Cell(label, label, Translate(expression, variant, null), variant, expression.Text).Name;

    public Formula Setting(string label, double value, Variant variant) => Cell(label, label, Formula.Of(value), variant, "").Name;

    /// <summary>A setting that shapes the sheets. It and its parameters are marked, and a change to them fails a check.</summary>
    public Formula Fixed(string label, Expression expression, Variant variant)
    {
        var setting = Cell(label, label, Translate(expression, variant, null), variant, expression.Text);
        foreach (var cell in variant.Needs(Definition.LeavesOf([expression])).Select(parameter => parameters[(variant, parameter)]).Append(setting))
        {
            sheet.Cell(cell.Row, 2).Style.Font.SetFontColor(XLColor.DimGray).Fill.SetBackgroundColor(XLColor.Gainsboro);
            sheet.Cell(cell.Row, 3).SetText($"{cell.Name.Text} (fixed)");
        }

        if (pinned.Add(setting.Name))
        {
            var value = Formula.Of(Math.Round(new ParameterValues(variant).Evaluate(expression)));
            book.Checks.Add(($"{setting.Name.Text} is still {value.Text}; to change it, export again with --set", Formula.Compare(Formula.Call("ROUND", setting.Name, Formula.Of(8)), "=", value)));
        }

        return setting.Name;
    }

    // Excel takes these for addresses or truth values.
    [GeneratedRegex(@"^(?i:[a-z]{1,3}\d+|r|c|rc|true|false)$")]
    private static partial Regex NotAName();

    [GeneratedRegex(@"^(?i:_xl|(r|c|rc)\d)")]
    private static partial Regex NotAStart();

    private (Formula Name, int Row) Cell(object source, string label, Formula formula, Variant variant, string written)
    {
        if (cells.TryGetValue((source, formula.Text), out var known))
        {
            return known;
        }

        book.Reserve(4, "it has so many parameters and scenarios");
        var cell = sheet.Cell(++row, 2);
        if (double.TryParse(formula.Text, out var number))
        {
            Book.Input(cell, number);
        }
        else if (formula.Text.Any(letter => char.IsLetter(letter) && letter != 'E'))
        {
            book.Put(cell, formula.AsNumber.Text);
        }
        else
        {
            // Arithmetic on numbers alone is an input too.
            Book.Input(cell, 0);
            book.Put(cell, formula.AsNumber.Text);
        }

        var name = FreeName(label, variant.Scenario?.Name);
        book.Workbook.DefinedNames.Add(name, cell.AsRange());
        sheet.Cell(row, 1).SetText(label);
        sheet.Cell(row, 3).SetText(name);
        sheet.Cell(row, 4).SetText(variant.Scenario?.Name ?? "");
        sheet.Cell(row, 5).SetText(double.TryParse(written, out _) ? "" : written);
        return cells[(source, formula.Text)] = (new Formula(name, CanFail: formula.CanFail), row);
    }

    private string FreeName(string label, string? scenario)
    {
        var stem = string.Concat((scenario is null ? label : $"{label}_in_{scenario}").Take(120).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'));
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
            if (Definition.LeavesOf([end]).Length == 0 && values.Evaluate(end) is var value && double.IsFinite(value))
            {
                sheet.Cell(row, column).Value = value;
            }
            else
            {
                sheet.Cell(row, column).SetText(end.Text);
            }
        }

        sheet.Cell(row, 8).SetText(parameter.Distribution?.Text ?? "");
        sheet.Cell(row, 9).SetText(parameter.IsOverride && values.Variant.Scenario is null ? "Set on export" : parameter.Source ?? "");
    }

    private Formula Translate(Expression expression, Variant variant, Definition? within)
    {
        Formula Part(Expression part) => part switch
        {
            Literal literal => Formula.Of(literal.Value),
            Name name => this[variant, variant.Find(name.Word, within)!],
            Applied { Operands: [var condition, var then, var otherwise] } => Formula.If(Part(condition), Part(then), Part(otherwise)),
            Applied applied => Formula.Apply(applied.Operation, Part(applied.Operands[0]), applied.Operands is [_, var second] ? Part(second) : Formula.Zero),
            _ => throw new ArgumentOutOfRangeException(nameof(expression)),
        };

        return expression.Parts().Count() > MostParts ? throw book.Refusal("a parameter's expression is longer than Excel allows") : Part(expression);
    }

    private Formula Mean(Variant variant, Definition parameter)
    {
        var distribution = parameter.Distribution!;
        Formula Given(string name, Formula? usual = null) => distribution.Arguments.TryGetValue(name, out var argument) ? Translate(argument, variant, parameter) : usual!;

        var (min, max) = (Given("min", Formula.Zero), Given("max", Formula.One));
        return distribution.Family switch
        {
            Family.Beta => min + ((min == Formula.Zero ? max : max - min) * Given("alpha") / (Given("alpha") + Given("beta"))),
            Family.Gamma => distribution.Arguments.ContainsKey("rate") ? Given("shape") / Given("rate") : Given("shape") * Given("scale"),
            Family.Lognormal => Formula.Call("EXP", Given("meanlog") + (Given("sdlog") * Given("sdlog") / Formula.Of(2))),
            Family.Triangular => (min + Given("mode") + max) / Formula.Of(3),
            Family.Uniform => (min + max) / Formula.Of(2),
            Family.Dirichlet => Given("count") / variant.DirichletGroups[distribution.Group!].Aggregate(Formula.Zero, (sum, member) => sum + Translate(member.Distribution!.Arguments["count"], variant, parameter)),
            _ => Given("mean"),
        };
    }
}
