using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>One scenario's series for a measure, with its interval if it has one.</summary>
internal sealed record MeasureSeries(IReadOnlyList<double?> Values, Band? Band = null, double? Baseline = null);

/// <summary>Charts of measures by cycle.</summary>
internal static class Trends
{
    private const int MostOfAKind = 4;

    public static IEnumerable<Block> Of(RunResult run, ResultVocabulary terms)
    {
        var reference = run.Scenarios[run.Reference];
        if (reference.ByCycle is null || terms.Hides("alive"))
        {
            yield break;
        }

        List<double> years = [.. reference.ByCycle["year"].Select(year => year!.Value)];
        MeasureSeries? Own(string scenario, string measure) =>
            run.Scenarios[scenario].ByCycle!.GetValueOrDefault(measure) is { } values
                ? new(values, Baseline: run.Scenarios[scenario].Baseline.GetValueOrDefault(measure))
                : null;
        MeasureSeries? Difference(string scenario, string measure) =>
            run.Comparison.GetValueOrDefault(scenario)?.ByCycle?.GetValueOrDefault(measure) is { } values
                ? new(values)
                : null;

        var states = terms.Model.States.Values.First();
        if (states.Count <= ResultVocabulary.MostSeries)
        {
            yield return new XyChart(
                "states",
                $"People in each state, in {terms.ReferenceLabel}.",
                terms.TimeAxis,
                PeopleAxis(terms, ""),
                [
                    .. states
                        .Index()
                        .Select(state =>
                            Line(
                                terms,
                                terms.Title(state.Item),
                                state.Item,
                                years,
                                Own(run.Reference, state.Item)!,
                                state.Index
                            )
                        ),
                ]
            );
        }

        foreach (var chart in Of(terms, years, Own, Difference).Concat(CostsByCategory(run, terms)))
        {
            yield return chart;
        }
    }

    public static IEnumerable<Chart> Of(
        ResultVocabulary terms,
        IReadOnlyList<double> years,
        Func<string, string, MeasureSeries?> own,
        Func<string, string, MeasureSeries?> difference
    )
    {
        // Chart the model's named groups of states first, since they say most about its purpose; then single states.
        var states = terms.Model.States.Values.SelectMany(axis => axis).ToHashSet();
        var groups = terms
            .Measures(MeasureKind.HeadCount)
            .Where(measure => measure != "alive" && !states.Contains(measure));
        var counts = groups
            .Concat(terms.Model.States.Values.First().Skip(1).Except(terms.Model.Dead))
            .Take(MostOfAKind - 1)
            .Prepend("alive");
        var events = terms
            .Model.Moves.Where(move => !move.To.Any(terms.Model.Dead.Contains))
            .Select(move => move.Name)
            .Take(MostOfAKind - 1)
            .Append("deaths");
        foreach (
            var measure in counts
                .Concat(terms.Measures(MeasureKind.Mean))
                .Concat(events)
                .Concat(terms.Measures(MeasureKind.Outcome).Take(MostOfAKind))
        )
        {
            var (axis, what) = terms.KindOf(measure) switch
            {
                MeasureKind.HeadCount => (
                    PeopleAxis(terms, measure),
                    measure == "alive" ? "People alive" : $"People in {terms.Spaced(measure)}"
                ),
                MeasureKind.Mean => (
                    new Axis($"Mean {terms.Name(measure["mean.".Length..])}", Unit.Number),
                    $"The mean of {terms.Name(measure["mean.".Length..])} among the living"
                ),
                MeasureKind.Event => (
                    new Axis($"{terms.Title(measure)}: events {terms.PerPerson}{terms.PerCycle}", Unit.Number)
                    {
                        Includes = [0],
                    },
                    measure == "deaths" ? "Deaths" : $"Events: {terms.Spaced(measure)}"
                ),
                _ => (new Axis(terms.Title(measure), terms.UnitOf(measure)) { Includes = [0] }, terms.Title(measure)),
            };
            yield return Lines(terms, measure + "-by-year", $"{what}, by scenario.", axis, measure, years, scenario =>
                own(scenario, measure)
            );
        }

        foreach (var measure in terms.MainMeasures().Where(measure => measure is "cost" or "qaly"))
        {
            var unit = terms.UnitOf(measure);
            var noun = terms.Name(measure);
            var meaning = measure == "cost" ? " Below zero is a saving." : "";
            var axis = new Axis($"Extra {noun} {terms.PerCycle}", unit) { Includes = [0] };
            yield return Lines(
                terms,
                $"{measure}-difference",
                $"Difference in {noun} from {terms.ReferenceLabel}, as discounted.{meaning}",
                axis,
                measure,
                years,
                scenario => difference(scenario, measure)
            );

            // Percentiles do not add up, so the running total of a probabilistic analysis is of its mean alone.
            yield return Lines(
                terms,
                $"{measure}-difference-cumulative",
                $"Cumulative difference in {noun} from {terms.ReferenceLabel}, as discounted.{meaning}",
                axis with
                {
                    Title = $"Cumulative extra {noun}",
                },
                measure,
                years,
                scenario => difference(scenario, measure) is { } series ? new(RunningTotal(series.Values)) : null
            );
        }

        foreach (var measure in terms.Measures(MeasureKind.ComparisonOutcome).Take(MostOfAKind))
        {
            yield return Lines(
                terms,
                measure + "-by-year",
                $"{terms.Title(measure)} within each cycle, against {terms.ReferenceLabel}.",
                new(terms.Title(measure), terms.UnitOf(measure)),
                measure,
                years,
                scenario => difference(scenario, measure)
            );
        }
    }

