using PdSim.Documents;
using PdSim.Statistics.Epidemiology;
using static PdSim.Statistics.Pages.Figures;

namespace PdSim.Statistics.Pages;

internal static class RatesPage
{
    public static Page Of(RatesResult result)
    {
        List<GroupRate> groups = [.. result.Groups, result.All];
        var layout = new GroupLayout(result.Groups.Select(group => group.Keys));
        var title = Title(result.Measure, result.Per);
        var axis = new Axis(Title(result.Measure, result.Per), Unit.Number);
        var caption = $"{title}, with {result.Coverage} limits.";
        var rows = groups.Select(group => new Row([
            .. layout.Cells(group.Keys),
            Count(group.Cases),
            Count(group.Denominator),
            .. Cells(group.Interval),
        ]));
        return new()
        {
            Title = result.Measure == RateMeasure.Rate ? "Rates" : "Proportions",
            Method = [$"{result.Coverage} limits: {CrudeLimits(result.Measure)}."],
            Finding = $"{title}, in all rows together: {Text(result.All.Interval)}.",
            Results =
            [
                new(
                    title,
                    [
                        .. layout.Headers,
                        "Cases",
                        Denominator(result.Measure),
                        .. Headers(result.Measure.ToString(), result),
                    ],
                    [.. rows]
                )
                {
                    Name = "Rates",
                    KeyColumns = layout.Headers.Count,
                },
            ],
            Sections =
            [
                new(
                    "Charts",
                    [
                        .. GroupLayout.Trend(
                            "rates",
                            caption,
                            axis,
                            [.. result.Groups.Select(group => (group.Keys, group.Interval))]
                        ),
                        Forest(
                            "rates",
                            caption,
                            axis,
                            groups.Select(group => GroupLayout.Name(group.Keys)),
                            Intervals("", 0, groups.Select(group => group.Interval))
                        ),
                    ]
                ),
            ],
            Data =
            [
                new(
                    "rates",
                    [.. layout.Columns, "cases", "denominator", "estimate", "low", "high"],
                    groups.Select(
                        object?[] (group) =>
                            [.. layout.Values(group.Keys), group.Cases, group.Denominator, .. Values(group.Interval)]
                    )
                ),
            ],
        };
    }

    public static string Title(RateMeasure measure, double per) =>
        (measure, per) switch
        {
            (RateMeasure.Rate, 1) => "Cases per person-year",
            (RateMeasure.Rate, _) => $"Cases per {Unit.Exact.Format(per)} person-years",
            (_, 1) => "Proportion of people",
            _ => $"Cases per {Unit.Exact.Format(per)} people",
        };

    public static string Denominator(RateMeasure measure) => measure == RateMeasure.Rate ? "Person-years" : "People";

    public static string CrudeLimits(RateMeasure measure) => measure == RateMeasure.Rate ? "exact Poisson" : "Wilson";
}
