using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using PdSim.Numerics.Distributions;

namespace PdSim.Statistics.Survival;

/// <summary>Places a survival spline's knots, and answers what depends on them.</summary>
internal static class SplineKnots
{
    private const int PointsBetweenKnots = 50;

    /// <summary>Even quantiles of the sorted log event times, both ends included; null if two tie.</summary>
    public static double[]? Place(double[] logEventTimes, int count)
    {
        double[] knots =
        [
            .. Enumerable
                .Range(0, count)
                .Select(index =>
                    SortedArrayStatistics.QuantileCustom(logEventTimes, index / (count - 1.0), QuantileDefinition.R7)
                ),
        ];
        return knots.Zip(knots.Skip(1)).All(pair => pair.Second - pair.First > 1e-9) ? knots : null;
    }

    /// <summary>
    /// Gives the gammas from the coefficients of an orthonormal basis. The gammas themselves are too closely
    /// correlated to be searched over.
    /// </summary>
    public static Matrix<double> FromOrthonormal(double[] knots)
    {
        var grid = Grid(knots).ToArray();
        var units = Matrix<double>.Build.DenseIdentity(knots.Length).ToRowArrays();
        var basis = Matrix<double>.Build.Dense(grid.Length, knots.Length, (point, column) =>
            new SurvivalSpline(knots, units[column]).At(grid[point])
        );
        var triangle = basis.QR().R;
        return (triangle / triangle[0, 0]).Inverse();
    }

    public static bool FallsSomewhere(double[] knots, double[] gamma) =>
        Grid(knots).Any(x => new SurvivalSpline(knots, gamma).SlopeAt(x) < 0);

    private static IEnumerable<double> Grid(double[] knots) =>
        from piece in knots.Zip(knots.Skip(1))
        from point in Enumerable.Range(0, PointsBetweenKnots + 1)
        select double.Lerp(piece.First, piece.Second, (double)point / PointsBetweenKnots);
}
