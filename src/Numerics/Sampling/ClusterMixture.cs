using PdSim.Numerics.LinearAlgebra;
using PdSim.Numerics.Randomness;

namespace PdSim.Numerics.Sampling;

/// <summary>
/// A distribution shaped like a cloud of points: Student's t about each of the clusters that k-means finds.
/// </summary>
/// <remarks>Many clusters follow a curved ridge piece by piece, and give each mode its own.</remarks>
internal sealed class ClusterMixture
{
    // Degrees of freedom; it must be even.
    private const int Freedom = 8;
    private const int Rounds = 8;
    private readonly Cluster[] clusters;
    private readonly double[] weights;

    private ClusterMixture(Cluster[] clusters)
    {
        this.clusters = clusters;
        weights = Array.ConvertAll(clusters, cluster => (double)cluster.Size);
    }

    /// <summary>Null if no cluster has enough different points to have a shape.</summary>
    public static ClusterMixture? Fit(IReadOnlyList<double[]> points, int count, RandomSequence random)
    {
        if (Cluster.Of(points) is not { } whole)
        {
            return null;
        }

        var round = points.Select(whole.Standardise).ToList();
        List<double[]> centres = [.. Enumerable.Range(0, count).Select(_ => round[random.Below(round.Count)])];
        List<IGrouping<int, int>> members = [];
        for (var turn = 0; turn < Rounds; turn++)
        {
            members = [.. Enumerable.Range(0, round.Count).GroupBy(index => Nearest(round[index], centres))];
            centres = members.ConvertAll(group => Mean([.. group.Select(index => round[index])]));
        }

        Cluster[] found =
        [
            .. members.Select(group => Cluster.Of([.. group.Select(index => points[index])])).OfType<Cluster>(),
        ];
        return found.Length > 0 ? new ClusterMixture(found) : null;
    }

    public double[] Draw(RandomSequence random)
    {
        var cluster = clusters[random.Choose(weights)];
        var chiSquared = Enumerable.Range(0, Freedom / 2).Sum(_ => -2 * Math.Log(random.Uniform()));
        var step = cluster.Shape.Correlate(random.Normals(cluster.Centre.Length));
        return [.. cluster.Centre.Zip(step, (centre, away) => centre + (away * Math.Sqrt(Freedom / chiSquared)))];
    }

    /// <summary>Up to a constant.</summary>
    public double LogDensity(double[] point)
    {
        var terms = Array.ConvertAll(clusters, cluster => cluster.LogDensity(point));
        var most = terms.Max();
        return most + Math.Log(terms.Sum(term => Math.Exp(term - most)));
    }

    private static double[] Mean(IReadOnlyList<double[]> points) =>
        [.. points[0].Select((_, axis) => points.Average(point => point[axis]))];

    private static int Nearest(double[] point, List<double[]> centres)
    {
        var (nearest, least) = (0, double.PositiveInfinity);
        for (var index = 0; index < centres.Count; index++)
        {
            var distance = MathNet.Numerics.Distance.SSD(point, centres[index]);
            (nearest, least) = distance < least ? (index, distance) : (nearest, least);
        }
        return nearest;
    }

    private sealed record Cluster(int Size, double[] Centre, Cholesky Shape)
    {
        private readonly double logHeight =
            Math.Log(Size) - Enumerable.Range(0, Centre.Length).Sum(axis => Math.Log(Shape.Lower[axis, axis]));

        public static Cluster? Of(IReadOnlyList<double[]> points)
        {
            var centre = Mean(points);
            var covariance = new double[centre.Length, centre.Length];
            foreach (var point in points)
            {
                for (var row = 0; row < centre.Length; row++)
                {
                    for (var column = 0; column <= row; column++)
                    {
                        covariance[row, column] +=
                            (point[row] - centre[row]) * (point[column] - centre[column]) / points.Count;
                    }
                }
            }

            // Resampling leaves many copies of one point, which say nothing of a shape.
            var shape = new Cholesky(covariance, tolerance: 1e-14);
            return shape.DependentColumn is null && points.Distinct().Count() > centre.Length + 2
                ? new(points.Count, centre, shape)
                : null;
        }

        public double[] Standardise(double[] point) =>
            Shape.Decorrelate([.. point.Zip(Centre, (value, centre) => value - centre)]);

        public double LogDensity(double[] point) =>
            logHeight
            - (
                (Freedom + point.Length)
                / 2.0
                * Math.Log(1 + (Standardise(point).Sum(value => value * value) / Freedom))
            );
    }
}
