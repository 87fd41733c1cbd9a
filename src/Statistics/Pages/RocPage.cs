using PdSim.Documents;
using PdSim.Statistics.Diagnosis;
using static PdSim.Statistics.Pages.Figures;

namespace PdSim.Statistics.Pages;

internal static class RocPage
{
    private const int MostListedCutOffs = 40;
    private const double FinestStep = 0.001;

    public static Page Of(RocResult result)
    {
        var scores = result.Scores;
        var areas = scores.Select(score => new Row([
            score.Key,
            score.Value.Direction.ToString().ToLowerInvariant(),
            .. Cells(score.Value.Auc),
            Number(score.Value.Se),
        ]));
        var best = scores
            .Select(score => (score.Key, Rule: Rule(score.Value, score.Value.Best.CutOff), score.Value.Best))
            .Select(score => new Row(
                score.Key,
                score.Rule,
                Number(score.Best.Sensitivity.Estimate),
                Number(score.Best.Specificity.Estimate),
                Number(score.Best.Youden)
            ));
        var pairs = result.Comparisons.Select(pair => new Row([
            $"{pair.First} minus {pair.Second}",
            .. Cells(pair.Difference),
            Number(pair.Se),
            Unit.Probability.Cell(pair.P),
        ]));
        var (name, leader) = scores.MaxBy(score => score.Value.Auc.Estimate);
        return new()
        {
            Title = "ROC curves",
            Method =
            [
                $"{Unit.Exact.Format(result.Ill)} ill and {Unit.Exact.Format(result.Well)} well. Ties count half. "
                    + $"Standard errors are DeLong's, with {result.Coverage} Wald limits.",
            ],
            Finding =
                $"{name} has {(scores.Count > 1 ? "the largest AUC," : "an AUC of")} {Text(leader.Auc)}. "
                + $"Its best cut-off is {Rule(leader, leader.Best.CutOff)}.",
            Results =
            [
                new("Area under the curve", ["Score", "Disease is", .. Headers("AUC", result), "SE"], [.. areas])
                {
                    Name = "AUC",
                },
                new("Differences in AUC", ["Pair", .. Headers("Difference", result), "SE", "p"], [.. pairs])
                {
                    Name = "Differences",
                },
                new("Best cut-off", ["Score", "Positive if", "Sensitivity", "Specificity", "Youden index"], [.. best])
                {
                    Name = "Best cut-off",
                    Note = scores.Values.Any(score => score.Curve.CutOff.Count > MostListedCutOffs)
                        ? "--json and the cut-offs.csv of --out give every cut-off."
                        : null,
                },
                .. scores
                    .Where(score => score.Value.Curve.CutOff.Count <= MostListedCutOffs)
                    .Select(score => CutOffs(score.Key, score.Value)),
            ],
            Sections = Charts(result),
            Data =
            [
                new(
                    "auc",
                    ["score", "auc", "low", "high", "se"],
                    scores.Select(object?[] (score) => [score.Key, .. Values(score.Value.Auc), score.Value.Se])
                ),
                new(
                    "cut-offs",
                    ["score", "cut_off", "sensitivity", "specificity"],
                    scores.SelectMany(score =>
                        Points(score.Value)
                            .Select(
                                object?[] (point) => [score.Key, point.CutOff, point.Sensitivity, point.Specificity]
                            )
                    )
                ),
            ],
        };
    }

    private static string Rule(ScoreRoc score, double? cutOff) =>
        $"{(score.Direction == Direction.Higher ? ">=" : "<=")} {cutOff}";

    private static IEnumerable<(double? CutOff, double? Sensitivity, double? Specificity)> Points(ScoreRoc score) =>
        score.Curve.CutOff.Zip(score.Curve.Sensitivity, score.Curve.Specificity);

    private static ReportTable CutOffs(string name, ScoreRoc score)
    {
        var rows = Points(score)
            .Select(point => new Row(Rule(score, point.CutOff), Number(point.Sensitivity), Number(point.Specificity)));
        return new($"Cut-offs of {name}", ["Positive if", "Sensitivity", "Specificity"], [.. rows])
        {
            Name = $"Cut-offs {name}",
        };
    }

    private static IEnumerable<Section> Charts(RocResult result)
    {
        var best = result.Scores.Values.Select(score => score.Best).ToList();
        List<Series> series =
        [
            new("Chance", [0, 1], [0, 1], Mark.Guide),
            .. result.Scores.Select((score, colour) => Curve(score.Key, score.Value) with { Colour = colour }),
            new(
                "Best cut-off",
                [.. best.Select(cutOff => 1 - cutOff.Specificity.Estimate!.Value)],
                [.. best.Select(cutOff => cutOff.Sensitivity.Estimate)],
                Mark.Rings
            ),
        ];
        static Axis Share(string title) => new(title, Unit.Percent) { Includes = [0, 1] };
        yield return new(
            "Charts",
            [
                new XyChart(
                    "roc",
                    "The share of the ill found against the share of the well alarmed, at each cut-off.",
                    Share("1 - specificity"),
                    Share("Sensitivity"),
                    series
                ),
            ]
        );
    }

    // Points closer together than the eye can see are left out, so a million cut-offs draw as fast as a thousand.
    private static Series Curve(string name, ScoreRoc score)
    {
        List<(double X, double? Y)> shown =
        [
            (0, 0),
            .. Points(score)
                .Select(point => (X: 1 - point.Specificity!.Value, Y: point.Sensitivity))
                .DistinctBy(point => (int)((point.X + point.Y!.Value) / FinestStep)),
            (1, 1),
        ];
        return new(
            $"{name}, AUC {score.Auc.Estimate:0.000}",
            [.. shown.Select(point => point.X)],
            [.. shown.Select(point => point.Y)]
        );
    }
}
