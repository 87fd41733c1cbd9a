using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>Where each scenario's costs, QALYs and life-years come from.</summary>
internal static class Breakdowns
{
    public static IEnumerable<Block> Of(AppraiseResult appraisal, ResultVocabulary terms)
    {
        var run = appraisal.BaseCase;

        Part Measure(string label, string measure) =>
            new(label, measure, scenario => RunPage.Value(run.Scenarios[scenario], measure));

        List<Part> Categories(MeasureKind kind) =>
            [
                .. terms
                    .Model.Categories.Where(category => terms.KindOf(category) == kind)
                    .Select(category => Measure(terms.Category(category), category)),
            ];

        var living = terms.Model.States.Values.First().Except(terms.Model.Dead).ToList();
        if (terms.HasCosts)
        {
            yield return Table(
                "Costs by category",
                "Category",
                [.. Categories(MeasureKind.Cost), Measure("Total", "cost")],
                terms
            );
        }

        if (terms.HasQalys)
        {
            yield return Table(
                "QALYs by state",
                "State",
                [.. ByState(appraisal.QalysByState, living, terms), Measure("Total", "qaly")],
                terms
            );
        }

        if (Categories(MeasureKind.Qaly) is { Count: > 1 } qalys)
        {
            yield return Table("QALYs by category", "Category", [.. qalys, Measure("Total", "qaly")], terms);
        }

        yield return Table(
            "Life-years by state",
            "State",
            [.. living.Select(state => Measure(terms.Label(state), $"years.{state}")), Measure("Total", "life_years")],
            terms
        ) with
        {
            Note = "Life-years are not discounted.",
        };
    }

    private static IEnumerable<Part> ByState(
        IReadOnlyDictionary<string, StateQalys>? qalys,
        List<string> living,
        ResultVocabulary terms
    )
    {
        foreach (var state in terms.Model.States.Values.First())
        {
            if (living.Contains(state) || qalys?.Values.Any(one => one.States[state] != 0) == true)
            {
                yield return new(terms.Label(state), "qaly", scenario => qalys?[scenario].States[state]);
            }
        }

        if (qalys?.Values.Any(one => one.Other != 0) == true)
        {
            yield return new("Events and one-off changes", "qaly", scenario => qalys[scenario].Other);
        }
    }

    private static ReportTable Table(string title, string key, List<Part> parts, ResultVocabulary terms)
    {
        var others = terms.Scenarios.Where(scenario => scenario != terms.Reference).ToList();
        return new(
            title + (others.Count == 0 ? "" : $", with increments against {terms.ReferenceLabel}"),
            [
                key,
                .. terms.Scenarios.Select(terms.Label),
                .. others.Select(scenario => others.Count == 1 ? "Increment" : $"Increment, {terms.Label(scenario)}"),
            ],
            [
                .. parts.Select(part => new Row([
                    part.Label,
                    .. terms.Scenarios.Select(scenario => terms.Cell(part.Measure, part.In(scenario))),
                    .. others.Select(scenario =>
                        terms.Cell(part.Measure, Minus(part.In(scenario), part.In(terms.Reference)))
                    ),
                ])),
            ]
        )
        {
            Name = title,
        };
    }

    // What is left of two equal sums is rounding, and not an increment.
    private static double? Minus(double? own, double? reference) =>
        own - reference is { } difference && Math.Abs(difference) <= 1e-12 * Math.Abs(own!.Value) ? 0 : own - reference;

    /// <param name="Measure">What gives it its unit, and may make it a secret.</param>
    private sealed record Part(string Label, string Measure, Func<string, double?> In);
}
