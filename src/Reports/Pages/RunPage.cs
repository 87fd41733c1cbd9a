using PdSim.Documents;
using PdSim.Reports.Data;

namespace PdSim.Reports.Pages;

internal static class RunPage
{
    private const int MostColumns = 8;

    public static AnalysisParts Of(RunResult run, ResultVocabulary terms) =>
        new(
            "Scenario comparison",
            RunFinding.Of(run, terms),
            Results(run, terms),
            [
                new("Cost-effectiveness", Economics(run, terms)),
                new("Severity", SeveritySection.Of(run, terms)),
                new("Sampling noise", NoiseSection.Of(run, terms)),
                new("Survival curves", CurveSections.Of(run, terms)),
                new("Over time", Trends.Of(run, terms)),
                new("Budget impact", UptakeSection.Of(run, terms).Concat(BudgetImpact.Of(run, terms))),
                new("By stratum", StrataCharts.Of(run, terms)),
                new("Further totals", FurtherTotals(run, terms)),
            ],
            RunFiles.Of(run, terms)
        )
        {
            Brief = Brief(run, terms),
        };

    public static double? Value(ScenarioResult scenario, string measure) =>
        scenario.Totals.TryGetValue(measure, out var total) ? total : scenario.Final.GetValueOrDefault(measure);

    public static double? Difference(Comparison comparison, string measure) =>
        comparison.Differences.TryGetValue(measure, out var difference)
            ? difference
            : comparison.Outcomes.GetValueOrDefault(measure);

    public static ReportTable CostEffectiveness(
        ResultVocabulary terms,
        List<Contrast<Comparison>> contrasts,
        string title
    ) =>
        new(
            title,
            ["Scenario", "Extra cost", "Extra QALYs", "ICER", "Verdict"],
            [.. contrasts.Select(contrast => new Row([contrast.Name, .. Increments(terms, contrast.Value)]))]
        )
        {
            Name = "Cost-effectiveness",
            Note = contrasts.Any(contrast => contrast.Value.Verdict == Verdict.CheaperWorse) ? Decision.IcerNote : null,
        };

    public static Cell[] Increments(ResultVocabulary terms, Comparison comparison) =>
        [
            terms.Money.Cell(Difference(comparison, "cost")),
            Unit.Number.Cell(Difference(comparison, "qaly")),
            terms.Icer(comparison.Icer),
            ResultVocabulary.Words(comparison.Verdict),
        ];

    private static IEnumerable<ReportTable> Brief(RunResult run, ResultVocabulary terms)
    {
        yield return StandardTable.Of(run, terms);
        foreach (var table in NoiseSection.StandardErrors(run, terms))
        {
            yield return table;
        }

        var contrasts = terms.Contrasts(run.Comparison, run.Pairs);
        if (run.Pairs is not null)
        {
            yield return terms.IsEconomic
                ? CostEffectiveness(terms, contrasts, "Cost-effectiveness")
                : Totals(run, terms).Last();
        }

        var parts = Strata(run, terms, contrasts).TakeLast(run.Comparison.Count > 0 ? 1 : 2);
        foreach (var table in parts.Concat(SubgroupTables.PerPerson(run, terms)))
        {
            yield return table;
        }
    }

    /// <summary>Every measure in each scenario, and then its differences.</summary>
    public static IEnumerable<ReportTable> Totals(RunResult run, ResultVocabulary terms)
    {
        var contrasts = terms.Contrasts(run.Comparison, run.Pairs);
        var against = run.Pairs is null ? $" from {terms.ReferenceLabel}" : "";
        yield return Measures(
            terms,
            "Outcomes",
            "Outcomes by scenario",
            [
                .. run.Scenarios.Select(entry => new ResultColumn(
                    terms.Label(entry.Key),
                    measure => entry.Value.Totals.ContainsKey(measure) || entry.Value.Final.ContainsKey(measure),
                    measure => Value(entry.Value, measure),
                    entry.Value.StandardErrors
                )),
            ]
        );
        if (contrasts.Count > 0)
        {
            yield return Measures(
                terms,
                "Differences",
                "Differences" + against,
                [
                    .. contrasts.Select(contrast => new ResultColumn(
                        contrast.Name,
                        measure =>
                            contrast.Value.Differences.ContainsKey(measure)
                            || contrast.Value.Outcomes.ContainsKey(measure),
                        measure => Difference(contrast.Value, measure),
                        contrast.Value.StandardErrors
                    )),
                ]
            );
        }
    }

