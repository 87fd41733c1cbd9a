using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>Undiscounted cost differences by category and year, with a running total.</summary>
internal static class BudgetImpact
{
    public static IEnumerable<Block> Of(RunResult run, ResultVocabulary terms)
    {
        var contrasts = Contrasts(run, terms);
        if (contrasts.Count == 0)
        {
            yield break;
        }

        var budget = new BudgetYears(run, terms);
        yield return new Paragraph(
            "Cost differences without discounting; below zero is a saving."
                + (
                    contrasts.Count > ResultVocabulary.MostSeries
                        ? $" The first {ResultVocabulary.MostSeries} comparisons are shown, "
                            + "and budget-impact.csv has them all."
                        : ""
                )
        );
        foreach (var (_, scenario, against, amounts) in contrasts.Take(ResultVocabulary.MostSeries))
        {
            yield return new XyChart(
                $"budget-impact-{scenario}",
                $"Budget impact of {terms.Label(scenario)} against {terms.Label(against)}, "
                    + $"without discounting.{budget.Note}",
                budget.Axis,
                new($"Extra cost {budget.Per}", terms.Money) { Includes = [0] },
                budget.Stacks(amounts)
            );
        }

        foreach (var (_, scenario, against, amounts) in contrasts.Take(ResultVocabulary.MostSeries))
        {
            var columns = Columns(budget, amounts);
            yield return new ReportTable(
                $"Budget impact of {terms.Label(scenario)} against {terms.Label(against)}, without discounting",
                ["Year", .. budget.Categories.Select(terms.Category), "Total", "Running total"],
                [
                    .. budget.Years.Select(
                        (year, index) =>
                            new Row([
                                Unit.Plain.Cell(year),
                                .. columns.Select(column => terms.Money.Cell(column[index])),
                            ])
                    ),
                ]
            )
            {
                Name = "Budget " + scenario,
                Note = budget.Note.Trim(),
            };
        }
    }

    public static IEnumerable<TidyTable> Files(RunResult run, ResultVocabulary terms)
    {
        if (Contrasts(run, terms) is { Count: > 0 } contrasts)
        {
            var budget = new BudgetYears(run, terms);
            yield return new(
                "budget-impact",
                ["scenario", "reference", "year", .. budget.Categories, "cost", "running_total"],
                from contrast in contrasts
                let columns = Columns(budget, contrast.Value)
                from year in budget.Years.Index()
                select (object?[])
                    [contrast.Scenario, contrast.Against, year.Item, .. columns.Select(column => column[year.Index])]
            );
        }
    }

    private static List<Contrast<IReadOnlyDictionary<string, IReadOnlyList<double?>>>> Contrasts(
        RunResult run,
        ResultVocabulary terms
    ) =>
        [
            .. from contrast in terms.Contrasts(run.Comparison, run.Pairs)
            where terms.HasCosts && !terms.Hides("cost") && contrast.Value.Undiscounted.ByCycle is not null
            select new Contrast<IReadOnlyDictionary<string, IReadOnlyList<double?>>>(
                contrast.Name,
                contrast.Scenario,
                contrast.Against,
                contrast.Value.Undiscounted.ByCycle!
            ),
        ];

    private static List<List<double?>> Columns(
        BudgetYears budget,
        IReadOnlyDictionary<string, IReadOnlyList<double?>> amounts
    )
    {
        var total = budget.Sum(amounts["cost"]);
        return
        [
            .. budget.Categories.Select(category => budget.Sum(amounts[category])),
            total,
            Trends.RunningTotal(total),
        ];
    }
}
