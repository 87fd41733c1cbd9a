using PdSim.Documents;
using ScottPlot;
using SkiaSharp;

namespace PdSim.Reports.Charts;

internal sealed record LegendKey(string Name, Mark Mark, int? Colour);

/// <summary>The keys of a chart, in rows below it, where they can hide no data.</summary>
internal sealed class Legend
{
    private const float Swatch = 28;
    private const float RowHeight = 22;

    private readonly List<(LegendKey Key, float X, float Y)> placed = [];

    public Legend(IEnumerable<LegendKey> keys, float left, float right, float top)
    {
        var x = left;
        var y = top + (RowHeight / 2);
        foreach (var key in keys.Where(key => key.Name.Length > 0).DistinctBy(key => key.Name))
        {
            var name = TextMetrics.Fit(key.Name, right - left - Swatch - 6);
            var width = Swatch + 6 + TextMetrics.Width(name);
            if (x > left && x + width > right)
            {
                x = left;
                y += RowHeight;
            }

            placed.Add((key with { Name = name }, x, y));
            x += width + 16;
        }

        Bottom = placed.Count == 0 ? top : y + (RowHeight / 2);
    }

    public float Bottom { get; }

    public IEnumerable<ChartLabel> Labels =>
        placed.Select(entry => new ChartLabel(entry.Key.Name, entry.X + Swatch + 6, entry.Y, SKTextAlign.Left));

    public void Draw(SKCanvas canvas)
    {
        using var markerPaint = Paint.NewDisposablePaint();
        foreach (var (key, x, y) in placed)
        {
            var colour = Palette.Colour(key.Colour);
            using var paint = new SKPaint
            {
                Color = colour.ToSKColor(),
                IsAntialias = true,
                StrokeWidth = key.Mark == Mark.Guide ? 1.25f : 2.25f,
            };
            switch (key.Mark)
            {
                case Mark.Stack:
                    canvas.DrawRect(x + 12, y - 7, 16, 14, paint);
                    break;
                case Mark.Points or Mark.Cloud or Mark.Rings:
                    var shape =
                        key.Mark == Mark.Rings ? MarkerShape.OpenCircle
                        : key.Mark == Mark.Cloud ? MarkerShape.FilledCircle
                        : Palette.Shape(key.Colour);
                    Drawing.DrawMarker(canvas, markerPaint, new Pixel(x + 20, y), new MarkerStyle(shape, 10, colour));
                    break;
                default:
                    var dash = key.Mark switch
                    {
                        Mark.Guide => XyLayout.GuideDash,
                        Mark.Line => Palette.Dash(key.Colour),
                        _ => [],
                    };
                    using (var effect = dash.Length == 0 ? null : SKPathEffect.CreateDash(dash, 0))
                    using (var line = new SKPath())
                    {
                        paint.PathEffect = effect;
                        paint.IsStroke = true;
                        line.AddPoly([new(x, y), new(x + Swatch, y)], close: false);
                        canvas.DrawPath(line, paint);
                    }

                    break;
            }
        }
    }
}
