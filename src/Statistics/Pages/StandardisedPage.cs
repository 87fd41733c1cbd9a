using PdSim.Documents;
using PdSim.Statistics.Epidemiology;
using static PdSim.Statistics.Pages.Figures;

namespace PdSim.Statistics.Pages;

internal static class StandardisedPage
{
    public static Page Of(StandardiseResult result)
    {
        List<StandardisedGroup> groups = [.. result.Groups, result.All];
        var layout = new GroupLayout(result.Groups.Select(group => group.Keys));
        var title = RatesPage.Title(result.Measure, result.Per);
        var denominator = RatesPage.Denominator(result.Measure);
        var rows = groups.Select(group => new Row([
            .. layout.Cells(group.Keys),
            Count(group.Cases),
            Count(group.Denominator),
            Number(group.Crude.Estimate),
            .. Cells(group.Standardized),
        ]));
        var bands = groups.SelectMany(group => group.Bands.Select(band => (group.Keys, Band: band))).ToList();
        var bandRows = bands.Select(row => new Row([
            .. layout.Cells(row.Keys),
            row.Band.Age,
            Number(row.Band.Weight),
            Count(row.Band.Cases),
            Count(row.Band.Denominator),
            .. Cells(row.Band.Crude),
        ]));
        var byAge = new ReportTable(
            "By age",
            [.. layout.Headers, "Age", "Weight", "Cases", denominator, .. Headers(result.Measure.ToString(), result)],
            [.. bandRows]
        )
        {
            Name = "By age",
            KeyColumns = layout.Headers.Count + 1,
        };
        return new()
        {
            Title = "Standardised by age",
            Method =
            [
                $"Direct standardisation to {result.Standard}, with its weights rescaled to the ages in the data.",
                $"{result.Coverage} limits: Fay-Feuer gamma for standardised figures, "
                    + $"{RatesPage.CrudeLimits(result.Measure)} for crude ones.",
            ],
            Finding =
                $"{title}, in all rows together: {Text(result.All.Standardized)} standardised, "
                + $"against {Text(result.All.Crude.Estimate)} crude.",
            Results =
            [
                new(
                    title,
                    [.. layout.Headers, "Cases", denominator, "Crude", .. Headers("Standardised", result)],
                    [.. rows]
                )
                {
                    Name = "Standardised",
                    KeyColumns = layout.Headers.Count,
                },
            ],
            Sections = [new("Charts", Charts(result, groups, new(title, Unit.Number))), new("The bands", [byAge])],
            Data =
            [
                new(
                    "standardized",
                    [
                        .. layout.Columns,
                        "cases",
                        "denominator",
                        "crude",
                        "crude_low",
                        "crude_high",
                        "standardized",
                        "low",
                        "high",
                        "se",
                    ],
                    groups.Select(
                        object?[] (group) =>
                            [
                                .. layout.Values(group.Keys),
                                group.Cases,
                                group.Denominator,
                                .. Values(group.Crude),
                                .. Values(group.Standardized),
                                group.Se,
                            ]
                    )
                ),
                new(
                    "bands",
                    [.. layout.Columns, "age_band", "weight", "cases", "denominator", "estimate", "low", "high"],
                    bands.Select(
                        object?[] (row) =>
                            [
                                .. layout.Values(row.Keys),
                                row.Band.Age,
                                row.Band.Weight,
                                row.Band.Cases,
                                row.Band.Denominator,
                                .. Values(row.Band.Crude),
                            ]
                    )
                ),
            ],
        };
    }

    private static IEnumerable<Block> Charts(StandardiseResult result, List<StandardisedGroup> groups, Axis axis)
    {
        static IReadOnlyDictionary<string, string> Keys(StandardisedGroup group, BandRate band) =>
            new Dictionary<string, string> { ["group"] = GroupLayout.Name(group.Keys), ["age"] = band.Age };

        var points = (result.Groups.Count > 0 ? result.Groups : groups).SelectMany(group =>
            group.Bands.Select(band => (Keys(group, band), band.Crude))
        );
        return
        [
            Forest(
                "standardised",
                $"Crude and standardised figures, with {result.Coverage} limits.",
                axis,
                groups.Select(group => GroupLayout.Name(group.Keys)),
                Intervals("Standardised", 0, groups.Select(group => group.Standardized)),
                Intervals("Crude", 1, groups.Select(group => group.Crude))
            ),
            .. GroupLayout.Trend(
                "rates",
                $"{axis.Title} in each band of age, with {result.Coverage} limits.",
                axis,
                [.. points]
            ),
        ];
    }
}
