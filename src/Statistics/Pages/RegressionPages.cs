using PdSim.Documents;
using PdSim.Statistics.Diagnosis;
using PdSim.Statistics.Epidemiology;
using PdSim.Statistics.Regression;
using static PdSim.Statistics.Pages.Figures;

namespace PdSim.Statistics.Pages;

/// <summary>The pages of the Poisson and logistic fits, and the parts that every regression shows.</summary>
internal static class RegressionPages
{
    public static Page Of(PoissonResult result) =>
        Of(
            result,
            ("Poisson regression", "Rate ratio", "rate per person-year"),
            result.Regression,
            result.LikelihoodRatios,
            [
                ("Deviance", result.Deviance),
                ("Pearson chi-square", result.Pearson),
                ("Degrees of freedom", result.Df),
                ("AIC", result.Aic),
            ],
            $"Deviance {Text(result.Deviance)} on {PlainText.Count(result.Df, "degree")} of freedom."
        );

    public static Page Of(LogisticResult result) =>
        Of(
            result,
            ("Logistic regression", "Odds ratio", "odds"),
            result.Regression,
            result.LikelihoodRatios,
            [
                ("Ill", result.Ill),
                ("Well", result.Well),
                ("-2 log L", result.MinusTwoLogL),
                ("-2 log L, null model", result.NullMinusTwoLogL),
                ("AIC", result.Aic),
                ("AUC", result.Auc),
            ],
            $"The AUC of the fitted probabilities is {Text(result.Auc)}."
        );

    public static IEnumerable<string> Method(RegressionFit fit) =>
        fit.ReferenceLevels.Count == 0
            ? []
            :
            [
                "Reference levels: "
                    + string.Join(", ", fit.ReferenceLevels.Select(level => $"{level.Key}={level.Value}"))
                    + ".",
            ];

    public static IEnumerable<ReportTable> Tables(
        StatisticsResult result,
        RegressionFit fit,
        string ratio,
        string baseline
    )
    {
        var ratios = fit.Coefficients.Select(pair => new Row([pair.Key, .. Cells(pair.Value.Exp)]));
        yield return new($"{ratio}s", ["Term", .. Headers(ratio, result)], [.. ratios])
        {
            Name = "Ratios",
            Note = $"The intercept's row is the {baseline} at the reference levels, with numeric terms at 0.",
        };

        static Row Line(string name, Coefficient value) =>
            new(
                name,
                Number(value.Estimate),
                Number(value.Low),
                Number(value.High),
                Number(value.Se),
                Number(value.Z),
                Unit.Probability.Cell(value.P)
            );
        yield return new(
            "Coefficients",
            ["Term", .. Headers("Coefficient", result), "SE", "z", "p"],
            [.. fit.Coefficients.Select(pair => Line(pair.Key, pair.Value))]
        )
        {
            Name = "Coefficients",
        };
    }

    public static Chart ForestOf(StatisticsResult result, RegressionFit fit, string ratio) =>
        Forest(
            $"{ratio}s",
            $"{ratio}s with {result.Coverage} limits: against the reference level, or for one unit of a numeric term.",
            new(ratio, Unit.Number) { Logarithmic = true },
            Effects(fit).Select(pair => pair.Key),
            Intervals("", 0, Effects(fit).Select(pair => pair.Value.Exp))
        );

    public static TidyTable Tidy(RegressionFit fit) =>
        new(
            "coefficients",
            ["term", "estimate", "se", "z", "p", "low", "high", "exp", "exp_low", "exp_high"],
            fit.Coefficients.Select(
                object?[] (pair) =>
                    [
                        pair.Key,
                        pair.Value.Estimate,
                        pair.Value.Se,
                        pair.Value.Z,
                        pair.Value.P,
                        pair.Value.Low,
                        pair.Value.High,
                        .. Values(pair.Value.Exp),
                    ]
            )
        );

    public static string Finding(RegressionFit fit, string ratio) =>
        $"{ratio}s: "
        + PlainText.List(Effects(fit).Select(pair => $"{pair.Key} {Text(pair.Value.Exp.Estimate)}"), most: 6)
        + ". ";

    private static IEnumerable<KeyValuePair<string, Coefficient>> Effects(RegressionFit fit) =>
        fit.Coefficients.Where(pair => pair.Key != Design.Intercept);

    private static Page Of(
        StatisticsResult result,
        (string Title, string Ratio, string Baseline) words,
        RegressionFit fit,
        IReadOnlyDictionary<string, LikelihoodRatio> tests,
        (string Name, double Value)[] measures,
        string verdict
    )
    {
        var drops = tests.Select(test => new Row(
            test.Key,
            Number(test.Value.ChiSquare),
            Count(test.Value.Df),
            Unit.Probability.Cell(test.Value.P)
        ));

        // Fits are compared by differences in these, so they keep their decimals however large they are.
        var goodness = measures.Select(measure => new Row(
            measure.Name,
            Count(measure.Value) with
            {
                Text = measure.Value.ToString(measure.Value < 1 ? "0.####" : "#,0.##"),
            }
        ));
        return new()
        {
            Title = words.Title,
            Method = [$"Maximum likelihood, with {result.Coverage} Wald limits.", .. Method(fit)],
            Finding = Finding(fit, words.Ratio) + verdict,
            Results =
            [
                .. Tables(result, fit, words.Ratio, words.Baseline),
                new("Likelihood-ratio tests", ["Term dropped", "Chi-square", "df", "p"], [.. drops]) { Name = "Tests" },
                new("Fit", ["Measure", "Value"], [.. goodness]) { Name = "Fit" },
            ],
            Sections = [new("Charts", [ForestOf(result, fit, words.Ratio)])],
            Data =
            [
                Tidy(fit),
                new(
                    "likelihood-ratios",
                    ["term", "chi_square", "df", "p"],
                    tests.Select(object?[] (test) => [test.Key, test.Value.ChiSquare, test.Value.Df, test.Value.P])
                ),
            ],
        };
    }
}
