using System.Runtime.CompilerServices;

namespace PdSim.Numerics.LinearAlgebra;

/// <summary>
/// Smooth functions of some parameters, made orthonormal over the draws and to a constant, so that a regression on them
/// is a few dot products.
/// </summary>
/// <remarks>
/// They come in tiers of rising complexity: lines; a bend in each parameter, and products of pairs; then the rest of
/// each natural cubic spline.
/// </remarks>
internal sealed class SplineBasis
{
    private const int DrawsForAColumn = 10;
    private const int MostColumns = 160;
    private const double MostCells = 4e7;
    private const int DrawsForKnots = 1000;

    // The first three make the second tier's bend.
    private static readonly double[] KnotQuantiles = [0.01, 0.99, 0.5, 0.25, 0.75, 0.08, 0.92];

    private readonly List<double[]> columns = [];
    private readonly List<int> tierEnds = [];

    public IReadOnlyList<double[]> Columns => columns;

    /// <summary>How many columns there are up to the end of each tier.</summary>
    public IReadOnlyList<int> TierEnds => tierEnds;

    /// <summary>Null if there are too few draws even for lines.</summary>
    public static SplineBasis? Of(IReadOnlyList<double[]> parameters, int draws)
    {
        if (draws < DrawsForAColumn * (parameters.Count + 1))
        {
            return null;
        }

        var room = Math.Min(Math.Min(MostColumns, MostCells / draws), (draws / DrawsForAColumn) - 1);
        var basis = new SplineBasis();
        void AddTier(params List<Func<double[]>>[] parts)
        {
            foreach (
                var part in parts.Where(part => basis.tierEnds.Count == 0 || basis.columns.Count + part.Count <= room)
            )
            {
                part.ForEach(make => basis.Add(make()));
            }

            basis.tierEnds.Add(basis.columns.Count);
        }

        List<double[]> lines = [.. parameters.Select(Standardised)];
        var knots = lines.ConvertAll(Knots);
        var each = Enumerable.Range(0, lines.Count).ToList();
        List<Func<double[]>> Bends(int knot) =>
            each.ConvertAll<Func<double[]>>(index => () => Bend(lines[index], knots[index], knot));
        List<Func<double[]>> Products(Func<int, int, bool> wanted, Func<int, double[]> factor) =>
            lines.Count > room
                ? []
                :
                [
                    .. from a in each
                    from b in each
                    where wanted(a, b)
                    select (Func<double[]>)(() => Times(factor(a), lines[b])),
                ];

        AddTier(lines.ConvertAll<Func<double[]>>(line => () => [.. line]));
        AddTier(Bends(2), Products((a, b) => a < b, a => lines[a]));
        AddTier(Bends(3), Bends(4), Products((a, b) => a != b, a => Bend(lines[a], knots[a], 2)), Bends(5), Bends(6));
        return basis;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(double[] a, double[] b)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiple(double[] to, double factor, double[] of)
    {
        for (var i = 0; i < to.Length; i++)
        {
            to[i] += factor * of[i];
        }
    }

    /// <returns>The mean that was taken away.</returns>
    public static double Centre(double[] values)
    {
        var mean = values.Average();
        foreach (ref var value in values.AsSpan())
        {
            value -= mean;
        }

        return mean;
    }

    private static void Divide(double[] values, double by)
    {
        foreach (ref var value in values.AsSpan())
        {
            value /= by;
        }
    }

    private static double[] Standardised(double[] draws)
    {
        double[] line = [.. draws];
        Centre(line);
        Divide(line, Math.Max(line.Max(), -line.Min()));
        return line;
    }

    private static double[] Times(double[] a, double[] b) => [.. a.Zip(b, (first, second) => first * second)];

    private static double[] Knots(double[] line)
    {
        var sample = line[..Math.Min(line.Length, DrawsForKnots)];
        Array.Sort(sample);
        return Array.ConvertAll(KnotQuantiles, quantile => sample[(int)Math.Round(quantile * (sample.Length - 1))]);
    }

    /// <summary>A cubic spline with one inner knot, which is straight beyond the outer two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Bend(double[] line, double[] knots, int knot)
    {
        static double Cube(double value) => value > 0 ? value * value * value : 0;

        var first = knots[0];
        var last = knots[1];
        var inner = knots[knot];
        var weight = (last - inner) / (last - first);
        var bend = new double[line.Length];
        for (var i = 0; i < line.Length; i++)
        {
            bend[i] = Cube(line[i] - inner) - (weight * Cube(line[i] - first)) - ((1 - weight) * Cube(line[i] - last));
        }

        return bend;
    }

    /// <summary>Leaves out a column that the others already span, as the last member of a Dirichlet group is.</summary>
    private void Add(double[] column)
    {
        Centre(column);
        var before = Dot(column, column);
        foreach (var other in columns)
        {
            AddMultiple(column, -Dot(column, other), other);
        }

        var left = Dot(column, column);
        if (left > 1e-14 * before)
        {
            Divide(column, Math.Sqrt(left));
            columns.Add(column);
        }
    }
}
