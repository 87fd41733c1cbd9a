using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>Puts the result of a comparison of scenarios into a few sentences.</summary>
internal static class RunFinding
{
    private const int MostDescribed = 4;

    public static string Of(RunResult run, ResultVocabulary terms) =>
        terms.IsEconomic && run.Comparison.Count > 0 && !terms.HidesDecision
            ? Choice(run, terms)
            : Figures(
                terms,
                terms.Model.Headline ?? [.. terms.MainMeasures().Take(terms.IsEconomic ? 2 : 1)],
                "",
                measure => Amount(terms, measure, RunPage.Value(run.Scenarios[run.Reference], measure)),
                (scenario, measure) => Change(terms, measure, RunPage.Difference(run.Comparison[scenario], measure))
            )
                + (
                    terms.IsEconomic && terms.HidesDecision && run.Comparison.Count > 0
                        ? $" The ICER is {Cell.Blackout}."
                        : ""
                );

    /// <summary>The headline's measures over the draws.</summary>
    public static string OfMeans(PsaResult psa, ResultVocabulary terms)
    {
        string Own(string measure)
        {
            var summary = psa.Scenarios[psa.Reference].Summary[measure];
            return $"{Amount(terms, measure, summary.Mean)} (95% interval {terms.Cell(measure, summary.Low).Text} to "
                + $"{terms.Cell(measure, summary.High).Text})";
        }

        return Figures(terms, terms.KeyMeasures, " on average", Own, (scenario, measure) =>
            Change(terms, measure, psa.Comparison[scenario].Summary[measure].Mean)
        );
    }

    private static string Figures(
        ResultVocabulary terms,
        IReadOnlyList<string> measures,
        string manner,
        Func<string, string> own,
        Func<string, string, string> change
    )
    {
        var amounts = measures
            .Where(measure => terms.KindOf(measure) != MeasureKind.ComparisonOutcome)
            .Select(own)
            .ToList();
        var others = terms.Scenarios.Where(scenario => scenario != terms.Reference).ToList();
        var changes = others
            .Take(MostDescribed)
            .Select(scenario =>
                $"{terms.Label(scenario)} gives {PlainText.List(measures.Select(measure => change(scenario, measure)))}"
            );
        var rest = others.Count > MostDescribed ? $" The table has {others.Count - MostDescribed:N0} more." : "";
        var against = amounts.Count == 0 ? $"{terms.Period}, against {terms.ReferenceLabel}" : "Against that";

        return string.Join(
            ' ',
            [
                .. amounts.Count == 0
                    ? []
                    : new[] { $"{terms.Period}, {terms.ReferenceLabel} gives{manner} {PlainText.List(amounts)}." },
                .. others.Count == 0 ? [] : new[] { $"{against}, {string.Join("; ", changes)}.{rest}" },
            ]
        );
    }

    private static bool IsMoney(ResultVocabulary terms, string measure) => terms.UnitOf(measure).Kind == UnitKind.Money;

    private static string Amount(ResultVocabulary terms, string measure, double? value) =>
        (terms.Cell(measure, value).Text, terms.Name(measure)) switch
        {
            (var amount, "cost") => $"a cost of {amount}",
            var (amount, name) => IsMoney(terms, measure) ? $"{amount} in {name}" : $"{amount} {name}",
        };

    private static string Change(ResultVocabulary terms, string measure, double? difference)
    {
        var name = terms.Name(measure);
        var size = terms.Cell(measure, difference is { } known ? Math.Abs(known) : null).Text;
        return difference switch
        {
            _ when terms.KindOf(measure) == MeasureKind.ComparisonOutcome => Amount(terms, measure, difference),
            null => $"a difference of {size} in {name}",
            0 => $"the same {name}",
            _ when IsMoney(terms, measure) => $"{size} {(difference > 0 ? "more" : "less")} in {name}",
            _ => $"{size} {(difference > 0 ? "more" : "fewer")} {name}",
        };
    }

    private static string Choice(RunResult run, ResultVocabulary terms)
    {
        var threshold = run.Comparison.Values.First().NetBenefit.Keys.First();
        var best = Decision.Best(threshold, run.Scenarios);
        var described =
            run.Comparison.Count <= 2
                ? [.. run.Comparison]
                : new[] { run.Comparison.MaxBy(entry => entry.Value.NetBenefit[threshold] ?? 0) };
        var sentences = described.Select(entry =>
            $"{terms.Label(entry.Key)} "
            + Decision.Sentence(
                terms,
                RunPage.Difference(entry.Value, "cost"),
                RunPage.Difference(entry.Value, "qaly"),
                entry.Value.Icer,
                entry.Value.Verdict
            )
        );

        return $"{terms.Period}, against {terms.ReferenceLabel}, {string.Join("; ", sentences)}. "
            + $"At {terms.Threshold(threshold)} per QALY, "
            + $"{terms.Labels(best, 4)} {(best.Count == 1 ? "has" : "share")} the highest net "
            + $"benefit{(run.Scenarios.Count > 2 ? $" of the {run.Scenarios.Count:N0} scenarios" : "")}."
            + NoiseSection.Caution(run, terms, threshold, hasLeader: best.Count == 1)
            + SeveritySection.Sentence(run, terms, threshold);
    }
}
