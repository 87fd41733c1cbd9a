using MathNet.Numerics.Statistics;
using PdSim.Documents;
using PdSim.Numerics.Sampling;

namespace PdSim.Statistics.Inference;

/// <summary>One quantity's draws in brief, with equal-tailed limits.</summary>
internal sealed record Posterior(
    double Mean,
    double Sd,
    double Median,
    double Low,
    double High,
    double? RHat,
    double? Ess
);

/// <summary>
/// Enough of a quantity's draws to chart them again: a histogram scaled as a density, and each chain thinned.
/// </summary>
internal sealed record DrawHistogram(
    IReadOnlyList<double?> Values,
    IReadOnlyList<double?> Density,
    int Thinning,
    IReadOnlyList<IReadOnlyList<double?>> Traces
)
{
    private const int Bins = 50;
    private const int TraceLength = 200;

    public static DrawHistogram Of(double[] draws)
    {
        var (low, high) = Posteriors.EqualTails(draws, 0.999);
        var width = (high - low) / Bins;
        var counts = new int[Bins];
        foreach (var draw in draws.Where(draw => draw >= low && draw < high))
        {
            counts[Math.Min(Bins - 1, (int)((draw - low) / width))]++;
        }

        var length = draws.Length / Mcmc.Chains;
        var thinning = (length + TraceLength - 1) / TraceLength;
        return new(
            [.. counts.Select((_, bin) => low + ((bin + 0.5) * width))],
            [.. counts.Select(count => Interval.Finite(count / (width * draws.Length)))],
            thinning,
            [
                .. draws
                    .Chunk(length)
                    .Select(chain =>
                        chain.Where((_, index) => index % thinning == 0).Select(draw => (double?)draw).ToList()
                    ),
            ]
        );
    }
}

/// <summary>Summarises named quantities' draws.</summary>
internal sealed class Posteriors
{
    private const double HighestRHat = 1.01;
    private const double LowestEss = 400;

    private readonly Dictionary<string, (Posterior Summary, double[] Draws, double[] Scores)> quantities;

    public Posteriors(IReadOnlyList<string> names, double[][] draws, double level, CancellationToken cancellation)
    {
        var summaries = draws
            .AsParallel()
            .AsOrdered()
            .WithCancellation(cancellation)
            .Select(values => Summarise(values, level))
            .ToList();
        quantities = names.Zip(summaries).ToDictionary();
    }

    public Posterior this[string name] => quantities[name].Summary;

    public static (double Low, double High) EqualTails(double[] draws, double level)
    {
        double[] scratch = [.. draws];
        double Quantile(double share) => ArrayStatistics.QuantileCustomInplace(scratch, share, QuantileDefinition.R7);
        return (Quantile((1 - level) / 2), Quantile((1 + level) / 2));
    }

    public Dictionary<string, DrawHistogram> Sketches(IEnumerable<string> names) =>
        names.ToDictionary(name => name, name => DrawHistogram.Of(quantities[name].Draws));

    /// <summary>Correlations of the draws' normal scores, which is what a Gaussian copula takes.</summary>
    public Correlations CorrelationsOf(IReadOnlyList<string> names) =>
        Correlations.Of(names, (a, b) =>
            ArrayStatistics.Covariance(quantities[names[a]].Scores, quantities[names[b]].Scores)
        );

    public IEnumerable<string> Warnings()
    {
        var unmixed = quantities.Keys.Where(name => !(this[name].RHat <= HighestRHat)).ToList();
        if (unmixed.Count > 0)
        {
            yield return $"R-hat is above {HighestRHat} for {PlainText.List(unmixed)}: the chains have not mixed, "
                + "so do not rely on these figures. Raise --draws.";
        }

        var scant = quantities.Keys.Where(name => !(this[name].Ess >= LowestEss)).ToList();
        if (scant.Count > 0)
        {
            yield return $"The effective sample size (ESS) is below {LowestEss} for {PlainText.List(scant)}. "
                + "Raise --draws.";
        }
    }

    private static (Posterior, double[], double[]) Summarise(double[] draws, double level)
    {
        var scores = ChainDiagnostics.NormalScores(draws);
        var (low, high) = EqualTails(draws, level);
        var rHat = ChainDiagnostics.RHat(draws, scores, Mcmc.Chains);
        var ess = ChainDiagnostics.BulkEss(scores, Mcmc.Chains);
        return (
            new(
                ArrayStatistics.Mean(draws),
                ArrayStatistics.StandardDeviation(draws),
                draws.Median(),
                low,
                high,
                Interval.Finite(rHat),
                Interval.Finite(ess)
            ),
            draws,
            scores
        );
    }
}
