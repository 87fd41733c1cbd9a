using PdSim.Documents;
using ScottPlot;

namespace PdSim.Reports.Charts;

/// <summary>Bars or intervals across the page, one row a label, so that labels of any length lie flat.</summary>
internal static class BarLayout
{
    private const float WidestLabel = 440;

    public static ChartLayout Of(BarChart chart)
    {
        var lanes = chart.Style == BarStyle.Overlaid ? 1 : chart.Series.Count;
        var height = chart.Labels.Count * Math.Max(chart.Labels.Count < 5 ? 36 : 24, (lanes * 11) + 8);
        var rows = new Scale(
            0.4 - chart.Labels.Count,
            0.6,
            [.. chart.Labels.Select((label, row) => ((double)-row, TextMetrics.Fit(label, WidestLabel)))]
        );
        var values = chart
            .Series.SelectMany(series => series.Values.Concat(series.Low ?? []).Concat(series.High ?? []))
            .Append(chart.Origin)
            .ToList();
        var axis = chart.Style == BarStyle.SideBySide ? chart.Axis with { Includes = [chart.Origin] } : chart.Axis;
        var keys = chart.Series.Select(series => new LegendKey(
            series.Name,
            chart.Style == BarStyle.Interval ? Mark.Points : Mark.Stack,
            series.Colour
        ));
        return PlotFrame.Around(
            (axis.Title, length => Scale.Of(axis, values, length, across: true)),
            ("", rows),
            height,
            keys,
            (plot, x) =>
            {
                var origin = Scale.Place(axis, chart.Origin);
                var bars = new List<Bar>();
                var thickness = 0.72 / lanes;
                plot.Add.Bars(bars);
                foreach (var (lane, series) in chart.Series.Index())
                {
                    var colour = Palette.Colour(series.Colour);
                    foreach (
                        var row in Enumerable
                            .Range(0, chart.Labels.Count)
                            .Where(row => double.IsFinite(Scale.Place(axis, series.Values[row])))
                    )
                    {
                        var value = Scale.Place(axis, series.Values[row]);
                        var y = -row + (lanes == 1 ? 0 : 0.36 - ((lane + 0.5) * thickness));
                        if (series.Low?[row] is { } low && series.High?[row] is { } high)
                        {
                            // On a logarithmic axis, an interval that reaches 0 runs off the edge.
                            var line = plot.Add.Line(
                                low > 0 || !axis.Logarithmic ? Scale.Place(axis, low) : x.Low,
                                y,
                                Scale.Place(axis, high),
                                y
                            );
                            line.LineColor = chart.Style == BarStyle.Interval ? colour : Colors.Black;
                            line.LineWidth = 1.5f;
                        }

                        if (chart.Style == BarStyle.Interval)
                        {
                            plot.Add.Marker(value, y, Palette.Shape(series.Colour), 8, colour);
                        }
                        else
                        {
                            bars.Add(
                                new Bar
                                {
                                    Position = y,
                                    ValueBase = origin,
                                    Value = value,
                                    Size = thickness,
                                    FillColor = colour,
                                    LineWidth = 0,
                                    Orientation = Orientation.Horizontal,
                                }
                            );
                        }
                    }
                }

                // Where two bars run the same way, the shorter is drawn on top.
                bars.Sort((first, second) => Math.Abs(second.Value - origin).CompareTo(Math.Abs(first.Value - origin)));
                plot.Add.VerticalLine(origin, 1, Palette.Grey);
            }
        );
    }
}
