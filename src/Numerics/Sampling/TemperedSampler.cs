using MathNet.Numerics.Statistics;
using PdSim.Numerics.Randomness;

namespace PdSim.Numerics.Sampling;

/// <summary>A point whose prior is independent standard normals, and what a model made of it.</summary>
/// <param name="LogLikelihood">Minus infinity where the point has no weight.</param>
internal sealed record Particle<T>(double[] Point, double LogLikelihood, T Found);

/// <param name="Stages">How many steps of temperature it took.</param>
internal sealed record SampledPosterior<T>(List<Particle<T>> Particles, int Stages, double EffectiveSize);

/// <summary>
/// Sequential Monte Carlo with tempering (Del Moral, Doucet and Jasra 2006). It raises the likelihood's power from 0 to
/// 1, and at each stage resamples the particles and moves them by Metropolis-Hastings, all in one batch at a time.
/// </summary>
internal sealed class TemperedSampler<T>(Func<List<double[]>, Task<List<Particle<T>>>> evaluate, RandomSequence random)
{
    public const int MostStages = 60;

    // A stage goes as far as keeps this share of the particles in effect.
    private const double KeptShare = 0.4;

    // Moves go on until no coordinate has more than this correlation with where it began.
    private const double UsualCorrelation = 0.35;
    private const double LastCorrelation = 0.08;
    private const int MostSweeps = 20;
    private const int MostLastSweeps = 60;
    private static readonly int[] ClusterCounts = [1, 4, 16, 64];

    // How well each size of mixture has been moving the particles, and lastly the random walk.
    private readonly double[] gains = [.. Enumerable.Repeat(1.0, ClusterCounts.Length + 1)];
    private List<Particle<T>> particles = [];

    // Particles of one family are copies that have not yet parted.
    private int[] families = [];
    private int lastFamily;

    /// <param name="prior">Draws from the prior, at least one of which has weight.</param>
    /// <returns>Null if it did not get there in <see cref="MostStages"/>.</returns>
    public async Task<SampledPosterior<T>?> RunAsync(List<Particle<T>> prior)
    {
        particles = prior;
        families = [.. prior.Select(_ => ++lastFamily)];
        var power = 0.0;
        for (var stage = 1; stage <= MostStages; stage++)
        {
            var rise = NextRise(1 - power);
            power = rise == 1 - power ? 1 : power + rise;
            Resample(Weights(rise));
            await MoveAsync(power);
            if (power == 1)
            {
                return new([.. particles.OrderBy(_ => random.Uniform())], stage, EffectiveSize());
            }
        }

        return null;
    }

    private static double LogPrior(double[] point) => -point.Sum(value => value * value) / 2;

    private static double[] Coordinates(Particle<T> particle) => [.. particle.Point, particle.LogLikelihood];

    private double[] Weights(double rise)
    {
        var most = particles.Max(particle => particle.LogLikelihood);
        return [.. particles.Select(particle => Math.Exp(rise * (particle.LogLikelihood - most)))];
    }

    private double NextRise(double most)
    {
        var wanted = KeptShare * particles.Count(particle => double.IsFinite(particle.LogLikelihood));
        bool KeepsEnough(double rise) =>
            Weights(rise) is var weights
            && Math.Pow(weights.Sum(), 2) >= wanted * weights.Sum(weight => weight * weight);

        var rise = most;
        while (!KeepsEnough(rise))
        {
            rise *= 0.8;
        }
        return rise;
    }

    /// <summary>Systematic resampling, which keeps each mode's share as nearly as it can.</summary>
    private void Resample(double[] weights)
    {
        var spacing = weights.Sum() / weights.Length;
        var next = random.Uniform() * spacing;
        var chosen = new List<int>();
        for (var index = 0; index < weights.Length; next -= weights[index++])
        {
            for (; next < weights[index] && chosen.Count < weights.Length; next += spacing)
            {
                chosen.Add(index);
            }
        }

        // Rounding may leave it one short.
        chosen.AddRange(chosen[..(weights.Length - chosen.Count)]);
        particles = chosen.ConvertAll(index => particles[index]);
        families = [.. chosen.Select(index => families[index])];
    }

