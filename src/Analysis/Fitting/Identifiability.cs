using MathNet.Numerics.LinearAlgebra;

namespace PdSim.Analysis.Fitting;

/// <summary>
/// Finds the parameters whose effects on the errors can cancel, so that the data cannot tell them apart.
/// </summary>
internal static class Identifiability
{
    // The change in the errors over a parameter's whole range, below which it is rounding.
    private const double NoEffect = 1e-6;
    private const double Involved = 1e-3;

    /// <summary>Sets of columns; a set of one has no effect at all.</summary>
    /// <param name="flat">
    /// The share of the parameters' separate effects that may be left when they are said to cancel.
    /// </param>
    public static List<List<int>> Of(Matrix<double> slopes, double flat)
    {
        var effective = Enumerable
            .Range(0, slopes.ColumnCount)
            .ToLookup(column => slopes.Column(column).L2Norm() > NoEffect);
        List<List<int>> sets = [.. effective[false].Select(column => new List<int> { column })];
        if (effective[true].ToList() is not [_, _, ..] columns)
        {
            return sets;
        }

        var directions = Matrix<double>.Build.DenseOfColumnVectors(
            columns.Select(column => slopes.Column(column).Normalize(2))
        );
        var axes = directions.TransposeThisAndMultiply(directions).Evd(Symmetricity.Symmetric);
        var level = Enumerable
            .Range(0, columns.Count)
            .Where(axis => axes.EigenValues[axis].Real < flat * flat)
            .ToList();
        bool AreTied(int a, int b) =>
            Math.Abs(level.Sum(axis => axes.EigenVectors[a, axis] * axes.EigenVectors[b, axis])) > Involved;

        var tied = new List<List<int>>();
        for (var next = 0; next < columns.Count; next++)
        {
            var joined = tied.FindAll(set => set.Exists(member => AreTied(member, next)));
            tied = [.. tied.Except(joined), [.. joined.SelectMany(set => set).Order(), next]];
        }

        return [.. sets, .. tied.Where(set => set.Count > 1).Select(set => set.ConvertAll(member => columns[member]))];
    }
}
