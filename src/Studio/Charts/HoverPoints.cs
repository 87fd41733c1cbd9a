using PdSim.Documents;
using PdSim.Reports.Charts;

namespace PdSim.Studio.Charts;

/// <summary>A place in a chart's picture, and what stands there.</summary>
internal sealed record HoverPoint(int X, int Y, string Text);

/// <summary>Finds where a chart's values are drawn.</summary>
internal static class HoverPoints
{
    /// <summary>One value is kept in each square of this many pixels, since a pointer can pick no finer.</summary>
    private const int Grain = 4;

    public static List<HoverPoint> Of(Chart chart, PlotArea area)
    {
        var values = chart switch
        {
            XyChart xy => ValuesOf(xy),
            BarChart bars => ValuesOf(bars),
            MapChart map => ValuesOf(map),
            _ => [],
        };
        return
        [
            .. values
                .Where(value => double.IsFinite(value.X + value.Y))
                .Select(value => (At: area.At(value.X, value.Y), value.Describe))
                .DistinctBy(value => ((int)value.At.X / Grain, (int)value.At.Y / Grain))
                .Select(value => new HoverPoint(
                    (int)Math.Round(value.At.X),
                    (int)Math.Round(value.At.Y),
                    value.Describe()
                )),
        ];
    }

    private static IEnumerable<PlacedValue> ValuesOf(XyChart chart)
    {
        var stacked = new Dictionary<(double X, bool IsUp), double>();

        // A line that only joins named points must not hide their names.
        var named = chart
            .Series.Where(series => series.Mark != Mark.Guide)
            .OrderBy(series => series.Mark != Mark.Points);
        foreach (var series in named)
        {
            foreach (var (index, (x, y)) in series.X.Zip(series.Y).Index())
            {
                var place = Scale.Place(chart.Y, y);
                if (series.Mark == Mark.Stack && y is { } height)
                {
                    var foot = stacked.GetValueOrDefault((x, height >= 0));
                    stacked[(x, height >= 0)] = foot + height;
                    place = foot + (height / 2);
                }

                yield return new(Scale.Place(chart.X, x), place, () =>
                    Lines(series.Name, Line(chart.X, x), Line(chart.Y, y, series.Low?[index], series.High?[index]))
                );
            }
        }
    }

    private static IEnumerable<PlacedValue> ValuesOf(BarChart chart) =>
        from lane in chart.Series.Index()
        let offset = chart.Style == BarStyle.Overlaid ? 0 : 0.36 - ((lane.Index + 0.5) * 0.72 / chart.Series.Count)
        from row in chart.Labels.Index()
        let bars = lane.Item
        let value = bars.Values[row.Index]
        select new PlacedValue(Scale.Place(chart.Axis, value), offset - row.Index, () =>
            Lines(row.Item, bars.Name, Line(chart.Axis, value, bars.Low?[row.Index], bars.High?[row.Index]))
        );

    private static IEnumerable<PlacedValue> ValuesOf(MapChart chart)
    {
        var xs = chart.Tiles.Select(tile => tile.X).Distinct().Order().ToList();
        var ys = chart.Tiles.Select(tile => tile.Y).Distinct().Order().ToList();
        return chart.Tiles.Select(tile => new PlacedValue(xs.BinarySearch(tile.X), ys.BinarySearch(tile.Y), () =>
            Lines(tile.Name, Line(chart.X, tile.X), Line(chart.Y, tile.Y))
        ));
    }

    private static string Line(Axis axis, double? value, double? low = null, double? high = null) =>
        $"{axis.Title}: {axis.Unit.Format(value)}"
        + (low is null || high is null ? "" : $" ({axis.Unit.Format(low)} to {axis.Unit.Format(high)})");

    private static string Lines(params string[] lines) => string.Join('\n', lines.Where(line => line.Length > 0));

    /// <summary>A value at its places on the two scales.</summary>
    private sealed record PlacedValue(double X, double Y, Func<string> Describe);
}
