using PdSim.Documents;
using PdSim.Statistics.Diagnosis;
using static PdSim.Statistics.Pages.Figures;

namespace PdSim.Statistics.Pages;

internal static class AccuracyPage
{
    public const string Combinations = "Parallel is positive when any test is; serial, when all are.";

    public static Page Of(AccuracyResult result)
    {
        var tests = result.Tests;
        var counts = tests.Select(test => new Row(
            test.Key,
            Count(test.Value.TruePositives),
            Count(test.Value.FalsePositives),
            Count(test.Value.FalseNegatives),
            Count(test.Value.TrueNegatives)
        ));
        var measures = tests.SelectMany(test =>
            WithLimits(test.Value)
                .Select(
                    (measure, index) => new Row([index == 0 ? test.Key : "", measure.Name, .. Cells(measure.Figure)])
                )
        );
        var indices = tests.Select(test => new Row([
            test.Key,
            .. WithoutLimits(result, test.Value).Select(measure => Number(measure.Value)),
        ]));
        return new()
        {
            Title = "Diagnostic accuracy",
            Method =
            [
                $"{Unit.Exact.Format(result.Ill)} ill and {Unit.Exact.Format(result.Well)} well. "
                    + $"{result.Coverage} limits: Wilson for proportions, and on the log scale for likelihood ratios.",
                .. tests.Count > 1 ? new[] { Combinations } : [],
            ],
            Finding = Finding(
                tests.ToDictionary(test => test.Key, test => (test.Value.Sensitivity, test.Value.Specificity))
            ),
            Results =
            [
                new(
                    "Counts",
                    ["Test", "True positive", "False positive", "False negative", "True negative"],
                    [.. counts]
                )
                {
                    Name = "Counts",
                },
                new("Accuracy", ["Test", "Measure", .. Headers("Estimate", result)], [.. measures])
                {
                    Name = "Accuracy",
                    KeyColumns = 2,
                },
                new(
                    "Clinical use",
                    ["Test", .. WithoutLimits(result, tests.Values.First()).Select(measure => measure.Name)],
                    [.. indices]
                )
                {
                    Name = "Clinical use",
                    Note = "Rule-in is sensitivity × PPV, and rule-out is specificity × NPV.",
                },
            ],
            Sections =
            [
                new(
                    "Charts",
                    [
                        Chart(
                            result,
                            tests.ToDictionary(
                                test => test.Key,
                                test => (test.Value.Sensitivity, test.Value.Specificity)
                            )
                        ),
                        LikelihoodRatios(result),
                    ]
                ),
            ],
            Data =
            [
                new(
                    "counts",
                    ["test", "true_positives", "false_positives", "false_negatives", "true_negatives"],
                    tests.Select(
                        object?[] (test) =>
                            [
                                test.Key,
                                test.Value.TruePositives,
                                test.Value.FalsePositives,
                                test.Value.FalseNegatives,
                                test.Value.TrueNegatives,
                            ]
                    )
                ),
                new(
                    "accuracy",
                    ["test", "measure", "estimate", "low", "high"],
                    tests.SelectMany(test => Tidy(result, test.Key, test.Value))
                ),
            ],
        };
    }

    public static string Finding(Dictionary<string, (Interval Sensitivity, Interval Specificity)> tests)
    {
        var sensitive = tests.MaxBy(test => test.Value.Sensitivity.Estimate);
        var specific = tests.MaxBy(test => test.Value.Specificity.Estimate);
        return tests.Count == 1
            ? $"{sensitive.Key} has sensitivity {Text(sensitive.Value.Sensitivity)} and specificity "
                + $"{Text(sensitive.Value.Specificity)}."
            : $"The most sensitive is {sensitive.Key}, at {Text(sensitive.Value.Sensitivity)}; "
                + $"the most specific is {specific.Key}, at {Text(specific.Value.Specificity)}.";
    }

    public static Chart Chart(
        StatisticsResult result,
        Dictionary<string, (Interval Sensitivity, Interval Specificity)> tests
    ) =>
        Forest(
            "accuracy",
            $"Sensitivity and specificity, with {result.Coverage} limits.",
            new("Share of the ill found, or of the well cleared", Unit.Percent) { Includes = [0, 1] },
            tests.Keys,
            Intervals("Sensitivity", 0, tests.Values.Select(test => test.Sensitivity)),
            Intervals("Specificity", 1, tests.Values.Select(test => test.Specificity))
        );

    private static BarChart LikelihoodRatios(AccuracyResult result) =>
        Forest(
            "likelihood-ratios",
            $"How a result multiplies the odds of disease, with {result.Coverage} limits. "
                + "A ratio of 0 or infinity is not drawn.",
            new("Likelihood ratio", Unit.Number) { Logarithmic = true },
            result.Tests.Keys,
            Intervals("Positive result", 0, result.Tests.Values.Select(test => test.LrPositive)),
            Intervals("Negative result", 1, result.Tests.Values.Select(test => test.LrNegative))
        );

    private static IEnumerable<object?[]> Tidy(AccuracyResult result, string name, TestAccuracy test) =>
        WithLimits(test)
            .Select(object?[] (measure) => [name, measure.Name, .. Values(measure.Figure)])
            .Concat(
                WithoutLimits(result, test)
                    .Select(object?[] (measure) => [name, measure.Name, measure.Value, null, null])
            );

    private static (string Name, Interval Figure)[] WithLimits(TestAccuracy test) =>
        [
            ("Sensitivity", test.Sensitivity),
            ("Specificity", test.Specificity),
            ("PPV", test.Ppv),
            ("NPV", test.Npv),
            ("LR+", test.LrPositive),
            ("LR-", test.LrNegative),
        ];

    private static (string Name, double? Value)[] WithoutLimits(AccuracyResult result, TestAccuracy test) =>
        result.Prevalence is { } prevalence
            ?
            [
                ("Rule-in", test.RuleIn),
                ("Rule-out", test.RuleOut),
                ($"PPV at prevalence {prevalence}", test.PpvAtPrevalence),
                ($"NPV at prevalence {prevalence}", test.NpvAtPrevalence),
            ]
            : [("Rule-in", test.RuleIn), ("Rule-out", test.RuleOut)];
}
