using MathNet.Numerics.LinearAlgebra;
using PdSim.Numerics.LinearAlgebra;
using PdSim.Numerics.Optimisation;
using PdSim.Statistics.Inference;

namespace PdSim.Statistics.Survival;

/// <summary>Hazard ratios by Cox's model, and Grambsch and Therneau's (1994) check that they are constant.</summary>
internal sealed class CoxRegression(RiskSet everyone, Covariates covariates)
{
    private const int MostResidualsListed = 500;
    private const int TrendPoints = 30;

    private readonly PartialLikelihood likelihood = new(everyone.Subjects, covariates);

    /// <returns>Null if a ratio is 0, infinite or not determined.</returns>
    public CoxResult? Fit(double level, CancellationToken cancellation)
    {
        var found = NewtonAscent.Maximise(
            point => likelihood.Sweep(point),
            point => Weighted(point, _ => 1),
            new double[likelihood.Size],
            cancellation
        );
        if (found.Covariance is not { } covariance)
        {
            return null;
        }

        var (score, variance) = ScoreForTrend(found.Point, covariance);
        var (times, residuals) = ScaledResiduals(found.Point, covariance);
        var coefficients = new Dictionary<string, CoxCoefficient>();
        foreach (var (index, name) in covariates.Products.Keys.Index())
        {
            var unit = covariates.ToOriginal[index + 1, index + 1];
            var estimate = found.Point[index] * unit;
            var se = Math.Sqrt(covariance[index, index]) * unit;
            double[] local = [.. residuals.EnumerateColumns(index, 1).Single().Select(one => estimate + (one * unit))];
            coefficients[name] = new(
                estimate,
                se,
                ConfidenceLimits.TwoSidedP(estimate / se),
                ConfidenceLimits.Wald(estimate, se, level).Map(Math.Exp),
                Test(score.SubVector(index, 1), variance.SubMatrix(index, 1, index, 1)),
                Sampled(times, local),
                RunningMean(times, local)
            );
        }

        return new(
            coefficients.ToDictionary(one => one.Key, one => one.Value.HazardRatio.Estimate),
            coefficients,
            Correlations.Of([.. coefficients.Keys], (a, b) => covariance[a, b]),
            Test(score, variance)
        );
    }

    private static ChiSquaredTest? Test(Vector<double> score, Matrix<double> variance) =>
        variance.Diagonal().Minimum() > 1e-10
        && new Cholesky(variance.ToArray(), 1e-9) is { DependentColumn: null } factor
            ? ChiSquaredTest.Of(score * Vector<double>.Build.Dense(factor.Solve(score.ToArray())), score.Count)
            : null;

    private static TimeSeries Sampled(double[] times, double[] values)
    {
        var every = (times.Length + MostResidualsListed - 1) / MostResidualsListed;
        return new(
            [.. times.Where((_, index) => index % every == 0)],
            [.. values.Where((_, index) => index % every == 0).Select(value => Interval.Finite(value))]
        );
    }

    // Each point is the mean time and value of the nearer events, weighted by a kernel over their ranks.
    private static TimeSeries RunningMean(double[] times, double[] values)
    {
        var reach = Math.Max(2, times.Length / 4.0);
        double Near(int point, double[] of)
        {
            var centre = (times.Length - 1.0) * point / (TrendPoints - 1);
            var sum = 0.0;
            var weights = 0.0;
            for (var rank = (int)Math.Max(0, centre - reach); rank < Math.Min(of.Length, centre + reach); rank++)
            {
                var distance = (rank - centre) / reach;
                var weight = Math.Max(0, 1 - (distance * distance));
                sum += weight * of[rank];
                weights += weight;
            }

            return sum / weights;
        }

        var points = Enumerable.Range(0, TrendPoints).ToList();
        return new(
            points.ConvertAll(point => Near(point, times)),
            points.ConvertAll(point => Interval.Finite(Near(point, values)))
        );
    }

    // The score and information, with each event time's part multiplied by a weight.
    private Derivatives Weighted(double[] point, Func<double, double> weightAt)
    {
        var size = likelihood.Size;
        var score = new double[size];
        var total = new double[size * size];
        likelihood.Sweep(point, (tied, mean, information) =>
        {
            var weight = weightAt(tied[0].Time);
            foreach (var subject in tied)
            {
                var x = likelihood.CovariatesOf(subject);
                for (var a = 0; a < size; a++)
                {
                    score[a] += weight * (x[a] - mean[a]);
                }
            }

            for (var cell = 0; cell < total.Length; cell++)
            {
                total[cell] += weight * information[cell];
            }
        });
        return new(Vector<double>.Build.Dense(score), Matrix<double>.Build.Dense(size, size, total));
    }

    // The score test for adding each covariate times g(t), where g is one less the Kaplan-Meier estimate just before t.
    private Derivatives ScoreForTrend(double[] point, Matrix<double> covariance)
    {
        var steps = KaplanMeier.Steps(everyone);
        var g = steps
            .Index()
            .ToDictionary(step => step.Item.Time, step => step.Index == 0 ? 0 : 1 - steps[step.Index - 1].Survival);
        var centre = steps.Sum(step => step.Events * g[step.Time]) / steps.Sum(step => step.Events);
        var (score, mixed) = Weighted(point, time => g[time] - centre);
        var squared = Weighted(point, time => Math.Pow(g[time] - centre, 2)).Information;
        return new(score, squared - (mixed * covariance * mixed));
    }

    // A row for each event, in order of time.
    private (double[] Times, Matrix<double> Residuals) ScaledResiduals(double[] point, Matrix<double> covariance)
    {
        var times = new double[everyone.Subjects.Count(subject => subject.HasEvent)];
        var residuals = Matrix<double>.Build.Dense(times.Length, likelihood.Size);
        var row = times.Length;
        likelihood.Sweep(point, (tied, mean, _) =>
        {
            foreach (var subject in tied)
            {
                times[--row] = subject.Time;
                var x = likelihood.CovariatesOf(subject);
                for (var a = 0; a < x.Length; a++)
                {
                    residuals[row, a] = x[a] - mean[a];
                }
            }
        });
        return (times, residuals * (covariance * times.Length));
    }
}
