using PdSim.Documents;
using PdSim.Statistics.Epidemiology;
using PdSim.Statistics.Regression;
using static PdSim.Statistics.Pages.Figures;

namespace PdSim.Statistics.Pages;

internal static class RatioPage
{
    private const string Effect = "Relative ratio";

    private static readonly Axis Years = new("Prevalence / incidence, in years", Unit.Number);

    public static Page Of(RatioResult result) =>
        result.Regression is { } fit ? WithRegression(Crude(result), result, fit) : Crude(result);

    private static Page Crude(RatioResult result)
    {
        List<GroupRatio> groups = [.. result.Groups, result.All];
        var layout = new GroupLayout(result.Groups.Select(group => group.Keys));
        var rows = groups.Select(group => new Row([
            .. layout.Cells(group.Keys),
            Number(group.Prevalence.Estimate),
            Number(group.Incidence.Estimate),
            .. Cells(group.Ratio),
        ]));
        var caption = $"The ratio of prevalence to incidence, with {result.Coverage} limits.";
        return new()
        {
            Title = "Prevalence over incidence",
            Method =
            [
                $"The ratio is roughly the years lived with a diagnosis. Its crude {result.Coverage} limits are Wald, "
                    + "on the log scale.",
            ],
            Finding = $"In all rows together the ratio is {Text(result.All.Ratio)}.",
            Results =
            [
                new(
                    "Crude ratios",
                    [.. layout.Headers, "Prevalence", "Incidence per person-year", .. Headers("Ratio", result)],
                    [.. rows]
                )
                {
                    Name = "Crude",
                    KeyColumns = layout.Headers.Count,
                },
            ],
            Sections =
            [
                new(
                    "Crude ratios",
                    [
                        .. GroupLayout.Trend(
                            "ratios",
                            caption,
                            Years,
                            [.. result.Groups.Select(group => (group.Keys, group.Ratio))]
                        ),
                        Forest(
                            "ratios",
                            caption,
                            Years,
                            groups.Select(group => GroupLayout.Name(group.Keys)),
                            Intervals("", 0, groups.Select(group => group.Ratio))
                        ),
                    ]
                ),
            ],
            Data =
            [
                new(
                    "ratios",
                    [.. layout.Columns, "prevalence", "incidence", "ratio", "low", "high"],
                    groups.Select(
                        object?[] (group) =>
                            [
                                .. layout.Values(group.Keys),
                                group.Prevalence.Estimate,
                                group.Incidence.Estimate,
                                .. Values(group.Ratio),
                            ]
                    )
                ),
            ],
        };
    }

    private static Page WithRegression(Page crude, RatioResult result, RegressionFit fit)
    {
        var fitted = result.Fitted ?? [];
        var layout = new GroupLayout(fitted.Select(row => row.Keys));
        var rows = fitted.Select(row => new Row([
            Unit.Plain.Cell(row.Line),
            .. layout.Cells(row.Keys),
            Number(row.Observed),
            .. Cells(row.Ratio),
        ]));
        var fittedChart = Forest(
            "fitted-ratios",
            $"Each row's fitted ratio with its {result.Coverage} limits, beside the ratio of its own counts.",
            Years,
            fitted.Select(row => GroupLayout.Name(row.Keys)),
            Intervals("Fitted", 0, fitted.Select(row => row.Ratio)),
            Intervals("Observed", 1, fitted.Select(row => new Interval(row.Observed, null, null)))
        );
        var page = crude with
        {
            Method =
            [
                .. crude.Method,
                "Bayesian regression of the log ratio, "
                    + $"with flat priors and the {result.Likelihood.ToString()!.ToLowerInvariant()} likelihood.",
                .. RegressionPages.Method(fit),
            ],
            Finding = RegressionPages.Finding(fit, Effect) + crude.Finding,
            Results =
            [
                .. crude.Results,
                .. RegressionPages.Tables(result, fit, Effect, "ratio itself"),
                new("Fitted ratios", ["Line", .. layout.Headers, "Observed", .. Headers("Fitted", result)], [.. rows])
                {
                    Name = "Fitted",
                    KeyColumns = layout.Headers.Count + 1,
                },
            ],
            Sections =
            [
                new("The regression", [RegressionPages.ForestOf(result, fit, Effect), fittedChart]),
                .. result.Groups.Count > 0 ? crude.Sections : [],
            ],
            Data =
            [
                .. crude.Data,
                RegressionPages.Tidy(fit),
                new(
                    "fitted",
                    ["line", .. layout.Columns, "observed", "fitted", "low", "high"],
                    fitted.Select(
                        object?[] (row) => [row.Line, .. layout.Values(row.Keys), row.Observed, .. Values(row.Ratio)]
                    )
                ),
            ],
        };
        return result is not { Sampling: { } sampling, Posteriors: { } posteriors, Charts: { } sketches }
            ? page
            : page with
            {
                Method =
                [
                    .. page.Method,
                    PosteriorParts.Method(result, sampling) + " A coefficient is its posterior mean.",
                ],
                Results = [.. page.Results, PosteriorParts.Table(result, posteriors)],
                Sections = [.. page.Sections, .. PosteriorParts.Sections(sketches)],
                Data = [.. page.Data, PosteriorParts.Tidy(posteriors)],
            };
    }
}
