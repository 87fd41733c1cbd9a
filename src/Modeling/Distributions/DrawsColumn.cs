using PdSim.Numerics.Distributions;

namespace PdSim.Modeling.Distributions;

/// <summary>
/// One column of a table of joint samples. An iteration takes the same row from all of a table's columns.
/// </summary>
internal sealed class DrawsColumn(string table, double[] values)
{
    public string Table => table;

    public IReadOnlyList<double> Values => values;

    public FittedDistribution Fitted { get; } =
        new(DistributionFamily.Draws, values.Average()) { Sorted = [.. values.Order()] };
}