    private static IEnumerable<ReportTable> Results(RunResult run, ResultVocabulary terms)
    {
        foreach (var table in Totals(run, terms))
        {
            yield return table;
        }

        var contrasts = terms.Contrasts(run.Comparison, run.Pairs);
        if (contrasts.Count > 0 && terms.IsEconomic)
        {
            yield return CostEffectiveness(
                terms,
                contrasts,
                run.Pairs is null ? $"Cost-effectiveness against {terms.ReferenceLabel}" : "Cost-effectiveness"
            );
            yield return Benefits(
                terms,
                contrasts,
                "Net benefit",
                "Incremental net monetary benefit, by the value of a QALY",
                terms.Money,
                comparison => comparison.NetBenefit
            );
            if (run.Frontier.Count > 2)
            {
                yield return Decision.Frontier(terms, run.Frontier, "Fully incremental analysis");
            }
        }

        foreach (var table in Strata(run, terms, contrasts).Concat(SubgroupTables.PerPerson(run, terms)))
        {
            yield return table;
        }
    }

    // A few scenarios stand side by side with every measure. Many get a row each, with the main measures.
    private static ReportTable Measures(ResultVocabulary terms, string name, string title, List<ResultColumn> columns)
    {
        var withErrors = columns[0].Errors is not null;
        IEnumerable<string> Headers(string header) => withErrors ? [header, $"SE, {header}"] : [header];
        IEnumerable<Cell> Cells(ResultColumn column, string measure) =>
            withErrors
                ?
                [
                    terms.Cell(measure, column.Value(measure)),
                    column.Errors?.TryGetValue(measure, out var error) == true ? terms.Cell(measure, error) : "",
                ]
                : [terms.Cell(measure, column.Value(measure))];

        var main = terms.MainMeasures().Where(columns[0].Has).ToList();
        return columns.Count <= MostColumns
            ? new(
                title,
                ["Measure", .. columns.SelectMany(column => Headers(column.Name))],
                terms.GroupedRows(columns[0].Has, measure => columns.SelectMany(column => Cells(column, measure)))
            )
            {
                Name = name,
            }
            : new(
                title,
                ["Scenario", .. main.SelectMany(measure => Headers(terms.Header(measure)))],
                [
                    .. columns.Select(column => new Row([
                        column.Name,
                        .. main.SelectMany(measure => Cells(column, measure)),
                    ])),
                ]
            )
            {
                Name = name,
            };
    }

    public static ReportTable Benefits(
        ResultVocabulary terms,
        List<Contrast<Comparison>> contrasts,
        string name,
        string title,
        Unit unit,
        Func<Comparison, IReadOnlyDictionary<string, double?>> benefit
    ) =>
        new(
            title,
            ["Scenario", .. benefit(contrasts[0].Value).Keys.Select(threshold => "At " + terms.Threshold(threshold))],
            [
                .. contrasts.Select(contrast => new Row([
                    contrast.Name,
                    .. benefit(contrast.Value).Values.Select(value => terms.DecisionCell(unit, value)),
                ])),
            ]
        )
        {
            Name = name,
        };

