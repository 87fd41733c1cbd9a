using PdSim.Documents;

namespace PdSim.Reports.Pages;

internal static class PsaCharts
{
    private const int MostPoints = 4000;
    private const int MostParameters = 15;

    public static IEnumerable<Block> Decisions(PsaResult psa, ResultVocabulary terms)
    {
        if (!PsaPage.IsDecision(psa, terms))
        {
            yield break;
        }

        var (threshold, decision) = psa.Thresholds.First();
        yield return Cloud(psa, terms, threshold);
        var plane = Decision.Plane(terms, psa.Frontier, threshold);
        yield return plane with
        {
            Name = "plane-of-means",
            Caption = $"{plane.Caption} Points are means of the draws.",
        };

        var curves = psa.Acceptability;
        var value = new Axis("Cost-effectiveness threshold, per QALY", terms.Money);
        var contenders = terms
            .Scenarios.OrderByDescending(scenario => curves.ProbabilityBest[scenario].Max())
            .Take(ResultVocabulary.MostSeries)
            .OrderBy(terms.Colour)
            .ToList();
        var ringed = Enumerable
            .Range(0, curves.Thresholds.Count)
            .Where(index => index % Math.Max(1, curves.Thresholds.Count / 25) == 0)
            .ToList();
        yield return new XyChart(
            "acceptability",
            "Cost-effectiveness acceptability curves. Rings mark the frontier: "
                + "the scenario with the highest mean net benefit."
                + terms.ChartedNote,
            value,
            new("Probability of being the best choice", Unit.Percent) { Includes = [0, 1] },
            [
                .. contenders.Select(
                    (scenario, index) =>
                        new Series(terms.Label(scenario), curves.Thresholds, Values(curves.ProbabilityBest[scenario]))
                        {
                            Colour = index,
                        }
                ),
                new(
                    "Frontier",
                    [.. ringed.Select(index => curves.Thresholds[index])],
                    Values(ringed.Select(index => curves.ProbabilityBest[curves.Best[index]][index])),
                    Mark.Rings
                ),
            ]
        );

        var whose = terms.IsCohort ? "per person" : "for the whole population";
        yield return curves.Evpi.Any(evpi => evpi > 0)
            ? new XyChart(
                "evpi",
                $"The expected value of perfect information (EVPI), {whose}.",
                value,
                new($"EVPI, {whose}", terms.Money) { Includes = [0] },
                [new("", curves.Thresholds, Values(curves.Evpi)) { Colour = 0 }]
            )
            : new Paragraph("The same scenario is best in every draw, so more information would be worth nothing.");

        var ranked = decision
            .Evppi.Where(entry => entry.Value > 0)
            .OrderByDescending(entry => entry.Value)
            .Take(MostParameters)
            .ToList();
        List<double?> Reach(int errors) =>
            [
                .. ranked.Select(entry =>
                    entry.Value + (errors * decision.EvppiSe.GetValueOrDefault(entry.Key)) is { } end
                        ? Math.Max(0, end)
                        : (double?)null
                ),
            ];
        yield return new BarChart(
            "evppi",
            $"The value of perfect information about single parameters at {terms.Threshold(threshold)} per "
                + "QALY, with one standard error each way. "
                + $"For all together it is {terms.Money.Format(decision.Evpi)}.",
            new($"EVPPI, {whose}", terms.Money),
            [.. ranked.Select(entry => terms.Label(entry.Key))],
            [
                new("", [.. ranked.Select(entry => entry.Value)])
                {
                    Colour = 0,
                    Low = Reach(-1),
                    High = Reach(1),
                },
            ]
        );

        var contrasts = terms.Contrasts(psa.Comparison, psa.Pairs);
        var verdicts = Enum.GetValues<Verdict>();
        yield return new ReportTable(
            "Share of draws in each part of the plane",
            ["Scenario", .. verdicts.Select(verdict => ResultVocabulary.Capital(ResultVocabulary.Words(verdict)))],
            [
                .. contrasts.Select(contrast => new Row([
                    contrast.Name,
                    .. verdicts.Select(verdict =>
                        Unit.Percent.Cell(contrast.Value.Quadrants.GetValueOrDefault(ResultVocabulary.Code(verdict)!))
                    ),
                ])),
            ]
        )
        {
            Name = "Quadrants",
        };
    }

    public static IEnumerable<Block> Convergence(PsaResult psa, ResultVocabulary terms)
    {
        var means = psa.Comparison.Count > 0 ? psa.Convergence.Comparison : psa.Convergence.Scenarios;
        string[] measures = PsaPage.IsDecision(psa, terms)
            ? ["net_benefit"]
            : [.. terms.MainMeasures().Where(measure => measure is "cost" or "qaly")];
        foreach (var measure in measures)
        {
            var what =
                (psa.Comparison.Count > 0 ? "incremental " : "")
                + terms.Name(measure)
                + (measure == "net_benefit" ? $" at {terms.Threshold(psa.Thresholds.Keys.First())} per QALY" : "");
            yield return new XyChart(
                "convergence-" + measure,
                $"The mean of {what} as draws are added. "
                    + $"It should have settled well before the last.{terms.ChartedNote}",
                new("Draws", Unit.Number) { Whole = true },
                new($"Running mean of {terms.Name(measure)}", terms.UnitOf(measure)),
                [
                    .. terms
                        .Charted.Where(means.ContainsKey)
                        .Select(scenario => new Series(
                            terms.Label(scenario),
                            [.. psa.Convergence.Iterations.Select(count => (double)count)],
                            Values(means[scenario][measure])
                        )
                        {
                            Colour = terms.Colour(scenario),
                        }),
                ]
            );
        }
    }

    private static XyChart Cloud(PsaResult psa, ResultVocabulary terms, string threshold)
    {
        var others = terms.Charted.Where(psa.Comparison.ContainsKey).ToList();
        var shown = Math.Min(psa.Iterations, Math.Min(2000, MostPoints / others.Count));
        IEnumerable<double> Differences(string scenario, string measure) =>
            psa
                .Draws.Scenarios[scenario][measure]
                .Zip(psa.Draws.Scenarios[psa.Reference][measure], (own, reference) => (own - reference) ?? double.NaN)
                .Take(shown);

        return Decision.Plane(
            terms,
            "plane",
            $"{(shown < psa.Iterations ? $"The first {shown:N0} draws" : "Every draw")} on the "
                + $"cost-effectiveness plane.{terms.ChartedNote}",
            threshold,
            others.Select(scenario => new Series(
                terms.Label(scenario),
                [.. Differences(scenario, "qaly")],
                Values(Differences(scenario, "cost")),
                Mark.Cloud
            )
            {
                Colour = terms.Colour(scenario),
            })
        );
    }

    private static List<double?> Values(IEnumerable<double> values) => [.. values.Select(value => (double?)value)];
}
