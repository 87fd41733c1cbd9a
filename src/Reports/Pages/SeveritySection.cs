using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>The QALY shortfall, its weight, and cost-effectiveness with that weight.</summary>
internal static class SeveritySection
{
    public static IEnumerable<Block> Of(RunResult run, ResultVocabulary terms)
    {
        if (run.Severity is not { } severity)
        {
            yield break;
        }

        yield return Shortfall(severity, terms);

        if (terms.IsEconomic && run.Comparison.Count > 0)
        {
            yield return new ReportTable(
                $"Against {terms.ReferenceLabel}, with the extra QALYs multiplied by the severity weight",
                [
                    "Scenario",
                    "ICER",
                    "Weighted ICER",
                    .. terms.Thresholds.Select(threshold => $"Weighted net benefit at {terms.Money.Format(threshold)}"),
                ],
                [
                    .. run.Comparison.Select(entry => new Row([
                        terms.Label(entry.Key),
                        Decision.IcerOrVerdict(terms, entry.Value.Icer, entry.Value.Verdict),
                        WeightedIcer(terms, severity, entry.Value.WeightedIcer, entry.Value.Verdict),
                        .. entry.Value.WeightedNetBenefit!.Values.Select(value => Known(terms.Money, value)),
                    ])),
                ]
            )
            {
                Name = "Weighted",
                Note = run.Comparison.Values.Any(one => one.Verdict == Verdict.CheaperWorse)
                    ? Decision.SavingNote
                    : null,
            };
        }
    }

    public static IEnumerable<Block> Of(PsaResult psa, ResultVocabulary terms) =>
        psa.Severity is { } severity
            ? OverDraws(
                    severity,
                    psa.Comparison.ToDictionary(
                        entry => entry.Key,
                        entry =>
                            (
                                entry.Value.WeightedIcer,
                                (Verdict?)entry.Value.Verdict,
                                entry.Value.WeightedProbabilityCostEffective
                            )
                    ),
                    terms
                )
                .Prepend(Shortfall(severity, terms))
            : [];

    public static IEnumerable<Block> Of(PsaBrief? draws, ResultVocabulary terms) =>
        draws?.Severity is { } severity
            ? OverDraws(
                severity,
                draws.Comparison.ToDictionary(
                    entry => entry.Key,
                    entry =>
                        (entry.Value.WeightedIcer, entry.Value.Verdict, entry.Value.WeightedProbabilityCostEffective)
                ),
                terms
            )
            : [];

    public static Cell WeightedIcer(ResultVocabulary terms, SeverityResult severity, double? icer, Verdict? verdict) =>
        severity.Weight is null ? Cell.Redacted : Decision.IcerOrVerdict(terms, icer, verdict);

    /// <summary>A sentence to follow a run's finding; empty unless QALYs are given more weight.</summary>
    public static string Sentence(RunResult run, ResultVocabulary terms, string threshold)
    {
        if (run.Severity?.Weight is not ({ } weight and > 1))
        {
            return "";
        }

        var best = Decision.Best(
            threshold,
            run.Scenarios.Select(one =>
                (one.Key, one.Value.Totals["cost"] ?? 0, weight * one.Value.Totals["qaly"] ?? 0)
            )
        );
        var icer = run.Comparison.Values.ToList() is [{ WeightedIcer: { } weighted }]
            ? $"the ICER is {terms.Money.Format(weighted)}, and "
            : "";
        return $" With the severity weight of {weight}, {icer}the best choice is {terms.Labels(best, 4)}.";
    }

    /// <summary>The same, to follow what the draws say of one scenario.</summary>
    public static string Sentence(PsaResult psa, ResultVocabulary terms, string scenario, string threshold) =>
        psa.Severity?.Weight is { } weight and > 1
        && psa.Comparison[scenario].WeightedProbabilityCostEffective is { } shares
            ? $" With the severity weight of {weight}, {terms.Label(scenario)} is cost-effective in "
                + $"{Unit.Percent.Format(shares[threshold])} of draws."
            : "";

    private static Cell Known(Unit unit, double? value) => value is null ? Cell.Redacted : unit.Cell(value);

    private static ReportTable Shortfall(SeverityResult severity, ResultVocabulary terms) =>
        new(
            "The QALY shortfall of one person, and its weight",
            [
                "QALYs of the general population",
                $"QALYs with {terms.ReferenceLabel}",
                "Absolute shortfall",
                "Proportional shortfall",
                "Weight",
            ],
            [
                new Row(
                    Known(Unit.Number, severity.GeneralQalys),
                    Known(Unit.Number, severity.ReferenceQalys),
                    Known(Unit.Number, severity.Absolute),
                    Known(Unit.Percent, severity.Proportional),
                    Known(Unit.Exact, severity.Weight)
                ),
            ]
        )
        {
            Name = "Severity",
            Note = "The weight is 1.7 for a shortfall of at least 18 QALYs or 95%, and 1.2 for at least 12 or 85%.",
        };

    private static IEnumerable<Block> OverDraws(
        SeverityResult severity,
        Dictionary<string, (double? Icer, Verdict? Verdict, IReadOnlyDictionary<string, double>? Shares)> comparisons,
        ResultVocabulary terms
    )
    {
        if (severity.WeightShares is { } weights)
        {
            yield return new ReportTable(
                "The share of draws in which each severity weight would apply",
                ["Weight", "Draws"],
                [.. weights.Select(weight => new Row(weight.Key, Unit.Percent.Cell(weight.Value)))]
            )
            {
                Name = "Weights drawn",
            };
        }

        if (terms.IsEconomic)
        {
            yield return new ReportTable(
                $"Over the draws, against {terms.ReferenceLabel}, with the base case's severity weight",
                [
                    "Scenario",
                    "Weighted ICER of the means",
                    .. terms.Thresholds.Select(threshold => $"Cost-effective at {terms.Money.Format(threshold)}"),
                ],
                [
                    .. comparisons.Select(entry => new Row([
                        terms.Label(entry.Key),
                        WeightedIcer(terms, severity, entry.Value.Icer, entry.Value.Verdict),
                        .. entry.Value.Shares?.Values.Select(share => Unit.Percent.Cell(share))
                            ?? terms.Thresholds.Select(_ => Cell.Redacted),
                    ])),
                ]
            )
            {
                Name = "Weighted draws",
                Note = comparisons.Values.Any(one => one.Verdict == Verdict.CheaperWorse) ? Decision.SavingNote : null,
            };
        }
    }
}
