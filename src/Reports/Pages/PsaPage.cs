using PdSim.Documents;
using PdSim.Reports.Data;

namespace PdSim.Reports.Pages;

internal static class PsaPage
{
    private const int MostParameters = 10;

    public static AnalysisParts Of(PsaResult psa, ResultVocabulary terms) =>
        new(
            $"Probabilistic analysis of {PlainText.Count(psa.Iterations, "draw")}",
            Finding(psa, terms),
            Results(psa, terms),
            [
                new("The decision", PsaCharts.Decisions(psa, terms)),
                new("Which trial is worth running?", TrialsSection.Charts(psa, terms)),
                new("Severity", SeveritySection.Of(psa, terms)),
                new(
                    "Named scenarios",
                    DiscountNote
                        .OfCases(PartTables.Drawn("Case", PartTables.Cases(psa), terms), terms)
                        .Prepend(PartTables.Definitions([.. psa.Cases?.Select(one => one.Case!) ?? []], terms))
                ),
                new("Subgroups", PartTables.Subgroups(psa, terms)),
                new(
                    "Over time",
                    Trends.Of(
                        terms,
                        psa.Years,
                        (scenario, measure) => SeriesOf(psa.Scenarios[scenario].ByCycle, measure),
                        (scenario, measure) => SeriesOf(psa.Comparison.GetValueOrDefault(scenario)?.ByCycle, measure)
                    )
                ),
                new("Were there enough draws?", PsaCharts.Convergence(psa, terms)),
                new("Every measure", EveryMeasure(psa, terms)),
            ],
            PsaFiles.Of(psa, terms)
        )
        {
            Brief = Brief(psa, terms),
            Extra = Parts(psa, terms),
        };

    private static IEnumerable<ReportTable> Brief(PsaResult psa, ResultVocabulary terms) =>
        (
            IsDecision(psa, terms)
                ? Choice(psa, terms).Take(1).Prepend(StandardTable.Of(psa, terms))
                : Totals(psa, terms, terms.KeyMeasures).TakeLast(1)
        )
            .Concat(TrialsSection.Tables(psa, terms))
            .Concat(Parts(psa, terms));

    private static IEnumerable<ReportTable> Parts(PsaResult psa, ResultVocabulary terms) =>
        PartTables
            .Drawn("Case", PartTables.Cases(psa), terms)
            .Concat(PartTables.Subgroups(psa, terms))
            .OfType<ReportTable>();

    public static bool IsDecision(PsaResult psa, ResultVocabulary terms) =>
        terms.IsEconomic && psa.Comparison.Count > 0 && psa.Thresholds.Count > 0;

    private static MeasureSeries? SeriesOf(IReadOnlyDictionary<string, Band>? bands, string measure) =>
        bands?.GetValueOrDefault(measure) is { } band ? new(band.Mean, band) : null;

    private static string Interval(Summary summary, Unit unit) =>
        $"{unit.Format(summary.Mean)} (95% interval {unit.Format(summary.Low)} to {unit.Format(summary.High)})";

    public static string Finding(PsaResult psa, ResultVocabulary terms) =>
        FindingOfDraws(psa, terms) + TrialsSection.Sentence(psa, terms);

    private static string FindingOfDraws(PsaResult psa, ResultVocabulary terms)
    {
        if (terms.Model.Headline is not null)
        {
            return RunFinding.OfMeans(psa, terms);
        }

        if (!IsDecision(psa, terms))
        {
            var measure = terms.MainMeasure;
            var unit = terms.UnitOf(terms.MainMeasure);
            var verb = measure == "cost" ? "averages" : "average";
            var interval = Interval(psa.Scenarios[psa.Reference].Summary[measure], unit);
            return $"{terms.Period}, {terms.ReferenceLabel}'s {terms.Name(measure)} {verb} {interval}."
                + string.Concat(
                    psa.Comparison.Take(2)
                        .Select(entry =>
                            $" The difference in {terms.Label(entry.Key)} is "
                            + $"{Interval(entry.Value.Summary[measure], unit)}."
                        )
                );
        }

        var (threshold, decision) = psa.Thresholds.First();
        var (scenario, comparison) = psa.Comparison.MaxBy(entry => entry.Value.NetBenefit[threshold].Mean);
        var difference = Decision.Sentence(
            terms,
            comparison.Summary["cost"].Mean,
            comparison.Summary["qaly"].Mean,
            comparison.Icer,
            comparison.Verdict
        );
        var means = psa.Scenarios.Select(one =>
            (one.Key, one.Value.Summary["cost"].Mean ?? 0, one.Value.Summary["qaly"].Mean ?? 0)
        );
        var share =
            $"the best choice in {Unit.Percent.Format(decision.ProbabilityBest[decision.Best])} of "
            + $"{psa.Iterations:N0} draws";
        var choice =
            decision.TooCloseToCall is { } close
                ? $"the choice between {terms.Labels([decision.Best, .. close], 4)} is too close to call with "
                    + "these draws"
            : Decision.Best(threshold, means) is { Count: > 1 } tied
                ? $"{terms.Labels(tied, 4)} share the highest mean net benefit"
            : $"{terms.Label(decision.Best)} has the highest mean net benefit, and is {share}";
        return $"At {terms.Threshold(threshold)} per QALY, {choice}; "
            + $"perfect information would be worth {terms.Money.Format(decision.Evpi)}. "
            + $"On average, against {terms.ReferenceLabel}, {terms.Label(scenario)} {difference}."
            + SeveritySection.Sentence(psa, terms, scenario, threshold);
    }

