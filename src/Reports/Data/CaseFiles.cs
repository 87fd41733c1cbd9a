using PdSim.Documents;
using PdSim.Reports.Pages;

namespace PdSim.Reports.Data;

/// <summary>The CSV files of analyses that run a model at several values.</summary>
internal static class CaseFiles
{
    public static IEnumerable<TidyTable> Of(OneWayResult result, ResultVocabulary terms) =>
        Of(
                terms,
                ["parameter", "end", "parameter_value"],
                [
                    ([null, "base", null], result.Base),
                    .. result.Parameters.SelectMany(entry =>
                        new (object?[], CaseResult)[]
                        {
                            ([entry.Key, "low", entry.Value.Low.Value], entry.Value.Low),
                            ([entry.Key, "high", entry.Value.High.Value], entry.Value.High),
                        }
                    ),
                ]
            )
            .Prepend(
                new(
                    "tornado",
                    ["scenario", "measure", "incremental", "parameter", "low", "high", "base", "at_low", "at_high"],
                    from tornado in result.Tornadoes
                    from bar in tornado.Bars
                    let ends = result.Parameters[bar.Parameter]
                    select new object?[]
                    {
                        tornado.Scenario,
                        tornado.Measure,
                        tornado.Incremental,
                        bar.Parameter,
                        ends.Low.Value,
                        ends.High.Value,
                        tornado.Base,
                        bar.AtLow,
                        bar.AtHigh,
                    }
                )
            );

    public static IEnumerable<TidyTable> Of(SweepResult sweep, ResultVocabulary terms)
    {
        var varied = SweepPage.Varied(sweep);
        var curves = SweepPage.Replaced(sweep);
        var named = SweepPage.IsNamed(sweep);
        string[] labels = named ? ["case", "name"] : ["case"];
        List<(object?[], CaseResult)> cases =
        [
            .. sweep.Cases.Select(
                (one, index) =>
                    (
                        (object?[])
                            [
                                index + 1,
                                .. named ? [one.Name] : Array.Empty<object?>(),
                                .. varied.Select(parameter => SweepPage.ValueOf(one, parameter)),
                                .. curves.Select(curve => one.Curves?.GetValueOrDefault(curve)),
                            ],
                        one
                    )
            ),
        ];

        // A parameter may be called "cost" or "threshold", and must not be read as the result of that name.
        var taken = Of(terms, labels, cases).SelectMany(table => table.Headers).ToHashSet();
        return Of(
            terms,
            [
                .. labels,
                .. varied.Select(parameter => taken.Contains(parameter) ? "parameter." + parameter : parameter),
                .. curves.Select(curve => "curve." + curve),
            ],
            cases
        );
    }

    private static IEnumerable<TidyTable> Of(
        ResultVocabulary terms,
        IReadOnlyList<string> keys,
        List<(object?[] Keys, CaseResult Result)> cases
    )
    {
        var first = cases[0].Result.Scenarios[terms.Reference];
        List<string> measures = [.. first.Totals.Keys, .. first.Final.Keys];
        yield return new(
            "cases",
            [.. keys, "scenario", .. measures],
            cases.SelectMany(one =>
                one.Result.Scenarios.Select(scenario =>
                    (object?[])
                        [
                            .. one.Keys,
                            scenario.Key,
                            .. measures.Select(measure => RunPage.Value(scenario.Value, measure)),
                        ]
                )
            )
        );
        if (cases[0].Result.Comparison.Count > 0)
        {
            var keyed = cases.SelectMany(one =>
                one.Result.Comparison.Select(entry => new RunFiles.Keyed(
                    [.. one.Keys, entry.Key, terms.Reference],
                    entry.Value
                ))
            );
            yield return RunFiles.Decisions("cost-effectiveness", [.. keys, "scenario", "reference"], keyed);
            yield return new(
                "best",
                [.. keys, "threshold", "best"],
                cases.SelectMany(one =>
                    one.Result.Best.Select(at => (object?[])[.. one.Keys, ResultVocabulary.Amount(at.Key), at.Value])
                )
            );
        }
    }
}
