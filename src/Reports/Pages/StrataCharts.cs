using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>Where in the population the differences fall; with one scenario, where the totals do.</summary>
internal static class StrataCharts
{
    private const int MostStrata = 48;

    public static IEnumerable<Block> Of(RunResult run, ResultVocabulary terms)
    {
        if (run.Scenarios[run.Reference].Strata is not { Count: > 0 } strata)
        {
            yield break;
        }

        if (strata.Count > MostStrata)
        {
            yield return new Paragraph(
                $"There are too many strata to draw ({strata.Count:N0}); strata.csv has them all."
            );
            yield break;
        }

        List<string> labels = [.. strata.Select(stratum => terms.Describe(stratum.Keys))];
        var firstEvent = terms
            .Model.Moves.Where(move => !move.To.Any(terms.Model.Dead.Contains))
            .Select(move => move.Name)
            .Take(1);
        foreach (var measure in terms.MainMeasures().Take(2).Concat(firstEvent).Append("deaths"))
        {
            var name = terms.Spaced(measure);
            var unit = terms.UnitOf(measure);
            yield return run.Comparison.Count == 0
                ? new BarChart(
                    measure + "-by-stratum",
                    $"Total {name} by stratum. {SubgroupTables.PartsNote(terms)}",
                    new($"Total {name}", unit),
                    labels,
                    [new("", [.. strata.Select(stratum => stratum.Totals.GetValueOrDefault(measure))]) { Colour = 0 }]
                )
                : new BarChart(
                    measure + "-by-stratum",
                    $"Difference in {name} from {terms.ReferenceLabel}, by stratum. "
                        + SubgroupTables.PartsNote(terms)
                        + terms.ChartedNote,
                    new($"Difference in {name}", unit),
                    labels,
                    [
                        .. terms
                            .Charted.Where(run.Comparison.ContainsKey)
                            .Select(scenario => new Bars(
                                terms.Label(scenario),
                                [
                                    .. run.Comparison[scenario]
                                        .Strata!.Select(stratum => RunPage.Difference(stratum, measure)),
                                ]
                            )
                            {
                                Colour = terms.Colour(scenario),
                            }),
                    ]
                );
        }
    }
}
