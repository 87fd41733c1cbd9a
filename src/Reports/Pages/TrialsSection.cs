using System.Globalization;
using PdSim.Documents;
using Sizes = System.Collections.Generic.IReadOnlyDictionary<string, PdSim.TrialValue>;

namespace PdSim.Reports.Pages;

/// <summary>What each trial that could be run is worth, and at which size it pays best.</summary>
internal static class TrialsSection
{
    private const double StandardErrorsApart = 1.96;

    /// <summary>A space and the verdict at the first threshold; empty if no trial has a net value.</summary>
    public static string Sentence(PsaResult psa, ResultVocabulary terms)
    {
        var verdict = Trials(psa) is { } trials ? Verdict(trials, terms) : "";
        return verdict.Length == 0 ? "" : " " + verdict;
    }

    /// <summary>Every trial and size at the first threshold.</summary>
    public static IEnumerable<ReportTable> Tables(PsaResult psa, ResultVocabulary terms)
    {
        if (Trials(psa) is not { } trials)
        {
            yield break;
        }

        var (threshold, decision) = psa.Thresholds.First();
        var values = trials.Values.SelectMany(sizes => sizes.Values).ToList();
        (string Header, Func<TrialValue, double?> Of)[] amounts =
        [
            ("For all affected", value => value.Population),
            ("Cost", value => value.Cost),
            ("Net value", value => value.Net),
        ];
        var shown = amounts.Where(amount => values.Exists(value => amount.Of(value) is not null)).ToList();
        IEnumerable<Row> Rows(string trial, Sizes sizes) =>
            sizes.Count == 0
                ? [new Row([trial, .. Enumerable.Repeat(Cell.Redacted, 3 + shown.Count)])]
                : sizes.Select(size => new Row([
                    trial,
                    Unit.Number.Cell(SizeOf(size.Key)),
                    IsUndetected(size.Value) ? "not detected" : terms.Money.Cell(size.Value.Value),
                    terms.Money.Cell(size.Value.Se),
                    .. shown.Select(amount => terms.Money.Cell(amount.Of(size.Value))),
                ]));
        yield return new(
            $"Expected value of sample information (EVSI), at {terms.Threshold(threshold)} per QALY",
            ["Trial", "Size", "EVSI", "Standard error", .. shown.Select(amount => amount.Header)],
            [.. trials.SelectMany(trial => Rows(trial.Key, trial.Value))]
        )
        {
            Name = "Value of trials",
            KeyColumns = 2,
            Note =
                $"The EVSI is {Whose(terms)}. No trial can be worth more than the EVPI of "
                + $"{terms.Money.Format(decision.Evpi)}."
                + (values.Exists(value => value.Value is null) ? " There are too few draws to value some trials." : "")
                + (values.Exists(IsUndetected) ? " A value that is not detected may be small rather than 0." : "")
                + (trials.Values.Any(sizes => sizes.Count == 0) ? " A trial that reads a secret is withheld." : ""),
        };
    }

    public static IEnumerable<Block> Charts(PsaResult psa, ResultVocabulary terms)
    {
        if (Trials(psa) is not { } trials)
        {
            yield break;
        }

        var at = $"at {terms.Threshold(psa.Thresholds.Keys.First())} per QALY, with one standard error each way";
        var size = new Axis("Size of the trial", Unit.Number) { Whole = true, Includes = [0] };
        if (Lines(trials, value => value.Net, NetError) is [_, ..] nets)
        {
            Series[] guide = Best(trials) is { Value.Net: > 0 } best
                ? [new("Best size", [best.Size, best.Size], [0, 1], Mark.Guide)]
                : [];
            yield return new XyChart(
                "trial-net-value",
                $"What each trial is worth to all whom the decision affects, less its cost, {at}. "
                    + Verdict(trials, terms),
                size,
                new("Net value of the trial", terms.Money) { Includes = [0] },
                [.. nets, .. guide]
            );
        }

        if (Lines(trials, value => value.Value, value => value.Se) is [_, ..] values)
        {
            var evpi = psa.Thresholds.Values.First().Evpi;
            yield return new XyChart(
                "evsi",
                $"The expected value of sample information (EVSI), {Whose(terms)}, {at}.",
                size,
                new($"EVSI, {Whose(terms)}", terms.Money) { Includes = [0, evpi] },
                [.. values, new("EVPI", [0, 1], [evpi, evpi], Mark.Guide)]
            );
        }
    }

