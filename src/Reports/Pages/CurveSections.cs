using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>Draws a run's survival curves with their hazards, and gives their landmarks.</summary>
internal static class CurveSections
{
    public static IEnumerable<Block> Of(RunResult run, ResultVocabulary terms)
    {
        foreach (var kind in (run.Curves ?? []).GroupBy(curve => curve.IsModelled))
        {
            var what = kind.Key
                ? "of each entry of the partition as modelled, after any hazard ratio, floor and cap"
                : "of each curve as it is written, before any hazard ratio";
            var name = kind.Key ? "modelled" : "curves";
            var time = new Axis(kind.Key ? "Years" : "Years on the curve's clock", Unit.Number) { Includes = [0] };
            foreach (var (index, curves) in kind.Chunk(ResultVocabulary.MostSeries).Index())
            {
                var part = index == 0 ? name : $"{name}-{index + 1}";
                Series[] Lines(Func<CurveResult, IReadOnlyList<double?>> values) =>
                    [
                        .. curves.Select(
                            (curve, colour) =>
                                new Series(NameOf(curve, terms), curve.Years, values(curve)) { Colour = colour }
                        ),
                    ];
                yield return new XyChart(
                    $"survival-{part}",
                    $"Survival {what}.",
                    time,
                    new("Survival", Unit.Percent) { Includes = [0, 1] },
                    Lines(curve => curve.Survival)
                );
                yield return new XyChart(
                    $"hazard-{part}",
                    $"The hazard {what}.",
                    time,
                    new("Hazard a year", Unit.Number) { Includes = [0] },
                    Lines(curve => curve.Hazard)
                );
            }

            yield return Landmarks(
                [.. kind],
                $"Survival {what}",
                kind.Key ? "Modelled survival" : "Survival curves",
                terms
            );
        }
    }

    private static string NameOf(CurveResult curve, ResultVocabulary terms) =>
        curve.Scenario is null ? terms.Label(curve.Name) : $"{terms.Label(curve.Name)}, {terms.Label(curve.Scenario)}";

    // A far tail rounds to 0, and is shown as other small shares are.
    private static Cell Share(double? survival) =>
        survival == 0 ? Unit.Exact.Cell(0) with { Text = "<0.01%" } : Unit.Percent.Cell(survival);

    private static ReportTable Landmarks(List<CurveResult> curves, string title, string name, ResultVocabulary terms)
    {
        var years = curves.MaxBy(curve => curve.Landmarks.Count)!.Landmarks.Keys.ToList();
        var personal = curves.Where(curve => curve.IsPersonal).Select(curve => curve.Name).Distinct().ToList();
        var whom =
            $" What differs between people ({terms.Labels(personal)}) is shown for one who is "
            + $"{terms.Model.Population.Sexes[0]}, of the middle age at baseline, with mean attributes, no "
            + "traits, and the first state of each axis.";
        return new ReportTable(
            title,
            [
                "Curve",
                "Median, years",
                "Mean, years",
                .. years.Select(year => year == "1" ? "At 1 year" : $"At {year} years"),
            ],
            [
                .. curves.Select(curve => new Row([
                    NameOf(curve, terms),
                    curve.Median is null ? "not reached" : Unit.Number.Cell(curve.Median),
                    Unit.Number.Cell(curve.Mean),
                    .. years.Select(year => Share(curve.Landmarks.GetValueOrDefault(year))),
                ])),
            ]
        )
        {
            Name = name,
            Note =
                "A mean is restricted to the model's horizon, and is not discounted."
                + (personal.Count == 0 ? "" : whom),
        };
    }
}
