using ClosedXML.Excel;
using PdSim.Engine;
using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Reports.Writers;

namespace PdSim.Export;

/// <summary>One scenario's traces, and what the engine makes of it.</summary>
internal sealed record ScenarioTrace(string Scenario, TraceSheet[] Traces, Outcome Outcome);

/// <summary>The comparison, the totals behind it, the engine's own totals, and the checks on the inputs.</summary>
internal sealed class ResultSheet(
    WorkbookBuilder book,
    IXLWorksheet sheet,
    ExportChoice export,
    List<ScenarioTrace> scenarios,
    List<SheetFormula> thresholds
)
{
    private const int HeaderRow = 5;

    private readonly List<string> measures = [.. scenarios[0].Traces[0].Measures];

    private Model Model => export.Solver.Model;

    private int TotalsRow => HeaderRow + thresholds.Count + 9;

    private int EngineRow => TotalsRow + measures.Count + 2;

    private int ChecksRow => EngineRow + measures.Count + 2;

    public void Write()
    {
        sheet.Column(1).Width = 52;
        sheet.Columns(2, scenarios.Count + 1).Width = 22;
        sheet
            .Cell(2, 1)
            .SetText(
                $"Perspective: {export.Perspective}. Reference: {export.Reference}. Amounts are discounted"
                    + $"{(Model.Currency is { } currency ? $", and costs are in {currency}" : "")}."
            );
        WriteTotals();
        WriteComparison(WriteChecks());
    }

    /// <summary>Says where a total is not the engine's; null if all are.</summary>
    public string? Disagreement()
    {
        foreach (var (row, measure) in measures.Index())
        {
            foreach (var (column, scenario) in scenarios.Index())
            {
                var found = sheet.Cell(TotalsRow + 1 + row, column + 2).Value;
                var expected = sheet.Cell(EngineRow + 1 + row, column + 2).GetDouble();
                if (!found.IsNumber || Math.Abs(found.GetNumber() - expected) > (1e-8 * Math.Abs(expected)) + 1e-10)
                {
                    return $"a spreadsheet's arithmetic gives {found} for {measure} in scenario \""
                        + $"{scenario.Scenario}\", and the engine gives {expected}";
                }
            }
        }

        return null;
    }

    private static SheetFormula Words(string text) => new($"\"{text}\"");

    private static SheetFormula At(int row, int scenario) =>
        new($"{XLHelper.GetColumnLetterFromNumber(scenario + 2)}{row}");

    private void Head(int row, string title)
    {
        WorkbookBuilder.Head(sheet, row, [title, .. scenarios.Select(scenario => scenario.Scenario)]);
        sheet.Range(row, 2, row, scenarios.Count + 1).Style.Alignment.Horizontal = XLAlignmentHorizontalValues.Right;
    }

    private void Line(int row, string label, Func<int, SheetFormula?> formulaOf)
    {
        sheet.Cell(row, 1).SetText(label);
        for (var scenario = 0; scenario < scenarios.Count; scenario++)
        {
            if (formulaOf(scenario) is { } formula)
            {
                book.Put(sheet.Cell(row, scenario + 2), formula.Text)
                    .Style.NumberFormat.SetFormat(FormulaGrid.Figures)
                    .Alignment.SetHorizontal(XLAlignmentHorizontalValues.Right);
            }
        }
    }

    private void WriteTotals()
    {
        Head(TotalsRow, "Totals from the traces");
        Head(EngineRow, "PdSim's exact totals on export (these do not change)");
        foreach (var (index, measure) in measures.Index())
        {
            var column = Model.Columns.Measures.First(known => known.Name == measure).Column;
            double Total(Outcome outcome) =>
                Enumerable
                    .Range(0, outcome.Strata)
                    .Sum(stratum =>
                        Enumerable.Range(1, outcome.Cycles).Sum(cycle => outcome.Row(stratum, cycle)[column])
                    );

            Line(TotalsRow + 1 + index, measure, scenario =>
                scenarios[scenario].Traces.Aggregate(SheetFormula.Zero, (sum, trace) => sum + trace.Total(measure))
            );
            Line(EngineRow + 1 + index, measure, scenario => SheetFormula.Of(Total(scenarios[scenario].Outcome)));
        }
    }

    /// <returns>The condition that all hold.</returns>
    private SheetFormula WriteChecks()
    {
        WorkbookBuilder.Head(sheet, ChecksRow, "Checks on the inputs", "Holds (1 or 0)");
        foreach (var (index, (rule, holds)) in book.Checks.Index())
        {
            sheet.Cell(ChecksRow + 1 + index, 1).SetWrapped(rule);
            book.Put(
                sheet.Cell(ChecksRow + 1 + index, 2),
                SheetFormula.Call("IFERROR", holds.AsNumber, SheetFormula.Zero).Text
            );
        }

        var allHold = SheetFormula.Compare(
            SheetFormula.Call("MIN", WorkbookBuilder.Reference(sheet, 2, ChecksRow + 1, ChecksRow + book.Checks.Count)),
            "=",
            SheetFormula.One
        );
        book.Put(
            sheet.Cell(3, 1),
            SheetFormula
                .If(
                    allHold,
                    Words("The inputs pass every check."),
                    Words("AN INPUT IS NOT VALID: see the checks at the foot of this sheet.")
                )
                .Text
        );
        return allHold;
    }

    private void WriteComparison(SheetFormula isValid)
    {
        const int Cost = HeaderRow + 1;
        const int Qaly = HeaderRow + 2;
        const int ExtraCost = HeaderRow + 3;
        const int ExtraQaly = HeaderRow + 4;
        var reference = scenarios.FindIndex(scenario => scenario.Scenario == export.Reference);
        SheetFormula Sum(int scenario, bool isCost) =>
            SheetFormula.If(
                isValid,
                Model
                    .Perspectives[export.Perspective]
                    .Where(category => Model.Categories[category].IsCost == isCost)
                    .Aggregate(SheetFormula.Zero, (sum, category) => sum + At(TotalsRow + 1 + category, scenario)),
                SheetFormula.Missing
            );
        void Compared(int row, string label, Func<int, SheetFormula> formulaOf) =>
            Line(row, label, scenario => scenario == reference ? null : formulaOf(scenario));

        Head(HeaderRow, "Results");
        Line(Cost, "Cost", scenario => Sum(scenario, isCost: true));
        Line(Qaly, "QALYs", scenario => Sum(scenario, isCost: false));
        Compared(ExtraCost, "Extra cost", scenario => Difference(At(Cost, scenario), At(Cost, reference)));
        Compared(ExtraQaly, "Extra QALYs", scenario => Difference(At(Qaly, scenario), At(Qaly, reference)));
        Compared(HeaderRow + 5, "ICER", scenario =>
            SheetFormula.If(
                SheetFormula.Compare(At(ExtraCost, scenario) * At(ExtraQaly, scenario), ">", SheetFormula.Zero),
                At(ExtraCost, scenario) / At(ExtraQaly, scenario),
                Words("none")
            )
        );
        Compared(HeaderRow + 6, "Verdict", scenario => Verdict(At(ExtraCost, scenario), At(ExtraQaly, scenario)));
        foreach (var (index, threshold) in thresholds.Index())
        {
            Compared(HeaderRow + 7 + index, "", scenario =>
                (threshold * At(ExtraQaly, scenario)) - At(ExtraCost, scenario)
            );
            book.Put(
                sheet.Cell(HeaderRow + 7 + index, 1),
                $"\"Net monetary benefit at \"&{threshold.Text}&\" per QALY\""
            );
        }
    }

    // As in a run, a difference within 1e-12 of its totals is rounding. It must not decide a verdict, or divide a cost.
    private static SheetFormula Difference(SheetFormula own, SheetFormula reference) =>
        SheetFormula.If(
            SheetFormula.Compare(
                SheetFormula.Call("ABS", own - reference),
                "<=",
                SheetFormula.Of(1e-12) * SheetFormula.Call("ABS", reference)
            ),
            SheetFormula.Zero,
            own - reference
        );

    private static SheetFormula Verdict(SheetFormula cost, SheetFormula qalys)
    {
        SheetFormula Both(string ofCost, string ofQalys) =>
            SheetFormula.Apply(
                Operation.And,
                SheetFormula.Compare(cost, ofCost, SheetFormula.Zero),
                SheetFormula.Compare(qalys, ofQalys, SheetFormula.Zero)
            );

        (SheetFormula When, string Verdict)[] cases =
        [
            (Both("=", "="), "same"),
            (Both("<=", ">="), "dominant"),
            (Both(">=", "<="), "dominated"),
            (Both(">", ">"), "costlier-better"),
        ];
        return Enumerable
            .Reverse(cases)
            .Aggregate(Words("cheaper-worse"), (otherwise, one) =>
                SheetFormula.If(one.When, Words(one.Verdict), otherwise)
            );
    }
}
