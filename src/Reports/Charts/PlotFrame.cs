using PdSim.Documents;
using ScottPlot;
using SkiaSharp;

namespace PdSim.Reports.Charts;

/// <summary>What all plots share: axes, grid and legend, each given room by measuring its text.</summary>
internal static class PlotFrame
{
    /// <summary>Narrow enough to be read on a phone, and to stand in pairs on a page.</summary>
    public const int Width = 560;

    public const float DataHeight = 280;

    private const float NarrowestData = 340;
    private const float Top = 14;
    private const float Right = 34;
    private const float CountsHeight = (2 * TextMetrics.LineHeight) + 6;

    /// <param name="across">The title of the x axis, and its scale at a given length.</param>
    /// <param name="up">The title and scale of the y axis.</param>
    /// <param name="height">Of the plotted area.</param>
    /// <param name="keys">The legend.</param>
    /// <param name="addMarks">Adds the data, given the scale of x.</param>
    /// <param name="counts">Rows of numbers to print under the x axis, each below its name.</param>
    public static ChartLayout Around(
        (string Title, Func<float, Scale> Scale) across,
        (string Title, Scale Scale) up,
        float height,
        IEnumerable<LegendKey> keys,
        Action<Plot, Scale> addMarks,
        IReadOnlyList<Series>? counts = null
    )
    {
        var y = up.Scale;
        var yTitle = up.Title.Length == 0 ? [] : TextMetrics.Wrap(up.Title, height + 20);
        var left = Math.Max(40, 8 + (yTitle.Length * TextMetrics.LineHeight) + 6 + y.WidestTick + 8);
        var width = (int)Math.Max(Width, left + Right + NarrowestData);
        var right = width - Math.Max(Right, (across.Scale(width - Right - left).WidestTick / 2) + 6);
        var x = across.Scale(right - left);
        var bottom = Top + height;
        var xTitle = TextMetrics.Wrap(across.Title, width - 24);
        var middle = Math.Min((left + right) / 2, width - 8 - (xTitle.Max(TextMetrics.Width) / 2));
        float Across(double at) => left + (float)((at - x.Low) / (x.High - x.Low) * (right - left));
        var legend = new Legend(
            keys,
            Math.Min(left, 70),
            width - 8,
            bottom + 34 + (xTitle.Length * TextMetrics.LineHeight)
        );
        var total = (int)(legend.Bottom + ((counts?.Count ?? 0) * CountsHeight)) + 6;
        IEnumerable<ChartLabel> CountLabels(Series row, int index)
        {
            var top = legend.Bottom + 12 + (index * CountsHeight);
            return row
                .X.Zip(row.Y, (at, count) =>
                    new ChartLabel(Unit.Exact.Format(count), Across(at), top + TextMetrics.LineHeight)
                )
                .Prepend(new(TextMetrics.Fit(row.Name, width - 16), 8, top, SKTextAlign.Left));
        }

        List<ChartLabel> labels =
        [
            .. x.Ticks.Select(tick => new ChartLabel(tick.Text, Across(tick.At), bottom + 17)),
            .. y.Ticks.Select(tick => new ChartLabel(
                tick.Text,
                left - 8,
                bottom - (float)((tick.At - y.Low) / (y.High - y.Low) * height),
                SKTextAlign.Right
            )),
            .. xTitle.Select(
                (line, index) => new ChartLabel(line, middle, bottom + 39 + (index * TextMetrics.LineHeight))
            ),
            .. yTitle.Select(
                (line, index) =>
                    new ChartLabel(line, 13 + (index * TextMetrics.LineHeight), Top + (height / 2), Upright: true)
            ),
            .. legend.Labels,
            .. (counts ?? []).SelectMany(CountLabels),
        ];

        return new(
            width,
            total,
            canvas =>
            {
                using var plot = new Plot();
                addMarks(plot, x);
                plot.Layout.Fixed(new PixelPadding(left, width - right, total - bottom, Top));
                plot.Axes.SetLimits(x.Low, x.High, y.Low, y.High);
                plot.Axes.Bottom.SetTicks([.. x.Ticks.Select(tick => tick.At)], [.. x.Ticks.Select(_ => "")]);
                plot.Axes.Left.SetTicks([.. y.Ticks.Select(tick => tick.At)], [.. y.Ticks.Select(_ => "")]);
                plot.Axes.Color(Palette.Grey);
                plot.Axes.Top.FrameLineStyle.Width = 0;
                plot.Axes.Right.FrameLineStyle.Width = 0;
                plot.Grid.MajorLineColor = new Color(0xE9, 0xEB, 0xEF);
                plot.Grid.YAxisStyle.IsVisible = yTitle.Length > 0;
                plot.FigureBackground.Color = Colors.Transparent;
                plot.RenderManager.ClearCanvasBeforeEachRender = false;

                // The library unwinds the canvas as it finishes, so it draws into a recording of its own.
                using var recorder = new SKPictureRecorder();
                plot.Render(recorder.BeginRecording(SKRect.Create(width, total)), width, total);
                using var recording = recorder.EndRecording();
                canvas.DrawPicture(recording);
                legend.Draw(canvas);
            },
            labels
        )
        {
            Area = new(new SKRect(left, Top, right, bottom), x, y),
        };
    }
}
