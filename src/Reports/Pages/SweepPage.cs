using PdSim.Documents;
using PdSim.Reports.Data;

namespace PdSim.Reports.Pages;

internal static class SweepPage
{
    private const int MostBars = 30;

    public static AnalysisParts Of(SweepResult sweep, ResultVocabulary terms) =>
        new(
            $"Sweep of {PlainText.Count(sweep.Cases.Count, "case")}",
            Finding(sweep, terms),
            Results(sweep, terms),
            [new("Across the cases", Charts(sweep, terms))],
            CaseFiles.Of(sweep, terms)
        );

    public static List<string> Varied(SweepResult sweep) =>
        [.. sweep.Cases.SelectMany(one => one.Values!.Keys).Distinct()];

    /// <summary>The curves that some case replaces.</summary>
    public static List<string> Replaced(SweepResult sweep) =>
        [.. sweep.Cases.SelectMany(one => one.Curves?.Keys ?? []).Distinct()];

    public static bool IsNamed(SweepResult sweep) => sweep.Cases.Any(one => one.Name is not null);

    public static double? ValueOf(CaseResult one, string parameter) =>
        one.Values!.TryGetValue(parameter, out var value) ? value : null;

    private static bool IsDecision(SweepResult sweep, ResultVocabulary terms) =>
        terms.IsEconomic && sweep.Cases[0].Comparison.Count > 0;

    private static string Finding(SweepResult sweep, ResultVocabulary terms)
    {
        var over =
            $"Over {PlainText.Count(sweep.Cases.Count, "case")} of "
            + $"{terms.Labels([.. Varied(sweep), .. Replaced(sweep)], 4)}";
        if (!IsDecision(sweep, terms))
        {
            var measure = terms.MainMeasure;
            var unit = terms.UnitOf(terms.MainMeasure);
            var values = sweep.Cases.Select(one => RunPage.Value(one.Scenarios[sweep.Reference], measure)).ToList();
            return $"{over}, {terms.ReferenceLabel} has {terms.Name(measure)} from {unit.Format(values.Min())} "
                + $"to {unit.Format(values.Max())}.";
        }

        var threshold = sweep.Cases[0].Best.Keys.First();
        var wins = sweep
            .Cases.CountBy(one => Decision.Choice(terms, one, threshold))
            .OrderByDescending(win => win.Value)
            .ToList();
        return $"{over}, the best choice at {terms.Threshold(threshold)} per QALY is "
            + (
                wins.Count == 1
                    ? $"always {wins[0].Key}."
                    : $"{PlainText.List(wins.Select(win => $"{win.Key} in {win.Value:N0}"), 5)}."
            );
    }

    private static IEnumerable<ReportTable> Results(SweepResult sweep, ResultVocabulary terms)
    {
        var varied = Varied(sweep);
        var named = IsNamed(sweep);
        var curves = Replaced(sweep);
        List<string> keys =
        [
            .. named ? ["Case"] : Array.Empty<string>(),
            .. varied.Concat(curves).Select(terms.Parameter),
        ];
        IEnumerable<Cell> Keys(CaseResult one) =>
            [
                .. named ? [one.Name] : Array.Empty<Cell>(),
                .. varied.Select(parameter => ValueOf(one, parameter) is { } value ? Unit.Exact.Cell(value) : "as is"),
                .. curves.Select(Cell (curve) => terms.Label(one.Curves?.GetValueOrDefault(curve) ?? "as is")),
            ];
        if (!IsDecision(sweep, terms))
        {
            var main = terms.MainMeasures();
            yield return new(
                "Outcomes in each case",
                [.. keys, "Scenario", .. main.Select(terms.Header)],
                [
                    .. sweep.Cases.SelectMany(one =>
                        one.Scenarios.Select(scenario => new Row([
                            .. Keys(one),
                            terms.Label(scenario.Key),
                            .. main.Select(measure => terms.Cell(measure, RunPage.Value(scenario.Value, measure))),
                        ]))
                    ),
                ]
            )
            {
                Name = "Cases",
                KeyColumns = Math.Min(2, keys.Count),
            };
            yield break;
        }

        // With several scenarios to compare, only the one with the highest net benefit is shown, to keep a row for each
        // case.
        var threshold = sweep.Cases[0].Best.Keys.First();
        var several = sweep.Cases[0].Comparison.Count > 1;
        var rows =
            from one in sweep.Cases
            let strongest = one.Comparison.MaxBy(entry => entry.Value.NetBenefit[threshold])
            select new Row([
                .. Keys(one),
                Decision.Choice(terms, one, threshold),
                .. several ? [terms.Label(strongest.Key)] : Array.Empty<Cell>(),
                .. RunPage.Increments(terms, strongest.Value),
                terms.Money.Cell(strongest.Value.NetBenefit[threshold]),
            ]);
        yield return new(
            $"Each case at {terms.Threshold(threshold)} per QALY: "
                + $"{(several ? "the strongest rival" : terms.Label(sweep.Cases[0].Comparison.Keys.First()))} "
                + $"against {terms.ReferenceLabel}",
            [
                .. keys,
                "Best choice",
                .. several ? ["Rival"] : Array.Empty<string>(),
                "Extra cost",
                "Extra QALYs",
                "ICER",
                "Verdict",
                "Net benefit",
            ],
            [.. rows]
        )
        {
            Name = "Cases",
            KeyColumns = Math.Min(2, keys.Count),
        };
    }

