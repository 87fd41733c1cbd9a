using PdSim.Numerics.LinearAlgebra;

namespace PdSim.Numerics.Distributions;

/// <summary>Joins the uniform numbers of correlated parameters by a Gaussian copula.</summary>
/// <param name="names">The parameters, in name order.</param>
/// <param name="factor">The factor of their correlations.</param>
internal sealed class Copula(IReadOnlyList<string> names, Cholesky factor)
{
    private const double Edge = 1.0 / (1L << 53);

    public static Copula None { get; } = new([], new Cholesky(new double[0, 0], tolerance: 0));

    public IReadOnlyList<string> Names => names;

    /// <summary>Null if the matrix is not positive definite.</summary>
    public static Copula? Of(IReadOnlyList<(string A, string B, double Correlation)> pairs)
    {
        var names = pairs
            .SelectMany(pair => new[] { pair.A, pair.B })
            .Distinct()
            .Order(StringComparer.Ordinal)
            .ToList();
        var matrix = new double[names.Count, names.Count];
        for (var i = 0; i < names.Count; i++)
        {
            matrix[i, i] = 1;
        }

        foreach (var (a, b, correlation) in pairs)
        {
            var i = names.BinarySearch(a, StringComparer.Ordinal);
            var j = names.BinarySearch(b, StringComparer.Ordinal);
            matrix[Math.Max(i, j), Math.Min(i, j)] = correlation;
        }

        var factor = new Cholesky(matrix, tolerance: 1e-14);
        return factor.DependentColumn is null ? new Copula(names, factor) : null;
    }

    /// <summary>Each other parameter that is correlated with this one, and how much.</summary>
    public IEnumerable<(string Name, double Correlation)> PartnersOf(string name) =>
        from own in Enumerable.Range(0, names.Count)
        where names[own] == name
        from other in Enumerable.Range(0, names.Count)
        let correlation = Enumerable
            .Range(0, Math.Min(own, other) + 1)
            .Sum(k => factor.Lower[own, k] * factor.Lower[other, k])
        where other != own && Math.Abs(correlation) > 1e-12
        select (names[other], correlation);

    /// <summary>Turns independent uniform numbers, one for each name, into correlated ones.</summary>
    public double[] Join(IEnumerable<double> uniforms)
    {
        var normals = factor.Correlate([.. uniforms.Select(Quantiles.Normal)]);
        return Array.ConvertAll(normals, normal => Math.Clamp(Elementary.NormalCdf(normal), Edge, 1 - Edge));
    }
}
