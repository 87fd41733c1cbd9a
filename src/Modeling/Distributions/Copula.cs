namespace PdSim.Modeling;

/// <summary>Joins the uniform numbers of correlated parameters by a Gaussian copula.</summary>
/// <param name="names">The parameters, in name order.</param>
/// <param name="factor">The lower Cholesky factor of their correlations, row by row.</param>
internal sealed class Copula(IReadOnlyList<string> names, double[][] factor)
{
    private const double Edge = 1.0 / (1L << 53);

    public static Copula None { get; } = new([], []);

    public IReadOnlyList<string> Names => names;

    /// <summary>Null if the matrix is not positive definite.</summary>
    public static Copula? Of(IReadOnlyList<(string A, string B, double Correlation)> pairs)
    {
        var names = pairs.SelectMany(pair => new[] { pair.A, pair.B }).Distinct().Order(StringComparer.Ordinal).ToList();
        var rows = names.Select((_, i) => new double[i + 1]).ToArray();
        foreach (var (a, b, correlation) in pairs)
        {
            var (i, j) = (names.BinarySearch(a, StringComparer.Ordinal), names.BinarySearch(b, StringComparer.Ordinal));
            rows[Math.Max(i, j)][Math.Min(i, j)] = correlation;
        }

        for (var i = 0; i < rows.Length; i++)
        {
            for (var j = 0; j < i; j++)
            {
                rows[i][j] = (rows[i][j] - Dot(rows[i], rows[j], j)) / rows[j][j];
            }

            var left = 1 - Dot(rows[i], rows[i], i);
            if (!(left > 1e-14))
            {
                return null;
            }

            rows[i][i] = Math.Sqrt(left);
        }

        return new Copula(names, rows);
    }

    /// <summary>Turns independent uniform numbers, one for each name, into correlated ones.</summary>
    public double[] Join(IEnumerable<double> uniforms)
    {
        var normals = uniforms.Select(Quantiles.Normal).ToArray();
        return [.. factor.Select(row => Math.Clamp(Arithmetic.NormalCdf(Dot(row, normals, row.Length)), Edge, 1 - Edge))];
    }

    private static double Dot(double[] a, double[] b, int count)
    {
        var sum = 0.0;
        for (var i = 0; i < count; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }
}
