using PdSim.Statistics.Numerics;

namespace PdSim.Statistics.Sampling;

/// <summary>A chain for any smooth density of a few unbounded variables. Its warm-up learns directions along which they are uncorrelated.</summary>
internal sealed class AdaptiveChain(Random random, double[] start, Func<double[], double> logDensityOf, Func<double[], double[]> quantitiesOf) : IChain
{
    private const int SweepsPerDraw = 2;

    private static readonly int[] WarmUpWindows = [100, 100, 200, 400, 1200];

    private readonly int size = start.Length;
    private readonly double[] trial = new double[start.Length];
    private readonly double[] point = start;

    // The point is a centre plus each coordinate times its direction.
    private readonly double[] coordinates = new double[start.Length];
    private double[,] directions = Diagonal(start.Length, 1);
    private double logDensity = logDensityOf(start);

    private delegate (double At, double LogDensity) Move(Random random, double at, double logDensity, Func<double, double> logDensityAt);

    public void WarmUp(CancellationToken cancellation)
    {
        foreach (var window in WarmUpWindows)
        {
            var visited = new List<double[]>();
            while (visited.Count < window)
            {
                cancellation.ThrowIfCancellationRequested();
                Sweep(LineMoves.Slice);
                visited.Add([.. point]);
            }

            Learn(visited);
        }
    }

    public double[] Draw()
    {
        for (var sweep = 0; sweep < SweepsPerDraw; sweep++)
        {
            Sweep(LineMoves.Metropolis);
        }

        return quantitiesOf(point);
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

    private void Sweep(Move move)
    {
        var direction = 0;
        Func<double, double> logDensityAt = at => logDensityOf(Shifted(direction, at, trial));
        for (; direction < size; direction++)
        {
            (var at, logDensity) = move(random, coordinates[direction], logDensity, logDensityAt);
            Shifted(direction, at, point);
            coordinates[direction] = at;
        }
    }

    private double[] Shifted(int direction, double at, double[] into)
    {
        for (var variable = 0; variable < size; variable++)
        {
            into[variable] = point[variable] + ((at - coordinates[direction]) * directions[variable, direction]);
        }

        return into;
    }

    private void Learn(List<double[]> visited)
    {
        double[] centre = [.. Enumerable.Range(0, size).Select(variable => visited.Average(values => values[variable]))];
        var covariance = Diagonal(size, 1e-12);
        for (var a = 0; a < size; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                covariance[a, b] += visited.Average(values => (values[a] - centre[a]) * (values[b] - centre[b]));
            }
        }

        if (new Cholesky(covariance, 0) is not { DependentColumn: null } factor)
        {
            return;
        }

        directions = factor.Lower;
        for (var a = 0; a < size; a++)
        {
            coordinates[a] = (point[a] - centre[a] - Enumerable.Range(0, a).Sum(b => directions[a, b] * coordinates[b])) / directions[a, a];
        }
    }
}
