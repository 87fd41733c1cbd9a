using PdSim.Documents;

namespace PdSim.Statistics.Pages;

/// <summary>Estimates and their limits, as cells, sentences and forest plots.</summary>
internal static class Figures
{
    private const int MostForestRows = 60;

    public static Cell Number(double? value) => Unit.Number.Cell(value);

    /// <summary>A count, never abbreviated.</summary>
    public static Cell Count(double value) => Unit.Exact.Cell(value);

    public static string[] Headers(string estimate, StatisticsResult result) =>
        [estimate, $"{result.Coverage} low", $"{result.Coverage} high"];

    public static Cell[] Cells(Interval interval) =>
        [Number(interval.Estimate), Number(interval.Low), Number(interval.High)];

    public static object?[] Values(Interval interval) => [interval.Estimate, interval.Low, interval.High];

    public static string Text(double? value) => Unit.Number.Format(value);

    /// <summary>Such as "18.29 (18.18 to 18.41)".</summary>
    public static string Text(Interval interval) =>
        interval.Low is null
            ? Text(interval.Estimate)
            : $"{Text(interval.Estimate)} ({Text(interval.Low)} to {Text(interval.High)})";

    public static Bars Intervals(string name, int colour, IEnumerable<Interval> intervals)
    {
        var shown = intervals.Take(MostForestRows).ToList();
        return new(name, [.. shown.Select(interval => interval.Estimate)])
        {
            Colour = colour,
            Low = [.. shown.Select(interval => interval.Low)],
            High = [.. shown.Select(interval => interval.High)],
        };
    }

    /// <summary>On a logarithmic axis, its line marks a ratio of 1.</summary>
    public static BarChart Forest(
        string name,
        string caption,
        Axis axis,
        IEnumerable<string> labels,
        params IReadOnlyList<Bars> series
    )
    {
        var all = labels.ToList();
        var cut = all.Count > MostForestRows ? $" Only the first {MostForestRows} of {all.Count:N0} are drawn." : "";
        return new(name, caption + cut, axis, [.. all.Take(MostForestRows)], series)
        {
            Style = BarStyle.Interval,
            Origin = axis.Logarithmic ? 1 : 0,
        };
    }
}
