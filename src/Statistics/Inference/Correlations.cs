namespace PdSim.Statistics.Inference;

/// <summary>A correlation matrix, whose rows and columns are in the order of its names.</summary>
internal sealed record Correlations(IReadOnlyList<string> Names, IReadOnlyList<IReadOnlyList<double?>> Matrix)
{
    public static Correlations Of(IReadOnlyList<string> names, Func<int, int, double> covariance)
    {
        var sd = names.Select((_, index) => Math.Sqrt(covariance(index, index))).ToList();
        double? Between(int a, int b) =>
            a == b ? 1 : Interval.Finite(covariance(Math.Min(a, b), Math.Max(a, b)) / (sd[a] * sd[b]));
        return new(names, [.. names.Select((_, a) => names.Select((_, b) => Between(a, b)).ToList())]);
    }
}
