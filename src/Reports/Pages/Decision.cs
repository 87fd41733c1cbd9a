using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>What a run and a probabilistic analysis both say about the choice between scenarios.</summary>
internal static class Decision
{
    public const string IcerNote =
        "An ICER is given only for a trade-off: the cost of a QALY gained or, "
        + "for a scenario that is cheaper and worse, the saving from a QALY lost.";

    public const string SavingNote = "* Cheaper and worse, so this is the saving for each QALY lost.";

    private const int MostListed = 25;

    /// <summary>An ICER where there is a trade-off, and otherwise the verdict.</summary>
    public static Cell IcerOrVerdict(ResultVocabulary terms, double? icer, Verdict? verdict) =>
        verdict switch
        {
            _ when terms.HidesDecision => Cell.Redacted,
            Verdict.CostlierBetter => terms.Money.Cell(icer),
            Verdict.CheaperWorse => terms.Money.Format(icer) + "*",
            _ => ResultVocabulary.Words(verdict),
        };

    /// <summary>Such as "costs £400 more and gives 0.02 more QALYs (£20,000 per QALY gained)".</summary>
    public static string Sentence(ResultVocabulary terms, double? cost, double? qaly, double? icer, Verdict? verdict)
    {
        var costs = cost is null or 0
            ? "costs the same"
            : $"costs {terms.Money.Format(Math.Abs(cost.Value))} {(cost > 0 ? "more" : "less")}";
        var gives = qaly is null or 0
            ? "gives the same QALYs"
            : $"gives {Unit.Number.Format(Math.Abs(qaly.Value))} {(qaly > 0 ? "more" : "fewer")} QALYs";
        return $"{costs} and {gives}"
            + verdict switch
            {
                Verdict.CostlierBetter => $" ({terms.Money.Format(icer)} per QALY gained)",
                Verdict.CheaperWorse => $" ({terms.Money.Format(icer)} saved per QALY lost)",
                Verdict.Dominant => " (it is dominant)",
                Verdict.Dominated => " (it is dominated)",
                _ => "",
            };
    }

    /// <summary>The scenarios with the highest net benefit: several, in a tie.</summary>
    public static List<string> Best(string threshold, IEnumerable<(string Name, double Cost, double Qaly)> scenarios)
    {
        var amount = ResultVocabulary.Amount(threshold);
        var all = scenarios.ToList();
        var top = all[NetBenefits.Best(amount, [.. all.Select(one => (one.Cost, one.Qaly))])];
        return
        [
            .. all.Where(one => !(NetBenefits.Incremental(amount, (top.Cost, top.Qaly), (one.Cost, one.Qaly)) > 0))
                .Select(one => one.Name),
        ];
    }

    public static List<string> Best(string threshold, IReadOnlyDictionary<string, ScenarioResult> scenarios) =>
        Best(
            threshold,
            scenarios.Select(one => (one.Key, one.Value.Totals["cost"] ?? 0, one.Value.Totals["qaly"] ?? 0))
        );

    /// <summary>A case's best scenario, or "a tie of a and b".</summary>
    public static string Choice(ResultVocabulary terms, CaseResult one, string threshold) =>
        Best(threshold, one.Scenarios) is { Count: > 1 } tied
            ? $"a tie of {terms.Labels(tied, 4)}"
            : terms.Label(one.Best[threshold]);

    public static ReportTable Frontier(ResultVocabulary terms, IReadOnlyList<FrontierPoint> frontier, string title)
    {
        var shown =
            frontier.Count > MostListed
                ? [.. frontier.Where(point => point.Status == FrontierStatus.Efficient)]
                : frontier;
        var rows = shown.Select(point => new Row(
            terms.Label(point.Scenario),
            terms.Money.Cell(point.Cost),
            Unit.Number.Cell(point.Qaly),
            terms.Icer(point.Icer),
            ResultVocabulary.Code(point.Status)!.Replace('-', ' ')
        ));
        return new(title, ["Scenario", "Cost", "QALYs", "ICER", "Status"], [.. rows])
        {
            Name = "Frontier",
            Note =
                "Each ICER is against the efficient scenario above it."
                + (
                    shown.Count < frontier.Count
                        ? $" The other {frontier.Count - shown.Count:N0} scenarios are dominated, "
                            + "strictly or extendedly."
                        : ""
                ),
        };
    }

    public static XyChart Plane(ResultVocabulary terms, IReadOnlyList<FrontierPoint> frontier, string threshold)
    {
        var origin = frontier.First(point => point.Scenario == terms.Reference);
        Series Of(string name, List<FrontierPoint> points, Mark mark) =>
            new(
                name,
                [.. points.Select(point => point.Qaly - origin.Qaly)],
                [.. points.Select(point => (double?)point.Cost - origin.Cost)],
                mark
            );

        var efficient = frontier.Where(point => point.Status == FrontierStatus.Efficient).ToList();
        var points =
            frontier.Count <= ResultVocabulary.MostSeries
                ? frontier
                    .OrderBy(point => terms.Colour(point.Scenario))
                    .Select(point =>
                        Of(terms.Label(point.Scenario), [point], Mark.Points) with
                        {
                            Colour = terms.Colour(point.Scenario),
                        }
                    )
                :
                [
                    Of("Dominated", [.. frontier.Except(efficient)], Mark.Points) with
                    {
                        Colour = 1,
                    },
                    Of("Efficient", efficient, Mark.Points) with
                    {
                        Colour = 0,
                    },
                ];
        var line = efficient.Count > 1 ? [Of("Frontier", efficient, Mark.Line)] : Array.Empty<Series>();
        return Plane(terms, "plane", "The cost-effectiveness plane.", threshold, [.. line, .. points]);
    }

    public static XyChart Plane(
        ResultVocabulary terms,
        string name,
        string caption,
        string threshold,
        IEnumerable<Series> series
    ) =>
        new(
            name,
            $"{caption} Below the dashed line, a scenario has a higher net benefit than {terms.ReferenceLabel} at "
                + $"{terms.Threshold(threshold)} per QALY.",
            new($"Incremental QALYs against {terms.ReferenceLabel}", Unit.Number) { Includes = [0] },
            new("Incremental cost", terms.Money) { Includes = [0] },
            [
                .. series,
                new(
                    $"{terms.Threshold(threshold)} per QALY",
                    [0, 1],
                    [0, ResultVocabulary.Amount(threshold)],
                    Mark.Guide
                ),
            ]
        );

    public static TidyTable FrontierFile(IReadOnlyList<FrontierPoint> frontier) =>
        new(
            "frontier",
            ["scenario", "cost", "qaly", "status", "icer"],
            frontier.Select(point =>
                new object?[]
                {
                    point.Scenario,
                    point.Cost,
                    point.Qaly,
                    ResultVocabulary.Code(point.Status),
                    point.Icer,
                }
            )
        );
}