    private static IEnumerable<Block> Charts(SweepResult sweep, ResultVocabulary terms)
    {
        var varied = Varied(sweep)
            .Where(parameter => sweep.Cases.DistinctBy(one => ValueOf(one, parameter)).Skip(1).Any())
            .ToList();
        var complete = Replaced(sweep).Count == 0 && sweep.Cases.All(one => varied.All(one.Values!.ContainsKey));
        var named = IsNamed(sweep) && sweep.Cases.Count <= MostBars;
        var maps =
            IsDecision(sweep, terms) && complete && varied is [var across, var up]
                ? Maps(sweep, terms, across, up)
                : null;
        if (maps is not null && !named)
        {
            return maps;
        }

        var single = !named && complete && varied.Count == 1;
        var cases = single ? [.. sweep.Cases.OrderBy(one => one.Values![varied[0]])] : sweep.Cases;
        List<double> x = [.. cases.Select((one, index) => single ? one.Values![varied[0]] : index + 1)];
        Chart Chart(
            string name,
            string title,
            Unit unit,
            IEnumerable<string> scenarios,
            Func<CaseResult, string, double?> value
        ) =>
            named
                ? new BarChart(
                    "sweep-" + name,
                    $"{title}, in each case.{terms.ChartedNote}",
                    new(title, unit),
                    [.. cases.Select((one, index) => one.Name ?? $"Case {index + 1}")],
                    [
                        .. scenarios.Select(scenario => new Bars(
                            terms.Label(scenario),
                            [.. cases.Select(one => value(one, scenario))]
                        )
                        {
                            Colour = terms.Colour(scenario),
                        }),
                    ]
                )
                : new XyChart(
                    "sweep-" + name,
                    $"{title}, {(single ? $"as {terms.Label(varied[0])} changes" : "in each case")}."
                        + terms.ChartedNote,
                    single
                        ? new(terms.Label(varied[0]), Unit.Number)
                        : new("Case, in the order of the table", Unit.Number) { Whole = true },
                    new(title, unit),
                    [
                        .. scenarios.Select(scenario => new Series(
                            terms.Label(scenario),
                            x,
                            [.. cases.Select(one => value(one, scenario))],
                            single ? Mark.Line : Mark.Points
                        )
                        {
                            Colour = terms.Colour(scenario),
                        }),
                    ]
                );

        var totals = terms
            .MainMeasures()
            .Take(2)
            .Select(measure =>
                Chart(measure, terms.Header(measure), terms.UnitOf(measure), terms.Charted, (one, scenario) =>
                    RunPage.Value(one.Scenarios[scenario], measure)
                )
            );
        var first = sweep.Cases[0].Best.Keys.First();
        return !IsDecision(sweep, terms)
            ? totals
            : totals
                .Prepend(
                    Chart(
                        "net-benefit",
                        $"Net benefit against {terms.ReferenceLabel} at {terms.Threshold(first)} per QALY",
                        terms.Money,
                        terms.Charted.Where(sweep.Cases[0].Comparison.ContainsKey),
                        (one, scenario) => one.Comparison[scenario].NetBenefit[first]
                    )
                )
                .Concat(maps ?? []);
    }

    // A colour must stand for one scenario. If there are too few to go round, they go to those that are best most
    // often.
    private static IEnumerable<Block> Maps(SweepResult sweep, ResultVocabulary terms, string across, string up)
    {
        var thresholds = sweep.Cases[0].Best.Keys.Take(4).ToList();
        var coloured =
            terms.Scenarios.Count <= ResultVocabulary.MostSeries
                ? [.. terms.Scenarios]
                : sweep
                    .Cases.SelectMany(one => thresholds.Select(threshold => one.Best[threshold]))
                    .CountBy(best => best)
                    .OrderByDescending(wins => wins.Value)
                    .Take(ResultVocabulary.MostSeries - 1)
                    .Select(wins => wins.Key)
                    .ToList();
        Tile TileOf(CaseResult one, string best) =>
            coloured.IndexOf(best) is >= 0 and var colour
                ? new(one.Values![across], one.Values[up], terms.Label(best), colour)
                : new(one.Values![across], one.Values[up], "another (see best.csv)", ResultVocabulary.MostSeries - 1);

        return thresholds.Select(threshold => new MapChart(
            "best-scenario-" + threshold,
            $"The scenario with the highest net benefit at {terms.Threshold(threshold)} per QALY.",
            new(terms.Label(across), Unit.Exact),
            new(terms.Label(up), Unit.Exact),
            [.. sweep.Cases.Select(one => TileOf(one, one.Best[threshold]))]
        ));
    }
}
