using PdSim.Documents;

namespace PdSim.Reports.Pages;

internal static class AttributePage
{
    private const string Joint = "All together";

    public static AnalysisParts Of(AttributeResult result, ResultVocabulary terms)
    {
        var measure = terms.Name(result.Measure);
        var reference = result.Scenarios[result.Reference];
        var traits = reference.Fractions.OrderByDescending(trait => trait.Value).Select(trait => trait.Key).ToList();
        List<double?> Shares(string scenario) =>
            [.. traits.Select(trait => result.Scenarios[scenario].Fractions[trait]), result.Scenarios[scenario].Joint];
        var rows = traits
            .Append(Joint)
            .Select(
                (trait, index) =>
                    new Row([
                        terms.Label(trait),
                        .. result.Scenarios.Keys.Select(scenario => Unit.Percent.Cell(Shares(scenario)[index])),
                    ])
            )
            .Append(
                new Row([
                    $"Total {measure}",
                    .. result.Scenarios.Values.Select(scenario => terms.UnitOf(result.Measure).Cell(scenario.Total)),
                ])
            );
        var chart = new BarChart(
            "attributable-fractions",
            $"The share of {measure} that would go if nobody had the trait.{terms.ChartedNote}",
            new($"Attributable fraction of {measure}", Unit.Percent),
            [.. traits.Select(terms.Label), Joint],
            [
                .. terms.Charted.Select(scenario => new Bars(terms.Label(scenario), Shares(scenario))
                {
                    Colour = terms.Colour(scenario),
                }),
            ]
        );

        return new(
            $"Attributable fractions of {measure}",
            Finding(result, terms, measure, traits),
            [
                new(
                    $"Share of {measure} that is due to each trait",
                    ["Trait", .. result.Scenarios.Keys.Select(terms.Label)],
                    [.. rows]
                )
                {
                    Name = "Fractions",
                    Note =
                        traits.Count > 1 ? "Traits overlap, so their shares need not add up to the joint one." : null,
                },
            ],
            [new("By trait", [chart])],
            [
                new(
                    "fractions",
                    ["scenario", "measure", "trait", "fraction", "joint_fraction", "total"],
                    result.Scenarios.SelectMany(scenario =>
                        scenario.Value.Fractions.Select(trait =>
                            new object?[]
                            {
                                scenario.Key,
                                result.Measure,
                                trait.Key,
                                trait.Value,
                                scenario.Value.Joint,
                                scenario.Value.Total,
                            }
                        )
                    )
                ),
            ]
        );
    }

    private static string Finding(
        AttributeResult result,
        ResultVocabulary terms,
        string measure,
        List<string> largestFirst
    )
    {
        var reference = result.Scenarios[result.Reference];
        if (reference.Joint is null)
        {
            return $"In {terms.ReferenceLabel}, the total of {measure} is 0 or undefined, "
                + "so no share of it is due to a trait.";
        }

        var subject = largestFirst is [var only] ? $"{terms.Label(only)} accounts" : "all traits together account";
        var joint = $"In {terms.ReferenceLabel}, {subject} for {Unit.Percent.Format(reference.Joint)} of {measure}.";
        return largestFirst is [var largest, _, ..]
            ? $"{joint} The largest share alone is that of {terms.Label(largest)}, "
                + $"{Unit.Percent.Format(reference.Fractions[largest])}."
            : joint;
    }
}
