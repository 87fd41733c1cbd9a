using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>The table with which a submission opens: totals, increments, ICERs and net health benefit.</summary>
internal static class StandardTable
{
    private static readonly string[] Economic = ["cost", "life_years", "qaly"];

    public static ReportTable Of(RunResult run, ResultVocabulary terms) =>
        Of(
            terms,
            "Totals",
            "Standard table",
            run.Frontier,
            (scenario, measure) => RunPage.Value(run.Scenarios[scenario], measure),
            run.Comparison.ToDictionary(
                entry => entry.Key,
                entry => new Increment(
                    measure => RunPage.Difference(entry.Value, measure),
                    entry.Value.Icer,
                    entry.Value.Verdict
                )
            )
        );

    public static ReportTable Of(PsaResult psa, ResultVocabulary terms) =>
        Of(
            terms,
            "Means of the draws",
            "Probabilistic table",
            psa.Frontier,
            (scenario, measure) => psa.Scenarios[scenario].Summary.GetValueOrDefault(measure)?.Mean,
            terms
                .Scenarios.Where(scenario => scenario != terms.Reference)
                .ToDictionary(
                    scenario => scenario,
                    scenario =>
                        psa.Comparison.GetValueOrDefault(scenario) is { } comparison
                            ? new Increment(
                                measure => comparison.Summary[measure].Mean,
                                comparison.Icer,
                                comparison.Verdict
                            )
                            : OfMeans(psa, scenario)
                )
        );

    // A redacted result keeps no comparison, but the means that it does keep still have their differences.
    private static Increment OfMeans(PsaResult psa, string scenario) =>
        new(
            measure =>
                psa.Scenarios[scenario].Summary.GetValueOrDefault(measure)?.Mean
                - psa.Scenarios[psa.Reference].Summary.GetValueOrDefault(measure)?.Mean,
            null,
            null
        );

    private static ReportTable Of(
        ResultVocabulary terms,
        string title,
        string name,
        IReadOnlyList<FrontierPoint> frontier,
        Func<string, string, double?> total,
        Dictionary<string, Increment> increments
    )
    {
        var measures = terms.IsEconomic ? Economic : terms.Model.Headline ?? terms.MainMeasures();
        var isChoice = terms.IsEconomic && increments.Count > 0;
        var threshold = terms.Thresholds[0];
        var points = frontier.ToDictionary(point => point.Scenario);

        Func<string, Cell> OfIncrement(Func<Increment, Cell> cell) =>
            scenario => increments.TryGetValue(scenario, out var increment) ? cell(increment) : "";

        (double, double) Totals(string scenario) =>
            (total(scenario, "cost") ?? double.NaN, total(scenario, "qaly") ?? double.NaN);

        // In a tie, the increments would leave their rounding error.
        double? NetHealthBenefit(string scenario) =>
            NetBenefits.Incremental(threshold, Totals(scenario), Totals(terms.Reference)) / threshold;

        bool IsOwn(string measure) => terms.KindOf(measure) != MeasureKind.ComparisonOutcome;

        List<(string Header, Func<string, Cell> Cell)> columns = [("Scenario", scenario => terms.Label(scenario))];
        foreach (var measure in measures.Where(IsOwn))
        {
            var header = terms.IsEconomic ? $"Total {Short(measure)}" : terms.Header(measure);
            columns.Add((header, scenario => terms.Cell(measure, total(scenario, measure))));
        }

        foreach (var measure in increments.Count > 0 ? measures : [])
        {
            var header =
                terms.IsEconomic ? $"Incr. {Short(measure)}"
                : IsOwn(measure) ? $"Difference in {terms.Name(measure)}"
                : terms.Header(measure);
            columns.Add((header, OfIncrement(increment => terms.Cell(measure, increment.Of(measure)))));
        }

        if (isChoice)
        {
            columns.Add(
                ("ICER", OfIncrement(increment => Decision.IcerOrVerdict(terms, increment.Icer, increment.Verdict)))
            );
            columns.Add(
                ("Frontier ICER", scenario =>
                    terms.HidesDecision ? Cell.Redacted : AlongFrontier(terms, points[scenario])
                )
            );
            columns.Add(
                ("NHB", scenario =>
                    increments.ContainsKey(scenario) ? terms.DecisionCell(Unit.Number, NetHealthBenefit(scenario)) : ""
                )
            );
        }

        var scenarios = isChoice && !terms.HidesDecision ? frontier.Select(point => point.Scenario) : terms.Scenarios;
        var saves = increments.Values.Any(increment => increment.Verdict == Verdict.CheaperWorse);
        return new ReportTable(
            increments.Count == 0
                ? title
                : $"{title}, and {(isChoice ? "increments" : "differences")} against {terms.ReferenceLabel}",
            [.. columns.Select(column => column.Header)],
            [.. scenarios.Select(scenario => new Row([.. columns.Select(column => column.Cell(scenario))]))]
        )
        {
            Name = name,
            Note = isChoice
                ? $"LYs: life-years. NHB: incremental net health benefit at {terms.Money.Format(threshold)} per QALY."
                    + (saves ? " " + Decision.SavingNote : "")
                : null,
        };
    }

    private static string Short(string measure) =>
        measure switch
        {
            "cost" => "costs",
            "qaly" => "QALYs",
            _ => "LYs",
        };

    private static Cell AlongFrontier(ResultVocabulary terms, FrontierPoint point) =>
        point.Status == FrontierStatus.Efficient
            ? terms.Icer(point.Icer)
            : ResultVocabulary.Code(point.Status)!.Replace('-', ' ');

    /// <summary>One scenario against the reference.</summary>
    private sealed record Increment(Func<string, double?> Of, double? Icer, Verdict? Verdict);
}
