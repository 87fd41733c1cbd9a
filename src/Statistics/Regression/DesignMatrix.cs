using MathNet.Numerics.LinearAlgebra;

namespace PdSim.Statistics.Regression;

/// <summary>
/// A term's columns. At most one of them is not 0 in any row, so a row is held as that column's index and its value.
/// </summary>
/// <param name="Name">The term as typed.</param>
/// <param name="Coefficients">Its columns' names.</param>
/// <param name="Indices">For each row, the index among them.</param>
/// <param name="Values">For each row, the value there, less the centre.</param>
/// <param name="Centre">
/// What was taken from a numeric term, so that one such as a calendar year does not resemble the intercept.
/// </param>
internal sealed record DesignTerm(
    string Name,
    IReadOnlyList<string> Coefficients,
    int[] Indices,
    double[] Values,
    double Centre
);

/// <summary>
/// The matrix X, with the intercept as its first term. Its products cost the same however many levels a factor has.
/// </summary>
internal sealed class DesignMatrix(IReadOnlyList<DesignTerm> terms)
{
    private readonly int[] starts =
    [
        .. terms.Select((_, index) => terms.Take(index).Sum(term => term.Coefficients.Count)),
    ];

    public IReadOnlyList<DesignTerm> Terms => terms;

    public IReadOnlyList<string> Names { get; } = [.. terms.SelectMany(term => term.Coefficients)];

    public int Rows => terms[0].Values.Length;

    public int Columns => Names.Count;

    public DesignTerm TermOf(int column) => terms[Array.FindLastIndex(starts, start => start <= column)];

    /// <summary>The intercept, and those of the other terms that pass.</summary>
    public DesignMatrix Keeping(Func<DesignTerm, bool> passes) => new([terms[0], .. terms.Skip(1).Where(passes)]);

    /// <summary>Xb.</summary>
    public double[] Times(double[] coefficients) => Times(coefficients, new double[Rows]);

    /// <summary>Xb, written over an array that the caller reuses.</summary>
    public double[] Times(double[] coefficients, double[] product)
    {
        Array.Clear(product);
        foreach (var (term, start) in terms.Zip(starts))
        {
            var indices = term.Indices;
            var values = term.Values;
            for (var row = 0; row < product.Length; row++)
            {
                product[row] += values[row] * coefficients[start + indices[row]];
            }
        }

        return product;
    }

    /// <summary>X'v.</summary>
    public double[] TransposeTimes(double[] vector)
    {
        var product = new double[Columns];
        foreach (var (term, start) in terms.Zip(starts))
        {
            var indices = term.Indices;
            var values = term.Values;
            for (var row = 0; row < vector.Length; row++)
            {
                product[start + indices[row]] += values[row] * vector[row];
            }
        }

        return product;
    }

    /// <summary>The lower triangle of X'WX.</summary>
    public double[,] Information(double[] weights)
    {
        var product = new double[Columns, Columns];
        for (var a = 0; a < terms.Count; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                AddBlock(product, weights, a, b);
            }
        }

        return product;
    }

    public double[] Row(int row)
    {
        var values = new double[Columns];
        foreach (var (term, start) in terms.Zip(starts))
        {
            values[start + term.Indices[row]] = term.Values[row];
        }

        return values;
    }

    /// <summary>
    /// Turns coefficients of the centred columns into those of the columns as given. Only the intercept changes.
    /// </summary>
    public Matrix<double> Uncentring()
    {
        var change = Matrix<double>.Build.DenseIdentity(Columns);
        foreach (var (term, start) in terms.Zip(starts).Skip(1))
        {
            change[0, start] = -term.Centre;
        }

        return change;
    }

    private void AddBlock(double[,] product, double[] weights, int a, int b)
    {
        var first = terms[a].Values;
        var second = terms[b].Values;
        if (terms[a].Coefficients.Count == 1 && terms[b].Coefficients.Count == 1)
        {
            // A sum in a register is several times faster than one in memory.
            var sum = 0.0;
            for (var row = 0; row < weights.Length; row++)
            {
                sum += weights[row] * first[row] * second[row];
            }

            product[starts[a], starts[b]] = sum;
            return;
        }

        var down = starts[a];
        var across = starts[b];
        var firstPlaces = terms[a].Indices;
        var secondPlaces = terms[b].Indices;
        for (var row = 0; row < weights.Length; row++)
        {
            product[down + firstPlaces[row], across + secondPlaces[row]] += weights[row] * first[row] * second[row];
        }
    }
}
