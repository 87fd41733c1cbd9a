using PdSim.Documents;

namespace PdSim.Reports.Pages;

internal static class BreakEvenPage
{
    public static AnalysisParts Of(BreakEvenResult result, ResultVocabulary terms)
    {
        var thresholds = result.BreakEven.Values.First().Keys.ToList();
        var range =
            $"{terms.Label(result.Parameter)} from {Unit.Exact.Format(result.Low)} to {Unit.Exact.Format(result.High)}";
        var rows =
            from scenario in result.BreakEven
            from at in scenario.Value
            select new Row(
                terms.Label(scenario.Key),
                terms.Money.Cell(ResultVocabulary.Amount(at.Key)),
                at.Value is null ? "none" : Unit.Number.Cell(at.Value),
                Side(result, scenario.Key, at.Key)
            );
        var sentences = result
            .BreakEven.OrderBy(scenario => scenario.Value[thresholds[0]] is null)
            .Take(3)
            .Select(scenario => Sentence(result, terms, scenario.Key, thresholds[0]));
        return new(
            $"Break-even analysis of {range}",
            $"At {terms.Threshold(thresholds[0])} per QALY and against {terms.ReferenceLabel}, "
                + $"{string.Join("; ", sentences)}.",
            [
                new(
                    $"Where net benefit against {terms.ReferenceLabel} is zero",
                    ["Scenario", "Value of a QALY", terms.Label(result.Parameter), "Worth it"],
                    [.. rows]
                )
                {
                    Name = "Break-even",
                    KeyColumns = 2,
                },
            ],
            [
                new(
                    "Net benefit over the range",
                    thresholds.Take(4).Select(threshold => Chart(result, terms, threshold))
                ),
            ],
            [
                new(
                    "break-even",
                    ["scenario", "reference", "threshold", "parameter", "value"],
                    result.BreakEven.SelectMany(scenario =>
                        scenario.Value.Select(at =>
                            new object?[]
                            {
                                scenario.Key,
                                result.Reference,
                                ResultVocabulary.Amount(at.Key),
                                result.Parameter,
                                at.Value,
                            }
                        )
                    )
                ),
                new(
                    "net-benefit",
                    ["scenario", "reference", "threshold", "parameter", "value", "net_benefit"],
                    from scenario in result.NetBenefit
                    from at in scenario.Value
                    from point in result.Grid.Zip(at.Value)
                    select new object?[]
                    {
                        scenario.Key,
                        result.Reference,
                        ResultVocabulary.Amount(at.Key),
                        result.Parameter,
                        point.First,
                        point.Second,
                    }
                ),
            ]
        );
    }

    private static string Side(BreakEvenResult result, string scenario, string threshold)
    {
        var signs = result.NetBenefit[scenario][threshold].Select(Math.Sign).Where(sign => sign != 0).ToList();
        var changes = signs.Zip(signs.Skip(1)).Count(pair => pair.First != pair.Second);
        return changes switch
        {
            _ when signs.Count == 0 => "no difference",
            0 => signs[0] > 0 ? "throughout" : "nowhere",
            1 => signs[0] > 0 ? "below this" : "above this",
            _ => "in parts of the range",
        };
    }

    private static string Sentence(BreakEvenResult result, ResultVocabulary terms, string scenario, string threshold)
    {
        var value = result.BreakEven[scenario][threshold];
        var side = Side(result, scenario, threshold);
        return (value, side) switch
        {
            (null, "no difference") => $"{terms.Label(scenario)} makes no difference",
            (null, "nowhere") => $"{terms.Label(scenario)} is worth it nowhere in the range",
            (null, "throughout") => $"{terms.Label(scenario)} is worth it throughout the range",
            (null, _) => $"{terms.Label(scenario)} is worth it {side}",
            _ => $"{terms.Label(scenario)} breaks even where {terms.Label(result.Parameter)} is "
                + $"{Unit.Number.Format(value)}, "
                + $"and is worth it {side}",
        };
    }

    private static XyChart Chart(BreakEvenResult result, ResultVocabulary terms, string threshold) =>
        new(
            "break-even-" + threshold,
            $"Net benefit against {terms.ReferenceLabel} at {terms.Threshold(threshold)} per QALY. "
                + $"A scenario breaks even where its line crosses zero.{terms.ChartedNote}",
            new(terms.Label(result.Parameter), Unit.Number),
            new($"Net benefit at {terms.Threshold(threshold)} per QALY", terms.Money) { Includes = [0] },
            [
                .. terms
                    .Charted.Where(result.NetBenefit.ContainsKey)
                    .Select(scenario => new Series(
                        terms.Label(scenario),
                        result.Grid,
                        [.. result.NetBenefit[scenario][threshold].Select(value => (double?)value)]
                    )
                    {
                        Colour = terms.Colour(scenario),
                    }),
                .. terms
                    .Charted.Select(scenario => result.BreakEven.GetValueOrDefault(scenario)?[threshold])
                    .OfType<double>()
                    .Select(value => new Series("Break-even", [value], [0], Mark.Rings)),
            ]
        );
}
