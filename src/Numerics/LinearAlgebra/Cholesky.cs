using MathNet.Numerics.LinearAlgebra;

namespace PdSim.Numerics.LinearAlgebra;

/// <summary>
/// Factors a symmetric matrix, and unlike the library's routine says which column is the first to depend on those
/// before it.
/// </summary>
internal sealed class Cholesky
{
    /// <param name="matrix">Only its lower triangle is read.</param>
    /// <param name="tolerance">
    /// The least share of a column's variance that the earlier ones must leave unexplained.
    /// </param>
    public Cholesky(double[,] matrix, double tolerance)
    {
        var size = matrix.GetLength(0);
        Lower = new double[size, size];
        for (var row = 0; row < size; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                var rest = matrix[row, column];
                for (var k = 0; k < column; k++)
                {
                    rest -= Lower[row, k] * Lower[column, k];
                }

                if (column == row && !(rest > tolerance * matrix[row, row]))
                {
                    DependentColumn = row;
                    return;
                }

                Lower[row, column] = column == row ? Math.Sqrt(rest) : rest / Lower[column, column];
            }
        }
    }

    public double[,] Lower { get; }

    /// <summary>Null if the matrix is positive definite.</summary>
    public int? DependentColumn { get; }

    private int Size => Lower.GetLength(0);

    /// <summary>Turns independent standard normals into ones that have the matrix as their covariance.</summary>
    public double[] Correlate(double[] normals)
    {
        var correlated = new double[Size];
        for (var row = 0; row < Size; row++)
        {
            for (var k = 0; k <= row; k++)
            {
                correlated[row] += Lower[row, k] * normals[k];
            }
        }

        return correlated;
    }

    public double[] Solve(double[] right) => SolveUpper(Decorrelate(right));

    /// <summary>The opposite of <see cref="Correlate"/>.</summary>
    public double[] Decorrelate(double[] right)
    {
        var solution = (double[])right.Clone();
        for (var row = 0; row < Size; row++)
        {
            for (var k = 0; k < row; k++)
            {
                solution[row] -= Lower[row, k] * solution[k];
            }

            solution[row] /= Lower[row, row];
        }

        return solution;
    }

    /// <summary>For a precision matrix, the steps along which a normal is uncorrelated and has variance 1.</summary>
    public double[][] IndependentDirections() =>
        [.. Enumerable.Range(0, Size).Select(index => SolveUpper(Axis(index)))];

    public Matrix<double> Inverse() =>
        Matrix<double>.Build.DenseOfColumnArrays(Enumerable.Range(0, Size).Select(index => Solve(Axis(index))));

    private double[] Axis(int index) => [.. Enumerable.Range(0, Size).Select(other => other == index ? 1.0 : 0)];

    private double[] SolveUpper(double[] values)
    {
        for (var row = Size - 1; row >= 0; row--)
        {
            for (var k = row + 1; k < Size; k++)
            {
                values[row] -= Lower[k, row] * values[k];
            }

            values[row] /= Lower[row, row];
        }

        return values;
    }
}
