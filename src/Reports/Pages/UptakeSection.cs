using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>The budget impact of a cohort model, as people take each scenario up.</summary>
internal static class UptakeSection
{
    public static IEnumerable<Block> Of(RunResult run, ResultVocabulary terms) =>
        from entry in run.Budget ?? new Dictionary<string, BudgetResult>()
        let budget = entry.Value
        let running = Trends.RunningTotal(budget.ByYear)
        select new ReportTable(
            $"Budget impact as {terms.Label(entry.Key)} is taken up in place of {terms.ReferenceLabel}",
            ["Year", "People who begin treatment", "Uptake", "Extra cost", "Running total"],
            [
                .. budget.ByYear.Select(
                    (cost, year) =>
                        new Row(
                            Unit.Plain.Cell(year + 1),
                            Known(Unit.Number, budget.Starters[year]),
                            Known(Unit.Percent, budget.Uptake[year]),
                            Known(terms.Money, cost),
                            Known(terms.Money, running[year])
                        )
                ),
            ]
        )
        {
            Name = "Uptake " + entry.Key,
            Note = "A year's cost is for all who have begun by then, without discounting.",
        };

    public static IEnumerable<TidyTable> Files(RunResult run) =>
        run.Budget is null
            ? []
            :
            [
                new(
                    "budget-uptake",
                    ["scenario", "reference", "year", "starters", "uptake", "cost", "running_total"],
                    from entry in run.Budget
                    let running = Trends.RunningTotal(entry.Value.ByYear)
                    from cost in entry.Value.ByYear.Index()
                    let year = cost.Index
                    select new object?[]
                    {
                        entry.Key,
                        run.Reference,
                        year + 1,
                        entry.Value.Starters[year],
                        entry.Value.Uptake[year],
                        cost.Item,
                        running[year],
                    }
                ),
            ];

    private static Cell Known(Unit unit, double? value) => value is null ? Cell.Redacted : unit.Cell(value);
}
