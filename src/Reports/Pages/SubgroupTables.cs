using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>Says what a subgroup's figures are, and gives them for each person of it.</summary>
internal static class SubgroupTables
{
    /// <summary>A note for any table or chart of subgroups' totals.</summary>
    public static string PartsNote(ResultVocabulary terms) =>
        "Costs, QALYs and counts here are each subgroup's part of "
        + (terms.IsCohort ? "the figure per person of the whole cohort" : "the whole population's total")
        + ", and not per person of the subgroup.";

    public static IEnumerable<ReportTable> PerPerson(RunResult run, ResultVocabulary terms) =>
        PerPerson(
            "Per person of each subgroup",
            "Subgroups per person",
            "",
            [
                .. (run.Scenarios[run.Reference].Strata ?? []).Select(
                    (stratum, index) =>
                        new Subgroup(stratum.Keys, (scenario, measure) =>
                            Value(run.Scenarios[scenario].Strata![index], measure)
                        )
                ),
            ],
            terms
        );

    public static IEnumerable<ReportTable> PerPerson(PsaResult psa, ResultVocabulary terms) =>
        PerPerson(
            "Per person of each subgroup, over the draws",
            "Subgroup means per person",
            " Both are means of the draws.",
            [
                .. (psa.Strata ?? []).Select(stratum => new Subgroup(stratum.Keys!, (scenario, measure) =>
                    stratum.Scenarios[scenario].Summary.GetValueOrDefault(measure)?.Mean
                )),
            ],
            terms
        );

    private static double? Value(Stratum stratum, string measure) =>
        stratum.Totals.GetValueOrDefault(measure) ?? stratum.Final.GetValueOrDefault(measure);

    private static IEnumerable<ReportTable> PerPerson(
        string title,
        string name,
        string note,
        List<Subgroup> subgroups,
        ResultVocabulary terms
    )
    {
        // People pass through bands of current age, so those have no number of people.
        if (subgroups.Count == 0 || subgroups[0].Keys.ContainsKey("age"))
        {
            yield break;
        }

        var measures = terms
            .KeyMeasures.Where(measure =>
                terms.KindOf(measure) is not (MeasureKind.Outcome or MeasureKind.ComparisonOutcome or MeasureKind.Mean)
            )
            .DefaultIfEmpty(terms.MainMeasure)
            .ToList();
        var compared = terms.Scenarios.Count > 1 ? measures : [];
        var size = terms.IsCohort ? Unit.Percent : Unit.Number;

        // Nobody leaves a subgroup, so all who have entered it are among its living or its dead.
        double? People(Subgroup subgroup, string scenario) =>
            terms.Model.Dead.Aggregate(subgroup.Total(scenario, "alive"), (sum, dead) =>
                sum + subgroup.Total(scenario, dead)
            );

        double? Each(Subgroup subgroup, string scenario, string measure) =>
            People(subgroup, scenario) is > 0 and var people ? subgroup.Total(scenario, measure) / people : null;

        bool IsSameSize(Subgroup subgroup, string scenario) =>
            (People(subgroup, scenario), People(subgroup, terms.Reference)) is not ({ } own, { } other)
            || Math.Abs(own - other) <= 1e-9 * Math.Max(own, other);

        Cell Extra(Subgroup subgroup, string scenario, string measure) =>
            scenario == terms.Reference || !IsSameSize(subgroup, scenario)
                ? ""
                : terms.Cell(
                    measure,
                    Minus(Each(subgroup, scenario, measure), Each(subgroup, terms.Reference, measure))
                );

        var isMixed = subgroups.Exists(subgroup => terms.Scenarios.Any(scenario => !IsSameSize(subgroup, scenario)));
        yield return new ReportTable(
            title + (compared.Count > 0 ? $", with increments against {terms.ReferenceLabel}" : ""),
            [
                "Subgroup",
                "Scenario",
                terms.IsCohort ? "Share of cohort" : "People",
                .. measures.Select(terms.Header),
                .. compared.Select(measure => $"Extra {terms.Name(measure)}"),
            ],
            [
                .. from subgroup in subgroups
                from scenario in terms.Scenarios
                select new Row([
                    terms.Describe(subgroup.Keys),
                    terms.Label(scenario),
                    terms.Hides("alive") ? Cell.Redacted : size.Cell(Tidy(People(subgroup, scenario))),
                    .. measures.Select(measure => terms.Cell(measure, Each(subgroup, scenario, measure))),
                    .. compared.Select(measure => Extra(subgroup, scenario, measure)),
                ]),
            ]
        )
        {
            Name = name,
            KeyColumns = 2,
            Note =
                "Each is the subgroup's total over the people in it."
                + note
                + (
                    terms.Model.Population.Entrants > 0
                        ? " Entrants count, though they are followed for less time."
                        : ""
                )
                + (isMixed ? " There is no increment where the scenarios put different people in it." : ""),
        };
    }

    private static double? Tidy(double? people) => people is { } count ? Math.Round(count, count < 1 ? 12 : 6) : null;

    private static double? Minus(double? one, double? other) =>
        (one, other) is ({ } first, { } second) ? NetBenefits.Minus(first, second) : null;

    /// <param name="Total">A measure's total, given a scenario and the measure.</param>
    private sealed record Subgroup(IReadOnlyDictionary<string, string> Keys, Func<string, string, double?> Total);
}
