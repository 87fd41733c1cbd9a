using System.Text.Json.Serialization;
using PdSim.Documents;

namespace PdSim.Statistics;

/// <param name="File">Its name, without its folder.</param>
/// <param name="Sha256">The hash of its bytes.</param>
/// <param name="RowsUsed">Rows with a value in every column in use.</param>
/// <param name="RowsDropped">The other rows.</param>
/// <param name="PeopleDropped">The people that those rows count; null with no column of counts.</param>
internal sealed record DataSummary(string File, string Sha256, int RowsUsed, int RowsDropped, double? PeopleDropped);

/// <summary>An estimate and its limits. What is undefined or infinite is null.</summary>
internal sealed record Interval(double? Estimate, double? Low, double? High)
{
    public static Interval Undefined { get; } = new(null, null, null);

    public static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    public Interval Map(Func<double, double> change)
    {
        double? Changed(double? value) => value is { } number ? Finite(change(number)) : null;
        return new(Changed(Estimate), Changed(Low), Changed(High));
    }
}

/// <summary>What every analysis of a data file is asked.</summary>
internal abstract record StatisticsRequest
{
    public required DataFile File { get; init; }

    public double Level
    {
        get;
        init =>
            field = value is > 0 and < 1
                ? value
                : throw new InputException($"--level must be between 0 and 1, such as 0.95, not {value}");
    } = 0.95;
}

/// <summary>What every result.json of an epi or dx command starts with.</summary>
internal abstract record StatisticsResult([property: JsonPropertyOrder(-2)] string Analysis)
{
    [JsonPropertyOrder(-3)]
    public int Format { get; init; } = PdSimJson.ResultFormat;

    [JsonPropertyOrder(-1)]
    public required DataSummary Data { get; init; }

    [JsonPropertyOrder(-1)]
    public required double Level { get; init; }

    [JsonPropertyOrder(-1)]
    public required IReadOnlyList<string> Notes { get; init; }

    [JsonPropertyOrder(-1)]
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>The level as people write it: 95%.</summary>
    internal string Coverage => Unit.Exact.Format(Level * 100) + "%";
}
