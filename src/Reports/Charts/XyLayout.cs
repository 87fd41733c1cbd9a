using PdSim.Documents;
using ScottPlot;

namespace PdSim.Reports.Charts;

/// <summary>Lines with their bands, points, and stacked bars.</summary>
internal static class XyLayout
{
    public static float[] GuideDash { get; } = [5, 4];

    public static ChartLayout Of(XyChart chart)
    {
        var data = chart.Series.Where(series => series.Mark != Mark.Guide).ToList();
        var bars = Stacked([.. data.Where(series => series.Mark == Mark.Stack)]);
        var xs = data.SelectMany(series => series.X)
            .Concat(bars.SelectMany(bar => new[] { bar.Position - (bar.Size * 0.7), bar.Position + (bar.Size * 0.7) }))
            .Select(x => (double?)x)
            .ToList();
        var ys = data.SelectMany(series => series.Y.Concat(series.Low ?? []).Concat(series.High ?? []))
            .Concat(bars.Select(bar => (double?)bar.Value));

        // A point on the edge would be cut in half, so with points even an axis's fixed ends get a margin.
        var hasPoints = data.Any(series =>
            series.Mark is Mark.Points or Mark.Cloud || (series.X.Count == 1 && series.Mark != Mark.Rings)
        );
        Scale Fit(Axis axis, IEnumerable<double?> values, float length, bool across) =>
            hasPoints
                ? Scale.Of(
                    axis with
                    {
                        Includes = [],
                    },
                    values.Concat(axis.Includes.Select(value => (double?)value)),
                    length,
                    across
                )
                : Scale.Of(axis, values, length, across, across ? 0 : 0.04);

        var y = Fit(chart.Y, ys, PlotFrame.DataHeight, across: false);
        var slack = bars.Count > 0 ? 0 : (y.High - y.Low) * 0.01;
        y = y with { Low = y.Low - slack, High = y.High + slack };
        var keys = chart.Series.Select(series => new LegendKey(series.Name, series.Mark, series.Colour));
        return PlotFrame.Around(
            (chart.X.Title, length => Fit(chart.X, xs, length, across: true)),
            (chart.Y.Title, y),
            PlotFrame.DataHeight,
            keys,
            (plot, x) =>
            {
                plot.Add.Bars(bars);
                if (!chart.Y.Logarithmic && y.Low + slack < 0 && y.High > 0)
                {
                    plot.Add.HorizontalLine(0, 1, Palette.Grey);
                }

                if (!chart.X.Logarithmic && x.Low < 0 && x.High > 0 && hasPoints)
                {
                    plot.Add.VerticalLine(0, 1, Palette.Grey);
                }

                data.Where(series => series.Low is not null).ToList().ForEach(series => AddBand(plot, chart, series));
                foreach (var series in chart.Series.Where(series => series.Mark != Mark.Stack))
                {
                    if (series.Mark == Mark.Guide)
                    {
                        AddGuide(plot, series, x, y);
                    }
                    else
                    {
                        AddSeries(plot, chart, series);
                    }
                }
            },
            chart.Counts
        );
    }

    private static List<Bar> Stacked(List<Series> stacks)
    {
        var places = stacks.SelectMany(series => series.X).Distinct().Order().ToList();
        var width = places.Zip(places.Skip(1), (first, second) => second - first).DefaultIfEmpty(1).Min() * 0.8;
        var reached = new Dictionary<(double X, bool Up), double>();
        var bars = new List<Bar>();
        foreach (var series in stacks)
        {
            foreach (var (x, value) in series.X.Zip(series.Y.Select(value => value ?? 0)))
            {
                var start = reached.GetValueOrDefault((x, value >= 0));
                reached[(x, value >= 0)] = start + value;
                bars.Add(
                    new Bar
                    {
                        Position = x,
                        ValueBase = start,
                        Value = start + value,
                        Size = width,
                        FillColor = Palette.Colour(series.Colour),
                        LineWidth = 0,
                    }
                );
            }
        }

        return bars;
    }

