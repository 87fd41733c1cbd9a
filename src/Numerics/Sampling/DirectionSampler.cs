using PdSim.Numerics.LinearAlgebra;

namespace PdSim.Numerics.Sampling;

/// <summary>
/// Moves a point along each of some directions in turn. It learns directions along which the density is uncorrelated,
/// with variance 1.
/// </summary>
internal sealed class DirectionSampler(Random random, int size, Func<double[], double> logDensityOf)
{
    private readonly double[] trial = new double[size];

    // A point is the centre plus each coordinate times its direction, which is a column of a lower triangle.
    private readonly double[] coordinates = new double[size];
    private double[] centre = new double[size];
    private double[,] directions = Diagonal(size, 1);

    /// <returns>False if the point has no density, and so was left where it was.</returns>
    public bool Sweep(double[] point, LineMove move)
    {
        var logDensity = logDensityOf(point);
        if (!double.IsFinite(logDensity))
        {
            return false;
        }

        Locate(point);
        var direction = 0;
        Func<double, double> logDensityAt = at => logDensityOf(Shifted(point, direction, at, trial));
        for (; direction < size; direction++)
        {
            (var at, logDensity) = move(random, coordinates[direction], logDensity, logDensityAt);
            Shifted(point, direction, at, point);
        }

        return true;
    }

    public void Learn(List<double[]> visited)
    {
        if (visited.Count <= size)
        {
            return;
        }

        double[] mean = [.. Enumerable.Range(0, size).Select(variable => visited.Average(values => values[variable]))];
        var covariance = Diagonal(size, 1e-12);
        for (var a = 0; a < size; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                covariance[a, b] += visited.Average(values => (values[a] - mean[a]) * (values[b] - mean[b]));
            }
        }

        if (new Cholesky(covariance, 0) is { DependentColumn: null } factor)
        {
            centre = mean;
            directions = factor.Lower;
        }
    }

    private static double[,] Diagonal(int size, double value)
    {
        var matrix = new double[size, size];
        for (var index = 0; index < size; index++)
        {
            matrix[index, index] = value;
        }

        return matrix;
    }

    private void Locate(double[] point)
    {
        for (var a = 0; a < size; a++)
        {
            var rest = point[a] - centre[a];
            for (var b = 0; b < a; b++)
            {
                rest -= directions[a, b] * coordinates[b];
            }

            coordinates[a] = rest / directions[a, a];
        }
    }

    private double[] Shifted(double[] point, int direction, double at, double[] into)
    {
        for (var variable = 0; variable < size; variable++)
        {
            into[variable] = point[variable] + ((at - coordinates[direction]) * directions[variable, direction]);
        }

        return into;
    }
}