    private static IEnumerable<ReportTable> Results(PsaResult psa, ResultVocabulary terms) =>
        Totals(
                psa,
                terms,
                [
                    .. terms
                        .KeyMeasures.Union(terms.MainMeasures())
                        .Union(terms.Measures(MeasureKind.ComparisonOutcome).Take(3)),
                ]
            )
            .Concat(Choice(psa, terms))
            .Concat(TrialsSection.Tables(psa, terms));

    /// <summary>These measures in each scenario, and then their differences.</summary>
    public static IEnumerable<ReportTable> Totals(PsaResult psa, ResultVocabulary terms, IReadOnlyList<string> measures)
    {
        var contrasts = terms.Contrasts(psa.Comparison, psa.Pairs);
        yield return Main(
            terms,
            measures,
            "Outcomes",
            "Outcomes by scenario",
            [.. psa.Scenarios.Select(entry => (terms.Label(entry.Key), entry.Value.Summary))]
        );
        if (contrasts.Count > 0)
        {
            yield return Main(
                terms,
                measures,
                "Differences",
                psa.Pairs is null ? $"Differences from {terms.ReferenceLabel}" : "Differences",
                [.. contrasts.Select(contrast => (contrast.Name, contrast.Value.Summary))]
            );
        }
    }

    /// <summary>How sure the choice is, and what it would be worth to know more.</summary>
    public static IEnumerable<ReportTable> Choice(PsaResult psa, ResultVocabulary terms)
    {
        if (!IsDecision(psa, terms))
        {
            yield break;
        }

        var contrasts = terms.Contrasts(psa.Comparison, psa.Pairs);

        var (first, decision) = psa.Thresholds.First();
        var thresholds = psa.Thresholds.Keys.Select(threshold => "At " + terms.Threshold(threshold)).ToList();
        yield return new(
            $"Cost-effectiveness{(psa.Pairs is null ? $" against {terms.ReferenceLabel}" : "")}, "
                + $"with net benefit at {terms.Threshold(first)} per QALY",
            ["Scenario", "ICER of the means", "Verdict", "Net benefit", "2.5%", "97.5%", "Draws above 0"],
            [
                .. from contrast in contrasts
                let benefit = contrast.Value.NetBenefit[first]
                select new Row(
                    contrast.Name,
                    terms.Icer(contrast.Value.Icer),
                    ResultVocabulary.Words(contrast.Value.Verdict),
                    terms.Money.Cell(benefit.Mean),
                    terms.Money.Cell(benefit.Low),
                    terms.Money.Cell(benefit.High),
                    Unit.Percent.Cell(contrast.Value.ProbabilityCostEffective[first])
                ),
            ]
        )
        {
            Name = "Cost-effectiveness",
            Note = contrasts.Any(contrast => contrast.Value.Verdict == Verdict.CheaperWorse) ? Decision.IcerNote : null,
        };

        if (psa.Frontier.Count > 2)
        {
            yield return Decision.Frontier(terms, psa.Frontier, "Fully incremental analysis of the means");
        }

        var contenders = terms
            .Scenarios.Where(scenario =>
                terms.Scenarios.Count <= ResultVocabulary.MostSeries
                || psa.Thresholds.Values.Any(at => at.ProbabilityBest[scenario] > 0)
            )
            .ToList();
        yield return new(
            "Probability of being the best choice, by the value of a QALY",
            ["Scenario", .. thresholds],
            [
                .. contenders.Select(scenario => new Row([
                    terms.Label(scenario),
                    .. psa.Thresholds.Values.Select(at => Unit.Percent.Cell(at.ProbabilityBest[scenario])),
                ])),
            ]
        )
        {
            Name = "Probability best",
            Note = contenders.Count < terms.Scenarios.Count ? "The other scenarios are best in no draw." : null,
        };

        var ranked = decision
            .Evppi.Keys.Where(name => psa.Thresholds.Values.Any(at => at.Evppi[name] > 0))
            .OrderByDescending(name => decision.Evppi[name])
            .ToList();
        yield return new(
            "Expected value of perfect information, by the value of a QALY",
            ["About", .. thresholds],
            [
                new Row(["Everything (EVPI)", .. psa.Thresholds.Values.Select(at => terms.Money.Cell(at.Evpi))]),
                .. ranked
                    .Take(MostParameters)
                    .Select(name => new Row([
                        terms.Label(name),
                        .. psa.Thresholds.Values.Select(at =>
                            at.Evppi[name] == 0 && at.EvppiSe.GetValueOrDefault(name) is null
                                ? "not detected"
                                : terms.Money.Cell(at.Evppi[name])
                        ),
                    ])),
            ]
        )
        {
            Name = "Value of information",
            Note =
                (terms.IsCohort ? "Per person. " : "For the model's whole population. ")
                + (
                    decision.Evppi.Count > 0 && decision.Evppi.Values.All(value => value is null)
                        ? "There are too few draws to value single parameters."
                    : ranked.Count > MostParameters ? $"The {MostParameters} parameters of most value are shown."
                    : psa.Thresholds.Values.Any(at => at.EvppiSe.Values.Contains(null))
                        ? "Where no value is shown for a parameter, it is too close to call with these draws: "
                            + "it may be small rather than 0."
                    : "These draws find no value in any other parameter alone."
                ),
        };
    }

