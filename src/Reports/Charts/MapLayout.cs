using PdSim.Documents;
using ScottPlot;

namespace PdSim.Reports.Charts;

/// <summary>One tile for each pair of values. Tiles are of one size, however the values are spaced.</summary>
internal static class MapLayout
{
    public static ChartLayout Of(MapChart chart)
    {
        var xs = chart.Tiles.Select(tile => tile.X).Distinct().Order().ToList();
        var ys = chart.Tiles.Select(tile => tile.Y).Distinct().Order().ToList();
        var up = Scale.OfLabels([.. ys.Select(y => chart.Y.Unit.Format(y))], PlotFrame.DataHeight, across: false);
        var keys = chart
            .Tiles.OrderBy(tile => tile.Colour)
            .Select(tile => new LegendKey(tile.Name, Mark.Stack, tile.Colour));
        var gap = Math.Max(xs.Count, ys.Count) <= 30 ? 0.02 : -0.02;
        return PlotFrame.Around(
            (chart.X.Title, length =>
                Scale.OfLabels([.. xs.Select(x => chart.X.Unit.Format(x))], length, across: true)
            ),
            (chart.Y.Title, up),
            PlotFrame.DataHeight,
            keys,
            (plot, _) =>
                plot.Add.Bars(
                    chart
                        .Tiles.Select(tile => new Bar
                        {
                            Position = xs.BinarySearch(tile.X),
                            ValueBase = ys.BinarySearch(tile.Y) - 0.5 + gap,
                            Value = ys.BinarySearch(tile.Y) + 0.5 - gap,
                            Size = 1 - (2 * gap),
                            FillColor = Palette.Colour(tile.Colour),
                            LineWidth = 0,
                        })
                        .ToList()
                )
        );
    }
}