    public static IEnumerable<TidyTable> Files(PsaResult psa) =>
        psa.Thresholds.Values.All(at => at.Evsi is null)
            ? []
            :
            [
                new(
                    "evsi",
                    ["threshold", "trial", "size", "value", "se", "people_affected", "population", "cost", "net"],
                    from at in psa.Thresholds
                    from trial in at.Value.Evsi!
                    from size in trial.Value
                    select new object?[]
                    {
                        ResultVocabulary.Amount(at.Key),
                        trial.Key,
                        SizeOf(size.Key),
                        size.Value.Value,
                        size.Value.Se,
                        size.Value.PeopleAffected,
                        size.Value.Population,
                        size.Value.Cost,
                        size.Value.Net,
                    }
                ),
            ];

    private static IReadOnlyDictionary<string, Sizes>? Trials(PsaResult psa) =>
        psa.Comparison.Count > 0 ? psa.Thresholds.Values.FirstOrDefault()?.Evsi : null;

    private static string Whose(ResultVocabulary terms) =>
        terms.IsCohort ? "per person" : "for the model's whole population";

    private static double SizeOf(string key) => double.Parse(key, CultureInfo.InvariantCulture);

    private static bool IsUndetected(TrialValue value) => value is { Value: 0, Se: null };

    private static double? NetError(TrialValue value) => value.Se * value.PeopleAffected;

    private static IEnumerable<Candidate> WithNet(IReadOnlyDictionary<string, Sizes> trials) =>
        from trial in trials
        from size in trial.Value
        where size.Value.Net is not null
        select new Candidate(trial.Key, SizeOf(size.Key), size.Value);

    private static Candidate? Best(IReadOnlyDictionary<string, Sizes> trials) =>
        WithNet(trials).MaxBy(candidate => candidate.Value.Net);

    private static string Verdict(IReadOnlyDictionary<string, Sizes> trials, ResultVocabulary terms)
    {
        if (Best(trials) is not { } best)
        {
            return "";
        }

        var candidates = WithNet(trials).ToList();
        var isAll = candidates.DistinctBy(candidate => candidate.Trial).Count() == trials.Count;
        var among = isAll ? "" : " of those whose net value is shown";
        if (best.Value.Net <= 0)
        {
            var isUnsure = candidates.Exists(one =>
                IsUndetected(one.Value) || one.Value.Net + (StandardErrorsApart * NetError(one.Value)) > 0
            );
            return $"No trial{among} pays for itself at any size tried"
                + (isUnsure ? ", though more draws might show that one does." : ".");
        }

        var sizes = trials[best.Trial].Keys.Select(SizeOf).ToList();
        return $"The trial that pays best{among} is {best.Trial} at a size of {best.Size:N0}, with a net value of "
            + $"{terms.Money.Format(best.Value.Net)}"
            + (
                best.Value.Net < StandardErrorsApart * NetError(best.Value)
                    ? ", which is within Monte Carlo error of 0"
                    : ""
            )
            + (
                sizes.Count == 1 ? "."
                : best.Size == sizes.Max() ? "; a size above those tried may pay more."
                : best.Size == sizes.Min() ? "; a size below those tried may pay more."
                : "."
            );
    }

    /// <summary>For each trial that has this figure, a line with its band and a point at each size.</summary>
    private static List<Series> Lines(
        IReadOnlyDictionary<string, Sizes> trials,
        Func<TrialValue, double?> figure,
        Func<TrialValue, double?> error
    )
    {
        var lines = new List<Series>();
        foreach (var (colour, (name, sizes)) in trials.Index())
        {
            List<double?> Reach(int errors) =>
                [.. sizes.Values.Select(one => figure(one) + (errors * (error(one) ?? 0)))];
            if (Reach(0).Exists(value => value is not null))
            {
                var points = new Series("", [.. sizes.Keys.Select(SizeOf)], Reach(0), Mark.Points) { Colour = colour };
                lines.Add(points with { Name = name, Mark = Mark.Line, Low = Reach(-1), High = Reach(1) });
                lines.Add(points);
            }
        }

        // Skia cannot draw points after dashes in an SVG, and says so on standard error.
        return [.. lines.OrderBy(series => series.Mark == Mark.Line)];
    }

    private sealed record Candidate(string Trial, double Size, TrialValue Value);
}
