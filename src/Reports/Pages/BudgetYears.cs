using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>Gathers cycles into whole years from the start, as a budget does.</summary>
internal sealed class BudgetYears
{
    private readonly List<int[]> cycles;
    private readonly ResultVocabulary terms;

    public BudgetYears(RunResult run, ResultVocabulary terms)
    {
        this.terms = terms;
        var time = terms.Model.Time;
        var clock = run.Scenarios[run.Reference].ByCycle!["year"];
        var covered = Enumerable
            .Range(0, clock.Count)
            .Where(cycle => terms.Years?.Covers(clock[cycle]!.Value) != false);
        var groups = covered.GroupBy(cycle => Math.Floor((cycle * time.CycleLength) + 1e-9)).ToList();
        cycles = [.. groups.Select(year => year.ToArray())];
        Years =
        [
            .. groups.Select(year => time.Start == 0 ? year.Key + 1 : Math.Floor(clock[0]!.Value + 1e-9) + year.Key),
        ];
        Axis = new(time.Start == 0 ? "Year (1 is the first)" : "Year", Unit.Plain) { Whole = true };
        Categories = [.. terms.Model.Categories.Where(category => terms.KindOf(category) == MeasureKind.Cost)];

        // A year of 53 weekly cycles is still a year.
        var uneven = Years
            .Zip(cycles, (year, within) => (Year: year, Length: within.Length * time.CycleLength))
            .Where(row => Math.Abs(row.Length - 1) > 0.05)
            .ToList();
        var lengths = uneven.Select(row => $"year {row.Year} holds {ResultVocabulary.Duration(row.Length)}");
        Per = time.CycleLength > 1 ? "a cycle" : "a year";
        Note =
            uneven.Count == 0 ? ""
            : time.CycleLength > 1
                ? $" Each figure is for a whole cycle of {ResultVocabulary.Duration(time.CycleLength)}."
            : $" Not every figure is for one year: {PlainText.List(lengths, 4)}.";
    }

    public IReadOnlyList<double> Years { get; }

    public Axis Axis { get; }

    /// <summary>What one figure is for, to end an axis's title.</summary>
    public string Per { get; }

    /// <summary>The end of a caption, where the cycles do not make whole years.</summary>
    public string Note { get; }

    /// <summary>The cost categories of the perspective.</summary>
    public IReadOnlyList<string> Categories { get; }

    public List<double?> Sum(IReadOnlyList<double?> byCycle) =>
        [.. cycles.Select(year => year.Sum(cycle => byCycle[cycle]))];

    public List<Series> Stacks(IReadOnlyDictionary<string, IReadOnlyList<double?>> amounts)
    {
        var sums = Categories
            .Select(category => (Name: terms.Category(category), Values: Sum(amounts[category])))
            .ToList();
        if (sums.Count > ResultVocabulary.MostSeries)
        {
            var rest = sums.OrderByDescending(category => category.Values.Sum(value => Math.Abs(value ?? 0)))
                .Skip(ResultVocabulary.MostSeries - 1)
                .ToList();
            sums =
            [
                .. sums.Except(rest),
                ("all others", [.. Years.Select((_, year) => rest.Sum(category => category.Values[year]))]),
            ];
        }

        return
        [
            .. sums.Select(
                    (category, index) =>
                        new Series(category.Name, Years, category.Values, Mark.Stack) { Colour = index }
                )
                .Where(stack => stack.Y.Any(value => value != 0)),
        ];
    }
}