    // Each unbroken run of defined values.
    private static IEnumerable<int[]> Runs(int count, Func<int, bool> defined)
    {
        for (var start = 0; start < count; start++)
        {
            if (Enumerable.Range(start, count - start).TakeWhile(defined).ToArray() is { Length: > 0 } run)
            {
                start += run.Length;
                yield return run;
            }
        }
    }

    private static Coordinates At(XyChart chart, double x, double? y) =>
        new(Scale.Place(chart.X, x), Scale.Place(chart.Y, y));

    private static void AddBand(Plot plot, XyChart chart, Series series)
    {
        Coordinates Low(int index) => At(chart, series.X[index], series.Low![index]);
        Coordinates High(int index) => At(chart, series.X[index], series.High![index]);
        foreach (var run in Runs(series.X.Count, index => Low(index).AreReal && High(index).AreReal))
        {
            var colour = Palette.Colour(series.Colour).WithAlpha(0.16);
            if (run is [var only])
            {
                var bar = plot.Add.Line(Low(only), High(only));
                bar.LineColor = colour;
                bar.LineWidth = 8;
                continue;
            }

            var band = plot.Add.Polygon([.. run.Select(Low), .. Enumerable.Reverse(run).Select(High)]);
            band.FillColor = colour;
            band.LineWidth = 0;
        }
    }

    private static void AddSeries(Plot plot, XyChart chart, Series series)
    {
        var colour = Palette.Colour(series.Colour);
        foreach (var run in Runs(series.X.Count, index => At(chart, series.X[index], series.Y[index]).AreReal))
        {
            var scatter = plot.Add.Scatter(
                run.Select(index => At(chart, series.X[index], series.Y[index])).ToArray(),
                series.Mark == Mark.Cloud ? colour.WithAlpha(0.35) : colour
            );
            scatter.LineWidth = series.Mark switch
            {
                Mark.Line => 2.25f,
                Mark.Trace => 0.7f,
                _ => 0,
            };
            // Skia cannot put dashes on a lone point in an SVG, and says so on standard error.
            scatter.LinePattern = Palette.Pattern(
                series.Mark == Mark.Line && run.Length > 1 ? Palette.Dash(series.Colour) : []
            );
            scatter.MarkerShape = series.Mark switch
            {
                Mark.Points => Palette.Shape(series.Colour),
                Mark.Rings => MarkerShape.OpenCircle,
                _ => MarkerShape.FilledCircle,
            };
            scatter.MarkerSize = series.Mark switch
            {
                Mark.Points => run.Length > 40 ? 6 : 10,
                Mark.Cloud => 4,
                Mark.Rings => 9,
                _ => run.Length == 1 ? 7 : 0,
            };
        }
    }

    // The line is cut to the chart first, since dashing a steep one of any length would be slow.
    private static void AddGuide(Plot plot, Series guide, Scale x, Scale y)
    {
        var x0 = guide.X[0];
        var y0 = guide.Y[0]!.Value;
        var dx = guide.X[1] - guide.X[0];
        var dy = guide.Y[1]!.Value - guide.Y[0]!.Value;
        static (double From, double To) Within(Scale scale, double start, double step) =>
            step == 0
                ? (double.NegativeInfinity, double.PositiveInfinity)
                : (
                    Math.Min((scale.Low - start) / step, (scale.High - start) / step),
                    Math.Max((scale.Low - start) / step, (scale.High - start) / step)
                );

        var across = Within(x, x0, dx);
        var up = Within(y, y0, dy);
        var from = Math.Max(across.From, up.From);
        var to = Math.Min(across.To, up.To);
        if (from < to)
        {
            var line = plot.Add.Line(x0 + (from * dx), y0 + (from * dy), x0 + (to * dx), y0 + (to * dy));
            line.LineColor = Palette.Colour(guide.Colour);
            line.LineWidth = 1.25f;
            line.LinePattern = Palette.Pattern(GuideDash);
        }
    }
}