    public static List<double?> RunningTotal(IEnumerable<double?> values)
    {
        double? total = 0;
        return [.. values.Select(value => total += value)];
    }

    private static Axis PeopleAxis(ResultVocabulary terms, string measure)
    {
        var share = terms.Model.Population is { Baseline: 1, Entrants: 0 };
        var which = measure.Length > 0 ? ": " + terms.Spaced(measure) : "";
        return new((share ? "Share of the cohort" : "People") + which, share ? Unit.Percent : Unit.Number)
        {
            Includes = [0],
        };
    }

    private static XyChart Lines(
        ResultVocabulary terms,
        string name,
        string caption,
        Axis axis,
        string measure,
        IReadOnlyList<double> years,
        Func<string, MeasureSeries?> seriesOf
    )
    {
        List<Series> lines =
        [
            .. from scenario in terms.Charted
            let series = seriesOf(scenario)
            where series is not null
            select Line(terms, terms.Label(scenario), measure, years, series, terms.Colour(scenario)),
        ];
        var bands = lines.Any(line => line.Low is not null) ? " Lines are means, and bands hold 95% of the draws." : "";
        return new(name, caption + bands + terms.ChartedNote, terms.TimeAxis, axis, lines);
    }

    // Head-counts are plotted at the end of their cycle. So is every measure in a model with no calendar, which matches
    // the years of the budget impact.
    private static Series Line(
        ResultVocabulary terms,
        string name,
        string measure,
        IReadOnlyList<double> years,
        MeasureSeries series,
        int colour
    )
    {
        var time = terms.Model.Time;
        List<double> x =
            terms.KindOf(measure) is MeasureKind.HeadCount or MeasureKind.Mean || time.Start == 0
                ? [.. years.Select((_, cycle) => time.Start + ((cycle + 1) * time.CycleLength))]
                : [.. years];
        return series.Baseline is { } baseline
            ? new(name, [time.Start, .. x], [baseline, .. series.Values]) { Colour = colour }
            : new(name, x, series.Values)
            {
                Colour = colour,
                Low = series.Band?.Low,
                High = series.Band?.High,
            };
    }

    private static IEnumerable<Chart> CostsByCategory(RunResult run, ResultVocabulary terms)
    {
        if (terms.HasCosts && !terms.Hides("cost") && run.Scenarios[run.Reference].Undiscounted.ByCycle is { } amounts)
        {
            var budget = new BudgetYears(run, terms);
            yield return new XyChart(
                "costs-by-category",
                $"Costs by category in {terms.ReferenceLabel}, without discounting.{budget.Note}",
                budget.Axis,
                new($"Cost {budget.Per}", terms.Money) { Includes = [0] },
                budget.Stacks(amounts)
            );
        }
    }
}