    private static ReportTable Main(
        ResultVocabulary terms,
        IReadOnlyList<string> wanted,
        string name,
        string title,
        List<(string Name, IReadOnlyDictionary<string, Summary> Summary)> columns
    )
    {
        var measures = wanted
            .Where(columns[0].Summary.ContainsKey)
            .Take(columns.Count > ResultVocabulary.MostSeries ? 2 : 9);
        var separated = columns[0].Summary.Values.Any(summary => summary.NoiseSd is not null);
        return new(
            title,
            ["Scenario", .. Headers(separated)],
            [
                .. measures.SelectMany(measure =>
                    columns
                        .Select(column => new Row([
                            column.Name,
                            .. Cells(terms, measure, column.Summary[measure], separated),
                        ]))
                        .Prepend(Row.Heading(terms.Header(measure)))
                ),
            ]
        )
        {
            Name = name,
        };
    }

    private static IEnumerable<Block> EveryMeasure(PsaResult psa, ResultVocabulary terms)
    {
        ReportTable Of(string name, string title, IReadOnlyDictionary<string, Summary> summary)
        {
            var separated = summary.Values.Any(measure => measure.NoiseSd is not null);
            return new(
                title,
                ["Measure", .. Headers(separated)],
                terms.GroupedRows(summary.ContainsKey, measure => Cells(terms, measure, summary[measure], separated))
            )
            {
                Name = name,
            };
        }

        yield return new Paragraph(
            "MC error is the standard error of the mean that comes from making only so many draws." + terms.ChartedNote
        );
        foreach (var scenario in terms.Charted)
        {
            yield return Of("All " + scenario, $"Outcomes in {terms.Label(scenario)}", psa.Scenarios[scenario].Summary);
        }

        foreach (var contrast in terms.Contrasts(psa.Comparison, psa.Pairs).Take(ResultVocabulary.MostSeries - 1))
        {
            yield return Of(
                "Difference " + contrast.Scenario,
                $"Differences: {terms.Label(contrast.Scenario)} minus {terms.Label(contrast.Against)}",
                contrast.Value.Summary
            );
        }
    }

    private static string[] Headers(bool separated) =>
        [
            "Mean",
            "SD",
            "2.5%",
            "97.5%",
            "MC error",
            .. separated ? ["SD from parameters", "SD from noise"] : Array.Empty<string>(),
        ];

    private static IEnumerable<Cell> Cells(ResultVocabulary terms, string measure, Summary summary, bool separated) =>
        new[]
        {
            summary.Mean,
            summary.Sd,
            summary.Low,
            summary.High,
            summary.McSe,
            summary.ParameterSd,
            summary.NoiseSd,
        }
            .Take(separated ? 7 : 5)
            .Select(value => terms.Cell(measure, value));
}
