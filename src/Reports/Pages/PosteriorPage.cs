using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>The page of a calibration that sampled the posterior.</summary>
internal static class PosteriorPage
{
    private const int Bins = 20;
    private const int MostPairs = 10;
    private const int MostRowsCharted = 30;

    public static AnalysisParts Of(CalibrateResult result, ResultVocabulary terms)
    {
        var posterior = result.Posterior!;
        var pairs = (
            from one in posterior.Keys.Index()
            from other in posterior.Keys.Skip(one.Index + 1)
            select (One: one.Item, Other: other, Correlation: result.Correlations![one.Item][other])
        )
            .OrderByDescending(pair => Math.Abs(pair.Correlation ?? 0))
            .ToList();
        var values = posterior.Select(entry =>
            $"{entry.Key} is {Unit.Number.Format(entry.Value.Mean)} ({Interval(entry.Value.Low, entry.Value.High)})"
        );
        var inside = result.Rows.Count(IsInside);
        ReportTable correlations = new(
            "Correlations in the posterior",
            ["Parameter", "With", "Correlation"],
            [
                .. pairs.Select(pair => new Row(
                    terms.Label(pair.One),
                    terms.Label(pair.Other),
                    Unit.Number.Cell(pair.Correlation is { } found ? Math.Round(found, 2) : null)
                )),
            ]
        )
        {
            Name = "Correlations",
            KeyColumns = 2,
        };
        return new(
            $"Posterior of {terms.ReferenceLabel}, given observed data",
            $"As means with 95% intervals, {PlainText.List(values, 4)}. {inside:N0} of "
                + $"{PlainText.Count(result.Rows.Count, "observation")} "
                + $"{(inside == 1 || result.Rows.Count == 1 ? "lies" : "lie")} inside "
                + "the model's 95% predicted intervals.",
            [Summary(result, terms), .. pairs.Count > 0 ? [correlations] : Array.Empty<ReportTable>()],
            [
                new("Prior and posterior", posterior.Keys.Select(name => Densities(name, result, terms))),
                new(
                    "Pairs of parameters",
                    pairs.Take(MostPairs).Select(pair => Cloud(pair.One, pair.Other, result, terms))
                ),
                new(
                    "Observed against predicted",
                    result.Rows.GroupBy(row => row.File).SelectMany(file => Predictions([.. file], terms))
                ),
            ],
            [
                FitPage.ObservationsFile(result.Rows),
                new(
                    "posterior-summary",
                    ["parameter", "prior", "mean", "sd", "low", "high", "fitted"],
                    posterior.Select(entry =>
                        new object?[]
                        {
                            entry.Key,
                            entry.Value.Prior,
                            entry.Value.Mean,
                            entry.Value.Sd,
                            entry.Value.Low,
                            entry.Value.High,
                            result.Values[entry.Key],
                        }
                    )
                ),
            ]
        );
    }

    private static bool IsInside(ObservedRow row) => row.Observed >= row.Low && row.Observed <= row.High;

    private static string Interval(double? low, double? high) =>
        $"{Unit.Number.Format(low)} to {Unit.Number.Format(high)}";

    private static ReportTable Summary(CalibrateResult result, ResultVocabulary terms) =>
        new(
            "Posterior",
            ["Parameter", "Prior", "Mean", "SD", "2.5%", "97.5%"],
            [
                .. result.Posterior!.Select(entry => new Row([
                    terms.Label(entry.Key),
                    entry.Value.Prior,
                    .. new double?[] { entry.Value.Mean, entry.Value.Sd, entry.Value.Low, entry.Value.High }.Select(
                        Unit.Number.Cell
                    ),
                ])),
            ]
        )
        {
            Name = "Posterior",
            Note =
                $"{result.Draws!.Values.First().Count:N0} draws, with an effective sample size of "
                + $"{result.EffectiveSampleSize:N0}. The model was solved at {result.Points:N0} points, and "
                + $"was invalid at {result.InvalidPoints:N0}. With --out, calibrated.yaml draws from "
                + "posterior.csv.",
        };

    private static XyChart Densities(string name, CalibrateResult result, ResultVocabulary terms) =>
        new XyChart(
            "posterior-" + name,
            $"{terms.Label(name)}, before and after the data. Each curve is a histogram of draws, scaled to "
                + "its own peak.",
            new(terms.Label(name), Unit.Number),
            new("Relative density", Unit.Number) { Includes = [0] },
            [
                Histogram("Prior", result.PriorDraws![name], Bins / 2),
                Histogram("Posterior", result.Draws![name], Bins) with
                {
                    Colour = 0,
                },
            ]
        );

    /// <summary>It leaves out the farthest draws in a thousand, which would squeeze the rest into a corner.</summary>
    private static Series Histogram(string name, IReadOnlyList<double> draws, int bins)
    {
        var kept = draws.Order().ToArray()[(draws.Count / 1000)..^(draws.Count / 1000)];
        var width = (kept[^1] - kept[0]) / bins;
        var counts = new double[bins];
        foreach (var draw in kept)
        {
            counts[width > 0 ? Math.Min((int)((draw - kept[0]) / width), bins - 1) : 0]++;
        }

        return new(
            name,
            [kept[0], .. counts.Select((_, bin) => kept[0] + ((bin + 0.5) * width)), kept[^1]],
            [0, .. counts.Select(count => count / counts.Max()), 0]
        );
    }

    private static XyChart Cloud(string one, string other, CalibrateResult result, ResultVocabulary terms) =>
        new XyChart(
            $"posterior-{one}-{other}",
            $"Draws of the posterior: {terms.Label(other)} against {terms.Label(one)}.",
            new(terms.Label(one), Unit.Number),
            new(terms.Label(other), Unit.Number),
            [
                new("", result.Draws![one], [.. result.Draws[other].Select(value => (double?)value)], Mark.Cloud)
                {
                    Colour = 0,
                },
            ]
        );

    private static IEnumerable<Block> Predictions(List<ObservedRow> rows, ResultVocabulary terms)
    {
        var (file, measure) = (Path.GetFileName(rows[0].File), terms.Name(rows[0].Measure));
        string For(ObservedRow row) => row.Keys.Count == 0 ? "all" : terms.Describe(row.Keys);
        var shown = rows.Take(MostRowsCharted).ToList();
        yield return new BarChart(
            "predicted-" + rows[0].Measure,
            $"The observations of {file}, with the model's 95% intervals for them, which take in their standard errors."
                + (shown.Count < rows.Count ? $" These are the first {shown.Count} of {rows.Count:N0}." : ""),
            new(measure, Unit.Number),
            shown.ConvertAll(For),
            [
                new("Predicted", shown.ConvertAll(row => row.Predicted))
                {
                    Colour = 0,
                    Low = shown.ConvertAll(row => row.Low),
                    High = shown.ConvertAll(row => row.High),
                },
                new("Observed", shown.ConvertAll(row => (double?)row.Observed)) { Colour = 1 },
            ]
        )
        {
            Style = BarStyle.Interval,
        };
        yield return new ReportTable(
            $"Observed and predicted {measure}, from {file}",
            ["For", "Observed", "Predicted", "2.5%", "97.5%", "Inside"],
            [
                .. rows.Select(row => new Row([
                    For(row),
                    .. new[] { row.Observed, row.Predicted, row.Low, row.High }.Select(Unit.Number.Cell),
                    IsInside(row) ? "yes" : "no",
                ])),
            ]
        )
        {
            Name = "Observed " + rows[0].Measure,
        };
    }
}
