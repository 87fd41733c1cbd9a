using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>Gathers cycles into whole years from the start, as a budget does.</summary>
internal sealed class BudgetYears
{
    private readonly List<int[]> cycles;

    public BudgetYears(RunResult run, Terms terms)
    {
        var (time, clock) = (terms.Model.Time, run.Scenarios[run.Reference].ByCycle!["year"]);
        var covered = Enumerable.Range(0, clock.Count).Where(cycle => terms.Years is not { } window || (clock[cycle] + 1e-9 >= window.From && clock[cycle] + 1e-9 < window.To + 1));
        var groups = covered.GroupBy(cycle => Math.Floor((cycle * time.CycleLength) + 1e-9)).ToList();
        cycles = [.. groups.Select(year => year.ToArray())];
        Years = [.. groups.Select(year => time.Start == 0 ? year.Key + 1 : Math.Floor(clock[0]!.Value + 1e-9) + year.Key)];
        Axis = new(time.Start == 0 ? "Year (1 is the first)" : "Year", Unit.Plain) { Whole = true };
        Categories = [.. terms.Model.Categories.Where(category => terms.KindOf(category) == MeasureKind.Cost)];
    }

    public IReadOnlyList<double> Years { get; }

    public Axis Axis { get; }

    /// <summary>The cost categories of the perspective.</summary>
    public IReadOnlyList<string> Categories { get; }

    public List<double?> Sum(IReadOnlyList<double?> byCycle) => [.. cycles.Select(year => year.Sum(cycle => byCycle[cycle]))];

    public List<Series> Stacks(IReadOnlyDictionary<string, IReadOnlyList<double?>> amounts)
    {
        var sums = Categories.Select(category => (Name: category[5..], Values: Sum(amounts[category]))).ToList();
        if (sums.Count > Terms.MostSeries)
        {
            var rest = sums.OrderByDescending(category => category.Values.Sum(value => Math.Abs(value ?? 0))).Skip(Terms.MostSeries - 1).ToList();
            sums = [.. sums.Except(rest), ("all others", [.. Years.Select((_, year) => rest.Sum(category => category.Values[year]))])];
        }

        return [.. sums.Select((category, index) => new Series(category.Name, Years, category.Values, Mark.Stack) { Colour = index }).Where(stack => stack.Y.Any(value => value != 0))];
    }
}

/// <summary>Undiscounted cost differences by category and year, with a running total.</summary>
internal static class BudgetImpact
{
    public static IEnumerable<Block> Of(RunResult run, Terms terms)
    {
        var contrasts = Contrasts(run, terms);
        if (contrasts.Count == 0)
        {
            yield break;
        }

        var budget = new BudgetYears(run, terms);
        yield return new Paragraph("Cost differences without discounting; below zero is a saving." + (contrasts.Count > Terms.MostSeries ? $" The first {Terms.MostSeries} comparisons are shown, and budget-impact.csv has them all." : ""));
        foreach (var (_, scenario, against, amounts) in contrasts.Take(Terms.MostSeries))
        {
            yield return new XyChart($"budget-impact-{scenario}", $"Budget impact of {scenario} against {against}.", budget.Axis, new("Extra cost a year", terms.Money) { Includes = [0] }, budget.Stacks(amounts));
        }

        foreach (var (_, scenario, against, amounts) in contrasts.Take(Terms.MostSeries))
        {
            var columns = Columns(budget, amounts);
            yield return new Listing(
                $"Budget impact of {scenario} against {against}",
                ["Year", .. budget.Categories.Select(category => category[5..]), "Total", "Running total"],
                [.. budget.Years.Select((year, index) => new Row([Unit.Plain.Cell(year), .. columns.Select(column => terms.Money.Cell(column[index]))]))])
            { Name = "Budget " + scenario };
        }
    }

    public static IEnumerable<TidyTable> Files(RunResult run, Terms terms)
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
                select (object?[])[contrast.Scenario, contrast.Against, year.Item, .. columns.Select(column => column[year.Index])]);
        }
    }

    private static List<Contrast<IReadOnlyDictionary<string, IReadOnlyList<double?>>>> Contrasts(RunResult run, Terms terms) =>
    [
        .. from contrast in terms.Contrasts(run.Comparison, run.Pairs)
           where terms.HasCosts && contrast.Value.Undiscounted.ByCycle is not null
           select new Contrast<IReadOnlyDictionary<string, IReadOnlyList<double?>>>(contrast.Name, contrast.Scenario, contrast.Against, contrast.Value.Undiscounted.ByCycle!),
    ];

    private static List<List<double?>> Columns(BudgetYears budget, IReadOnlyDictionary<string, IReadOnlyList<double?>> amounts)
    {
        var total = budget.Sum(amounts["cost"]);
        return [.. budget.Categories.Select(category => budget.Sum(amounts[category])), total, Trends.RunningTotal(total)];
    }
}
