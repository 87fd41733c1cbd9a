using ClosedXML.Excel;
using PdSim.Engine;
using PdSim.Modeling;
using PdSim.Reports.Writers;

namespace PdSim.Reports.Export;

/// <summary>One scenario's traces, and what the engine makes of it.</summary>
internal sealed record Traced(string Scenario, TraceSheet[] Traces, Outcome Outcome);

/// <summary>The comparison, the totals behind it, the engine's own totals, and the checks on the inputs.</summary>
internal sealed class ResultSheet(Book book, IXLWorksheet sheet, ExportChoice export, List<Traced> scenarios, List<Formula> thresholds)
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
        sheet.Cell(2, 1).SetText($"Perspective: {export.Perspective}. Reference: {export.Reference}. Amounts are discounted{(Model.Currency is { } currency ? $", and costs are in {currency}" : "")}.");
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
                var (found, expected) = (sheet.Cell(TotalsRow + 1 + row, column + 2).Value, sheet.Cell(EngineRow + 1 + row, column + 2).GetDouble());
                if (!found.IsNumber || Math.Abs(found.GetNumber() - expected) > (1e-8 * Math.Abs(expected)) + 1e-10)
                {
                    return $"a spreadsheet's arithmetic gives {found} for {measure} in scenario \"{scenario.Scenario}\", and the engine gives {expected}";
                }
            }
        }

        return null;
    }

    private static Formula Words(string text) => new($"\"{text}\"");

    private static Formula At(int row, int scenario) => new($"{XLHelper.GetColumnLetterFromNumber(scenario + 2)}{row}");

    private void Head(int row, string title)
    {
        Book.Head(sheet, row, [title, .. scenarios.Select(scenario => scenario.Scenario)]);
        sheet.Range(row, 2, row, scenarios.Count + 1).Style.Alignment.Horizontal = XLAlignmentHorizontalValues.Right;
    }

    private void Line(int row, string label, Func<int, Formula?> formulaOf)
    {
        sheet.Cell(row, 1).SetText(label);
        for (var scenario = 0; scenario < scenarios.Count; scenario++)
        {
            if (formulaOf(scenario) is { } formula)
            {
                book.Put(sheet.Cell(row, scenario + 2), formula.Text).Style.NumberFormat.SetFormat(Grid.Figures).Alignment.SetHorizontal(XLAlignmentHorizontalValues.Right);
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
            double Total(Outcome outcome) => Enumerable.Range(0, outcome.Strata).Sum(stratum => Enumerable.Range(1, outcome.Cycles).Sum(cycle => outcome.Row(stratum, cycle)[column]));

            Line(TotalsRow + 1 + index, measure, scenario => scenarios[scenario].Traces.Aggregate(Formula.Zero, (sum, trace) => sum + trace.Total(measure)));
            Line(EngineRow + 1 + index, measure, scenario => Formula.Of(Total(scenarios[scenario].Outcome)));
        }
    }

    /// <returns>The condition that all hold.</returns>
    private Formula WriteChecks()
    {
        Book.Head(sheet, ChecksRow, "Checks on the inputs", "Holds (1 or 0)");
        foreach (var (index, (rule, holds)) in book.Checks.Index())
        {
            sheet.Cell(ChecksRow + 1 + index, 1).SetWrapped(rule);
            book.Put(sheet.Cell(ChecksRow + 1 + index, 2), Formula.Call("IFERROR", holds.AsNumber, Formula.Zero).Text);
        }

        var allHold = Formula.Compare(Formula.Call("MIN", Book.Reference(sheet, 2, ChecksRow + 1, ChecksRow + book.Checks.Count)), "=", Formula.One);
        book.Put(sheet.Cell(3, 1), Formula.If(allHold, Words("The inputs pass every check."), Words("AN INPUT IS NOT VALID: see the checks at the foot of this sheet.")).Text);
        return allHold;
    }

    private void WriteComparison(Formula isValid)
    {
        const int Cost = HeaderRow + 1, Qaly = HeaderRow + 2, ExtraCost = HeaderRow + 3, ExtraQaly = HeaderRow + 4;
        var reference = scenarios.FindIndex(scenario => scenario.Scenario == export.Reference);
        Formula Sum(int scenario, bool isCost) => Formula.If(
            isValid,
            Model.Perspectives[export.Perspective].Where(category => Model.Categories[category].IsCost == isCost).Aggregate(Formula.Zero, (sum, category) => sum + At(TotalsRow + 1 + category, scenario)),
            Formula.Missing);
        void Compared(int row, string label, Func<int, Formula> formulaOf) => Line(row, label, scenario => scenario == reference ? null : formulaOf(scenario));

        Head(HeaderRow, "Results");
        Line(Cost, "Cost", scenario => Sum(scenario, isCost: true));
        Line(Qaly, "QALYs", scenario => Sum(scenario, isCost: false));
        Compared(ExtraCost, "Extra cost", scenario => Difference(At(Cost, scenario), At(Cost, reference)));
        Compared(ExtraQaly, "Extra QALYs", scenario => Difference(At(Qaly, scenario), At(Qaly, reference)));
        Compared(HeaderRow + 5, "ICER", scenario =>
            Formula.If(Formula.Compare(At(ExtraCost, scenario) * At(ExtraQaly, scenario), ">", Formula.Zero), At(ExtraCost, scenario) / At(ExtraQaly, scenario), Words("none")));
        Compared(HeaderRow + 6, "Verdict", scenario => Verdict(At(ExtraCost, scenario), At(ExtraQaly, scenario)));
        foreach (var (index, threshold) in thresholds.Index())
        {
            Compared(HeaderRow + 7 + index, "", scenario => (threshold * At(ExtraQaly, scenario)) - At(ExtraCost, scenario));
            book.Put(sheet.Cell(HeaderRow + 7 + index, 1), $"\"Net monetary benefit at \"&{threshold.Text}&\" per QALY\"");
        }
    }

    // As in a run, a difference within 1e-12 of its totals is rounding. It must not decide a verdict, or divide a cost.
    private static Formula Difference(Formula own, Formula reference) =>
        Formula.If(Formula.Compare(Formula.Call("ABS", own - reference), "<=", Formula.Of(1e-12) * Formula.Call("ABS", reference)), Formula.Zero, own - reference);

    private static Formula Verdict(Formula cost, Formula qalys)
    {
        Formula Both(string ofCost, string ofQalys) => Formula.Apply(Operation.And, Formula.Compare(cost, ofCost, Formula.Zero), Formula.Compare(qalys, ofQalys, Formula.Zero));

        (Formula When, string Verdict)[] cases = [(Both("=", "="), "same"), (Both("<=", ">="), "dominant"), (Both(">=", "<="), "dominated"), (Both(">", ">"), "costlier-better")];
        return Enumerable.Reverse(cases).Aggregate(Words("cheaper-worse"), (otherwise, one) => Formula.If(one.When, Words(one.Verdict), otherwise));
    }
}
