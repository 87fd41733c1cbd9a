using PdSim.Documents;
using PdSim.Reports.Pages;
using Cycles = System.Collections.Generic.IReadOnlyDictionary<
    string,
    System.Collections.Generic.IReadOnlyList<double?>
>;

namespace PdSim.Reports.Data;

/// <summary>
/// A run's CSV files. Totals have a row for each measure; series have a row for each cycle, and a column for each
/// measure.
/// </summary>
internal static class RunFiles
{
    public static IEnumerable<TidyTable> Of(RunResult run, ResultVocabulary terms)
    {
        var reference = run.Scenarios[run.Reference];
        var contrasts = terms.Contrasts(run.Comparison, run.Pairs);
        yield return new(
            "totals",
            ["scenario", "measure", "kind", "value", "standard_error", "undiscounted", "baseline"],
            from scenario in run.Scenarios
            from measure in scenario.Value.Totals.Concat(scenario.Value.Final)
            select new object?[]
            {
                scenario.Key,
                measure.Key,
                ResultVocabulary.Code(terms.KindOf(measure.Key)),
                measure.Value,
                scenario.Value.StandardErrors?.GetValueOrDefault(measure.Key),
                scenario.Value.Undiscounted.Totals.GetValueOrDefault(measure.Key),
                scenario.Value.Baseline.GetValueOrDefault(measure.Key),
            }
        );
        yield return ByCycle(
            "by-cycle",
            ["scenario"],
            reference,
            [
                .. run.Scenarios.Select(scenario => new Part(
                    [scenario.Key],
                    scenario.Value.ByCycle!,
                    scenario.Value.Undiscounted.ByCycle
                )),
            ]
        );

        if (contrasts.Count > 0)
        {
            List<Keyed> keyed =
            [
                .. contrasts.Select(contrast => new Keyed([contrast.Scenario, contrast.Against], contrast.Value)),
            ];
            yield return Differences("differences", ["scenario", "reference"], keyed);
            yield return Decisions("cost-effectiveness", ["scenario", "reference"], keyed);
            yield return ByCycle(
                "differences-by-cycle",
                ["scenario", "reference"],
                reference,
                [
                    .. keyed.Select(entry => new Part(
                        entry.Keys,
                        entry.Comparison.ByCycle!,
                        entry.Comparison.Undiscounted.ByCycle
                    )),
                ]
            );
            yield return Decision.FrontierFile(run.Frontier);
        }

        foreach (
            var file in BudgetImpact.Files(run, terms).Concat(UptakeSection.Files(run)).Concat(Strata(run, contrasts))
        )
        {
            yield return file;
        }
    }

    public static TidyTable Decisions(string name, IReadOnlyList<string> keys, IEnumerable<Keyed> comparisons) =>
        new(
            name,
            [.. keys, "cost", "qaly", "icer", "verdict", "threshold", "net_benefit", "net_health_benefit"],
            from entry in comparisons
            let comparison = entry.Comparison
            from at in comparison.NetBenefit
            select (object?[])
                [
                    .. entry.Keys,
                    RunPage.Difference(comparison, "cost"),
                    RunPage.Difference(comparison, "qaly"),
                    comparison.Icer,
                    ResultVocabulary.Code(comparison.Verdict),
                    ResultVocabulary.Amount(at.Key),
                    at.Value,
                    comparison.NetHealthBenefit.GetValueOrDefault(at.Key),
                ]
        );

    private static TidyTable Differences(string name, IReadOnlyList<string> keys, IEnumerable<Keyed> comparisons) =>
        new(
            name,
            [.. keys, "measure", "difference", "standard_error", "ratio", "undiscounted"],
            from entry in comparisons
            let comparison = entry.Comparison
            from measure in comparison.Differences.Concat(comparison.Outcomes).DistinctBy(measure => measure.Key)
            select (object?[])
                [
                    .. entry.Keys,
                    measure.Key,
                    measure.Value,
                    comparison.StandardErrors?.GetValueOrDefault(measure.Key),
                    comparison.Ratios.GetValueOrDefault(measure.Key),
                    comparison.Undiscounted.Totals.GetValueOrDefault(measure.Key),
                ]
        );

    private static IEnumerable<TidyTable> Strata(RunResult run, List<Contrast<Comparison>> contrasts)
    {
        var reference = run.Scenarios[run.Reference];
        if (reference.Strata is not [var first, ..])
        {
            yield break;
        }

        var strata = run
            .Scenarios.SelectMany(scenario =>
                scenario.Value.Strata!.Select(stratum =>
                    (Keys: (object?[])[scenario.Key, .. stratum.Keys.Values], Value: stratum)
                )
            )
            .ToList();
        yield return new(
            "strata",
            ["scenario", .. first.Keys.Keys, "measure", "value"],
            strata.SelectMany(stratum =>
                stratum
                    .Value.Totals.Concat(stratum.Value.Final)
                    .Select(measure => (object?[])[.. stratum.Keys, measure.Key, measure.Value])
            )
        );
        yield return ByCycle(
            "strata-by-cycle",
            ["scenario", .. first.Keys.Keys],
            reference,
            [.. strata.Select(stratum => new Part(stratum.Keys, stratum.Value.ByCycle, null))]
        );
        if (contrasts.Count > 0)
        {
            List<Keyed> keyed =
            [
                .. contrasts.SelectMany(contrast =>
                    contrast.Value.Strata!.Select(stratum => new Keyed(
                        [contrast.Scenario, contrast.Against, .. stratum.Keys!.Values],
                        stratum
                    ))
                ),
            ];
            yield return Differences("strata-differences", ["scenario", "reference", .. first.Keys.Keys], keyed);
            yield return Decisions("strata-cost-effectiveness", ["scenario", "reference", .. first.Keys.Keys], keyed);
        }
    }

    private static TidyTable ByCycle(string name, IReadOnlyList<string> keys, ScenarioResult clock, List<Part> parts)
    {
        static List<string> Measures(Cycles? series) =>
            [.. (series?.Keys ?? []).Where(measure => measure is not ("cycle" or "year"))];
        var measures = Measures(parts[0].Series);
        var amounts = Measures(parts[0].Undiscounted);
        return new(
            name,
            [.. keys, "cycle", "year", .. measures, .. amounts.Select(measure => "undiscounted." + measure)],
            from part in parts
            let columns = measures
                .Select(measure => part.Series[measure])
                .Concat(amounts.Select(measure => part.Undiscounted![measure]))
                .ToList()
            from year in clock.ByCycle!["year"].Index()
            select (object?[])[.. part.Keys, year.Index + 1, year.Item, .. columns.Select(column => column[year.Index])]
        );
    }

    /// <summary>A comparison, with the cells that start each of its rows.</summary>
    public sealed record Keyed(object?[] Keys, Comparison Comparison);

    private sealed record Part(object?[] Keys, Cycles Series, Cycles? Undiscounted);
}
