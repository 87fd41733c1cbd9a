using PdSim.Documents;
using PdSim.Statistics.Inference;
using static PdSim.Statistics.Pages.Figures;

namespace PdSim.Statistics.Pages;

/// <summary>What every MCMC result shows.</summary>
internal static class PosteriorParts
{
    private const int MostCharted = 20;

    public static string Method(StatisticsResult result, McmcSettings sampling) =>
        $"MCMC: {sampling.Chains} chains of {sampling.Draws:N0} draws after a warm-up, seed {sampling.Seed}. "
        + $"Limits are {result.Coverage} equal-tailed.";

    public static ReportTable Table(StatisticsResult result, IEnumerable<KeyValuePair<string, Posterior>> quantities)
    {
        static Row Line(string name, Posterior posterior) =>
            new([
                name,
                .. Cells(Median(posterior)),
                Number(posterior.Mean),
                Number(posterior.Sd),
                Number(posterior.RHat) with
                {
                    Text = posterior.RHat?.ToString("0.000") ?? Unit.Undefined,
                },
                Number(posterior.Ess is { } ess ? Math.Floor(ess) : null),
            ]);
        return new(
            "Posterior",
            ["Quantity", .. Headers("Median", result), "Mean", "SD", "R-hat", "ESS"],
            [.. quantities.Select(pair => Line(pair.Key, pair.Value))]
        )
        {
            Name = "Posterior",
        };
    }

    public static Interval Median(Posterior posterior) => new(posterior.Median, posterior.Low, posterior.High);

    public static TidyTable Tidy(IEnumerable<KeyValuePair<string, Posterior>> quantities) =>
        new(
            "posterior",
            ["quantity", "median", "low", "high", "mean", "sd", "r_hat", "ess"],
            quantities.Select(
                object?[] (pair) =>
                    [
                        pair.Key,
                        .. Values(Median(pair.Value)),
                        pair.Value.Mean,
                        pair.Value.Sd,
                        pair.Value.RHat,
                        pair.Value.Ess,
                    ]
            )
        );

    public static IEnumerable<Section> Sections(IReadOnlyDictionary<string, DrawHistogram> sketches)
    {
        var shown = sketches.Take(MostCharted).ToList();
        List<Block> cut =
            shown.Count < sketches.Count
                ? [new Paragraph($"Only the first {shown.Count} of {sketches.Count} quantities are drawn.")]
                : [];
        yield return new("Posterior densities", [.. cut, .. shown.Select(pair => Density(pair.Key, pair.Value))]);
        yield return new("Traces", [.. cut, .. shown.Select(pair => Trace(pair.Key, pair.Value))]);
    }

    private static XyChart Density(string name, DrawHistogram sketch)
    {
        var curve = new Series("", [.. sketch.Values.Select(value => value!.Value)], sketch.Density)
        {
            Colour = 0,
            Low = [.. sketch.Density.Select(_ => 0.0)],
            High = sketch.Density,
        };
        return new(
            $"density-{name}",
            $"The posterior density of {name}.",
            new(name, Unit.Number),
            new("Density", Unit.Number) { Includes = [0] },
            [curve]
        );
    }

    private static XyChart Trace(string name, DrawHistogram sketch)
    {
        var chains = sketch.Traces.Select(
            (chain, index) =>
                new Series(
                    $"Chain {index + 1}",
                    [.. chain.Select((_, draw) => (draw * sketch.Thinning) + 1.0)],
                    chain,
                    Mark.Trace
                )
                {
                    Colour = index,
                }
        );
        var caption =
            $"Draws of {name}{(sketch.Thinning > 1 ? $", one in every {sketch.Thinning:N0}" : "")}. "
            + "Chains that have mixed overlap, and do not drift.";
        return new(
            $"trace-{name}",
            caption,
            new("Draw", Unit.Number) { Whole = true },
            new(name, Unit.Number),
            [.. chains]
        );
    }
}
