using MathNet.Numerics.Statistics;
using PdSim.Analysis.Framing;
using PdSim.Analysis.Sensitivity;
using PdSim.Documents;
using PdSim.Numerics.Distributions;
using PdSim.Numerics.Sampling;

namespace PdSim.Analysis.Fitting;

/// <summary>Summarises a sampled posterior, and says where it should not be trusted.</summary>
/// <param name="noise">The sampling variance of each row.</param>
internal sealed class PosteriorReport(Targets targets, JointPrior prior, VariedInputs inputs, double[] noise)
{
    private const double FewEffectiveDraws = 400;

    // In standard deviations of the prior, and as a chance.
    private const double FarInTail = 2.5;
    private const double Unlikely = 1e-3;

    public required List<Particle<Prediction>> Prior { get; init; }

    public required SampledPosterior<Prediction> Sampled { get; init; }

    /// <summary>How many of the particles are reported.</summary>
    public required int Draws { get; init; }

    /// <summary>The figures at the model's own values; null if it is invalid there.</summary>
    public required double[]? Before { get; init; }

    public required Particle<Prediction> AtMean { get; init; }

    private List<Particle<Prediction>> Particles => Sampled.Particles;

    public CalibrateResult ToResult(long points, long invalid, InputException? fault)
    {
        // The mean of a curved ridge, or of two modes, may be nowhere near either.
        var isMeanTypical =
            AtMean.LogLikelihood >= Percentile(Particles.Select(particle => particle.LogLikelihood), 0.01) - 1;
        var best = Particles.MaxBy(particle => particle.LogLikelihood)!;
        var central = isMeanTypical ? AtMean : best;
        var rows = targets.Rows(central.Found.Figures).Select(WithInterval).ToList();
        var draws = Columns(Particles);
        var effective = Math.Round(Sampled.EffectiveSize * Draws / Particles.Count);
        string?[] warnings =
        [
            effective < FewEffectiveDraws
                ? $"The effective sample size is only {effective:N0}, so the posterior's intervals are rough, "
                    + "and it may have missed a mode. Give more --draws, or vary fewer parameters."
                : null,
            invalid > 0
                ? $"The model was invalid at {invalid:N0} of the {points:N0} points that were tried, and those "
                    + $"have no weight. At the first: {fault!.Problems[0].Message}."
                : null,
            isMeanTypical
                ? null
                : "The posterior's mean fits far worse than its draws, as it does between two modes or inside "
                    + "a curved ridge. So the fitted values are those of the best draw. Decide with psa.",
            Misfit(-2 * best.LogLikelihood, rows.Count),
            .. prior
                .Names.Where(IsFarInTail)
                .Select(name =>
                    $"The data pull {name} to the edge of its prior, {prior.Describe(name)}, which holds it "
                    + "back. Widen the prior, or look for another cause."
                ),
        ];
        return new CalibrateResult(
            targets.Context.Header(
                null,
                [
                    .. targets.Warnings(central.Found.Figures),
                    .. inputs.Warnings([.. prior.Names], wholeGroups: true),
                    .. warnings.OfType<string>(),
                ]
            )
        )
        {
            Values = central.Found.Values.ToDictionary(value => value.Name, value => value.Value),
            Converged = effective >= Math.Min(FewEffectiveDraws, Draws / 2),
            Objective = -2 * central.LogLikelihood,
            Before = GoodnessOfFit.InFirstFile(targets.Rows(Before ?? [.. rows.Select(_ => double.NaN)])),
            After = GoodnessOfFit.InFirstFile(rows),
            Rows = rows,
            Posterior = draws.ToDictionary(column => column.Key, column => Summarise(column.Key, column.Value)),
            Correlations = draws.ToDictionary(
                one => one.Key,
                IReadOnlyDictionary<string, double?> (one) =>
                    draws
                        .Where(other => other.Key != one.Key)
                        .ToDictionary(
                            other => other.Key,
                            other => MeasureSet.Defined(Correlation.Pearson(one.Value, other.Value))
                        )
            ),
            EffectiveSampleSize = effective,
            Points = points,
            InvalidPoints = invalid,
            Draws = draws,
            PriorDraws = Columns(Prior),
        };
    }

    private static double Percentile(IEnumerable<double> values, double share) =>
        values.QuantileCustom(share, QuantileDefinition.R7);

    private static string? Misfit(double squares, int rows) =>
        squares > 2 * Quantiles.Gamma(rows / 2.0, 1 - Unlikely)
            ? "Even the best draw misses the data by more than their standard errors allow: χ² is "
                + $"{Unit.Number.Format(squares)} on {PlainText.Count(rows, "row")}. The posterior is then too "
                + "narrow. Vary more parameters, or widen the standard errors to cover the model's own error."
            : null;

    private bool IsFarInTail(string name) =>
        Math.Abs(Particles.Average(particle => prior.CoordinateOf(name, particle.Point))) > FarInTail;

    private Dictionary<string, IReadOnlyList<double>> Columns(List<Particle<Prediction>> particles) =>
        prior
            .Names.Index()
            .ToDictionary(
                name => name.Item,
                IReadOnlyList<double> (name) =>
                    [.. particles.Take(Draws).Select(particle => particle.Found.Values[name.Index].Value)]
            );

    private PosteriorSummary Summarise(string name, IReadOnlyList<double> values) =>
        new()
        {
            Mean = values.Mean(),
            Sd = values.StandardDeviation(),
            Low = Percentile(values, 0.025),
            High = Percentile(values, 0.975),
            Prior = prior.Describe(name),
        };

    /// <summary>The particles are in a random order, so evenly spread errors serve as random ones.</summary>
    private ObservedRow WithInterval(ObservedRow row, int index)
    {
        var error = Math.Sqrt((row.Se!.Value * row.Se.Value) + noise[index]);
        var seen = Particles
            .Select(
                (particle, place) =>
                    particle.Found.Figures[index] + (error * Quantiles.Normal((place + 0.5) / Particles.Count))
            )
            .ToList();
        return row with
        {
            Low = Percentile(seen, 0.025),
            High = Percentile(seen, 0.975),
            SamplingSe = targets.Context.IsSampled ? Math.Sqrt(noise[index]) : null,
        };
    }
}