    private static IEnumerable<ReportTable> Strata(
        RunResult run,
        ResultVocabulary terms,
        List<Contrast<Comparison>> contrasts
    )
    {
        if (run.Scenarios[run.Reference].Strata is null)
        {
            yield break;
        }

        List<string> main = [.. terms.KeyMeasures.Union(terms.MainMeasures()).Union(["deaths"])];
        yield return new(
            "Outcomes by stratum",
            ["Stratum", "Scenario", .. main.Select(terms.Header)],
            [
                .. from scenario in run.Scenarios
                from stratum in (scenario.Value.Strata ?? []).Index()
                orderby stratum.Index
                select new Row([
                    terms.Describe(stratum.Item.Keys),
                    terms.Label(scenario.Key),
                    .. main.Select(measure => terms.Cell(measure, stratum.Item.Totals.GetValueOrDefault(measure))),
                ]),
            ]
        )
        {
            Name = "Strata",
            KeyColumns = 2,
            Note = SubgroupTables.PartsNote(terms),
        };

        var strata = contrasts
            .SelectMany(contrast => (contrast.Value.Strata ?? []).Select(stratum => (contrast.Name, Value: stratum)))
            .ToList();
        var decided = terms.IsEconomic && strata.Any(stratum => stratum.Value.Verdict is not null);
        yield return new(
            $"Differences{(run.Pairs is null ? $" from {terms.ReferenceLabel}" : "")} by stratum",
            [
                "Scenario",
                "Stratum",
                .. decided ? ["Extra cost", "Extra QALYs", "ICER", "Verdict"] : main.Select(terms.Header),
            ],
            [
                .. strata.Select(stratum => new Row([
                    stratum.Name,
                    terms.Describe(stratum.Value.Keys!),
                    .. decided
                        ? Increments(terms, stratum.Value)
                        : main.Select(measure => terms.Cell(measure, Difference(stratum.Value, measure))),
                ])),
            ]
        )
        {
            Name = "Differences by stratum",
            KeyColumns = 2,
            Note =
                SubgroupTables.PartsNote(terms)
                + (
                    !terms.IsEconomic || strata.TrueForAll(stratum => stratum.Value.Verdict is not null) ? ""
                    : strata[0].Value.Keys!.ContainsKey("age")
                        ? " People pass through bands of current age, so those have no ICER; bands of age on entry do."
                    : " A stratum has no ICER where the scenarios put different people in it."
                ),
        };
    }

    private static IEnumerable<Block> Economics(RunResult run, ResultVocabulary terms)
    {
        if (terms.IsEconomic && run.Comparison.Count > 0)
        {
            yield return Decision.Plane(terms, run.Frontier, run.Comparison.Values.First().NetBenefit.Keys.First());
            yield return Benefits(
                terms,
                terms.Contrasts(run.Comparison, run.Pairs),
                "Net health benefit",
                "Incremental net health benefit in QALYs, by the value of a QALY",
                Unit.Number,
                comparison => comparison.NetHealthBenefit
            );
        }
    }

    private static IEnumerable<Block> FurtherTotals(RunResult run, ResultVocabulary terms)
    {
        ReportTable Of(
            string name,
            string title,
            IEnumerable<string> measures,
            Func<ScenarioResult, IReadOnlyDictionary<string, double?>> values
        ) =>
            new(
                title,
                ["Measure", .. terms.Charted.Select(terms.Label)],
                [
                    .. measures.Select(measure => new Row([
                        terms.Header(measure),
                        .. terms.Charted.Select(scenario =>
                            terms.Cell(measure, values(run.Scenarios[scenario]).GetValueOrDefault(measure))
                        ),
                    ])),
                ]
            )
            {
                Name = name,
                Note = terms.ChartedNote.Trim(),
            };

        if (terms.HasCosts || terms.HasQalys)
        {
            yield return Of(
                "Undiscounted",
                "Costs and QALYs without discounting",
                terms.Measures(MeasureKind.Cost, MeasureKind.Qaly),
                scenario => scenario.Undiscounted.Totals
            );
        }

        yield return Of("Time lived", "Time lived, without discounting", terms.Measures(MeasureKind.Time), scenario =>
            scenario.Totals
        );
        yield return Of(
            "Baseline",
            "People at baseline",
            terms.Measures(MeasureKind.HeadCount, MeasureKind.Mean),
            scenario => scenario.Baseline
        );
    }

    private sealed record ResultColumn(
        string Name,
        Func<string, bool> Has,
        Func<string, double?> Value,
        IReadOnlyDictionary<string, double?>? Errors
    );
}
