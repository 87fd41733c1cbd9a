using PdSim.Engine;
using PdSim.Engine.Markov.Compiling;
using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;
using PdSim.Reports.Writers;

namespace PdSim.Export;

/// <param name="Solver">Of the exact method, with no strata.</param>
/// <param name="Thresholds">Empty for the model's own.</param>
internal sealed record ExportChoice(
    Solver Solver,
    IReadOnlyList<string> Scenarios,
    string Reference,
    string Perspective,
    IReadOnlyList<double> Thresholds
);

/// <summary>Writes a cohort model as a workbook of live formulas.</summary>
internal static class ModelWorkbook
{
    private const int FewestColumns = 10;

    private static readonly string[] Guide =
    [
        "Results compares the scenarios. Beneath that are the totals from the traces, "
            + "PdSim's own totals to hold them against, and checks on the inputs.",
        "Parameters has a named cell for each input. A scenario has a cell of its own for what it overrides, "
            + "and for what follows from that.",
        "Each Table sheet holds one of the model's tables. Derived holds the rates, "
            + "probabilities and amounts that are the same in every cycle.",
        "Each Entry sheet works out how many people start in each state.",
        "Each Trace sheet has a row for each cycle, and a run of rows for each group that enters. "
            + "From left to right: people as the cycle begins; values for one person; "
            + "moves, step by step; people at the end; years lived; and what they earn.",
        "Blue numbers on yellow may be changed. Grey ones set the number of rows, so export again to change them. "
            + "A number that the model writes inside a formula stays inside it.",
        "An error value where nobody is, such as a table's row for an age that nobody reaches, does no harm. "
            + "One that people meet reaches the results. 1E+100 stands for infinity.",
        "Every parameter is at its value. The workbook draws nothing from the distributions, "
            + "and has no macros or links.",
    ];

    /// <exception cref="InputException">
    /// The model has a fault, is too large, or needs arithmetic that a spreadsheet lacks.
    /// </exception>
    public static void Write(ExportChoice export, Stream stream, CancellationToken cancellation)
    {
        var model = export.Solver.Model;
        using var book = new WorkbookBuilder(model, cancellation);
        WriteAbout(book, model);
        var resultSheet = book.AddSheet("Results", model.Title);
        var workings = new SharedCells(book, model);
        var own = new ScenarioSettings(workings.Parameters, new ResolvedScenario(model, null, [], new Diagnostics()));
        var reference = ResolvedScenario.Of(model, export.Reference, []);
        var given =
            export.Thresholds.Count > 0 ? export.Thresholds : Settings.Thresholds(new ParameterValues(reference));
        var scenarios = export
            .Scenarios.Select(name => new ScenarioSettings(
                workings.Parameters,
                name == export.Reference ? reference : ResolvedScenario.Of(model, name, [])
            ))
            .ToList();
        List<SheetFormula> thresholds =
        [
            .. given.Select(
                (threshold, index) =>
                    export.Thresholds.Count > 0 || model.Thresholds[index] is Literal
                        ? workings.Parameters.Setting($"threshold {index + 1}", threshold, own.Resolved)
                        : workings.Parameters.Setting($"threshold {index + 1}", model.Thresholds[index], reference)
            ),
        ];

        var rows = scenarios.Sum(scenario => scenario.Rows) * model.Population.Sexes.Count;
        book.RequireRoom(
            rows * FewestColumns,
            $"its traces have {rows:N0} rows, one for each scenario, sex, age and cycle of entry, "
                + "profile of traits and cycle"
        );
        var traced = scenarios.ConvertAll(scenario => Trace(workings, scenario, export.Solver, cancellation));
        var results = new ResultSheet(book, resultSheet, export, traced, thresholds);
        results.Write();
        if (results.Disagreement() is { } disagreement)
        {
            throw traced
                .SelectMany(one => one.Traces)
                .Select(trace => trace.FailedCurve())
                .FirstOrDefault(fault => fault is not null)
                ?? model.Location.Error(
                    $"this model cannot be exported: {disagreement}",
                    "A spreadsheet has no infinity, so look for a division by zero"
                        + (model.Curves.Count > 0 ? ", a curve that is read far into its tail," : "")
                        + " or the logarithm of zero, and guard it with if()."
                );
        }

        book.Live.Save(book.Workbook, stream);
    }

    private static ScenarioTrace Trace(
        SharedCells workings,
        ScenarioSettings scenario,
        Solver solver,
        CancellationToken cancellation
    )
    {
        var name = scenario.Resolved.Scenario!.Name;
        var outcome = solver.Solve([new Evaluation(name)], cancellation)[0];
        CompiledModel[] bySex =
        [
            .. scenario.Model.Population.Sexes.Select(sex =>
                ModelCompiler.Compile(scenario.Resolved, sex, scenario.Clock, [], Stratification.None, keepsNames: true)
            ),
        ];
        var entry = new EntrySheet(workings, scenario, bySex);
        return new ScenarioTrace(
            name,
            Array.ConvertAll(bySex, compiled => new TraceSheet(workings, scenario, compiled, entry)),
            outcome
        );
    }

    private static void WriteAbout(WorkbookBuilder book, Model model)
    {
        var sheet = book.AddSheet("About", model.Title);
        sheet.Column(1).Width = 120;
        foreach (
            var (index, text) in (
                (string[])
                    [
                        model.Notes?.Trim() ?? "",
                        "",
                        .. Guide,
                        "",
                        $"Written by pdsim export. The SHA-256 of the model's files is {model.Sha256}.",
                    ]
            ).Index()
        )
        {
            sheet.Cell(index + 2, 1).SetWrapped(text);
        }
    }
}