    private async Task MoveAsync(double power)
    {
        var starts = particles.ConvertAll(Coordinates);
        for (var sweep = 0; sweep < (power < 1 ? MostSweeps : MostLastSweeps); sweep++)
        {
            await SweepAsync(power);
            var ends = particles.ConvertAll(Coordinates);
            var correlations = starts[0]
                .Select(
                    (_, axis) => Correlation.Pearson(starts.Select(start => start[axis]), ends.Select(end => end[axis]))
                );
            if (
                !correlations.Any(found =>
                    found > (power < 1 ? UsualCorrelation : LastCorrelation) + (1 / Math.Sqrt(ends.Count))
                )
            )
            {
                return;
            }
        }
    }

    private async Task SweepAsync(double power)
    {
        var points = particles.ConvertAll(particle => particle.Point);
        var mixtures = Array.ConvertAll(ClusterCounts, count =>
            count == 1 || count * 10 * (points[0].Length + 1) <= points.Count
                ? ClusterMixture.Fit(points, count, random)
                : null
        );
        var best = gains.Where((_, kind) => kind == mixtures.Length || mixtures[kind] is not null).Max();
        double[] chances =
        [
            .. gains.Select(
                (gain, kind) => kind < mixtures.Length && mixtures[kind] is null ? 0 : 0.05 + Math.Pow(gain / best, 3)
            ),
        ];
        var kinds = points.ConvertAll(_ => random.Choose(chances));
        var proposals = await evaluate([
            .. kinds.Select((kind, index) => mixtures.ElementAtOrDefault(kind)?.Draw(random) ?? Walk(points, index)),
        ]);

        var variances = points[0].Select((_, axis) => points.Select(point => point[axis]).Variance() + 1e-300).ToList();
        var jumps = new double[gains.Length];
        foreach (var (index, proposal) in proposals.Index())
        {
            var mixture = mixtures.ElementAtOrDefault(kinds[index]);
            double Score(Particle<T> particle) =>
                (power * particle.LogLikelihood)
                + LogPrior(particle.Point)
                - (mixture?.LogDensity(particle.Point) ?? 0);
            if (Math.Log(random.Uniform()) < Score(proposal) - Score(particles[index]))
            {
                jumps[kinds[index]] += variances
                    .Select((variance, axis) => Math.Pow(proposal.Point[axis] - points[index][axis], 2) / variance)
                    .Average();
                families[index] = mixture is null ? families[index] : ++lastFamily;
                particles[index] = proposal;
            }
        }

        foreach (var (kind, tries) in kinds.CountBy(kind => kind))
        {
            gains[kind] = (0.3 * gains[kind]) + (0.7 * jumps[kind] / tries) + 1e-9;
        }
    }

    /// <summary>
    /// Differential evolution: a step along the gap between two other particles, at any of many scales.
    /// </summary>
    private double[] Walk(List<double[]> points, int index)
    {
        var one = points[random.Below(points.Count)];
        var other = points[random.Below(points.Count)];
        var scale = 2.4 / Math.Sqrt(2 * one.Length) * Math.Pow(100, -Math.Pow(random.Uniform(), 2));
        var jitter = random.Normals(one.Length);
        var stir = one == other ? 0.1 * Math.Pow(1e-4, random.Uniform()) : 0;
        return
        [
            .. points[index]
                .Select((value, axis) => value + (scale * (one[axis] - other[axis])) + (stir * jitter[axis])),
        ];
    }

    /// <summary>How many independent draws would give means as precise, taking each family as a cluster.</summary>
    private double EffectiveSize()
    {
        var groups = particles.Zip(families).GroupBy(pair => pair.Second, pair => pair.First.Point).ToList();
        var apart = 1 - groups.Sum(group => Math.Pow((double)group.Count() / particles.Count, 2));
        double SizeOn(int axis)
        {
            var (mean, variance) = particles.Select(particle => particle.Point[axis]).MeanVariance();
            var squares = groups.Sum(group => Math.Pow(group.Sum(point => point[axis] - mean), 2));
            return squares > 0 ? Math.Pow(particles.Count, 2) * variance * apart / squares : 1;
        }

        var different = particles.Select(particle => particle.Point).Distinct().Count();
        return Math.Clamp(Enumerable.Range(0, particles[0].Point.Length).Min(SizeOn), 1, different);
    }
}
