using System.Text;
using System.Xml.Linq;
using PdSim.Documents;
using SkiaSharp;

namespace PdSim.Reports.Charts;

/// <summary>
/// A chart laid out: its marks, and apart from them its text, which an SVG keeps as text in any script.
/// </summary>
internal sealed record ChartLayout(int Width, int Height, Action<SKCanvas> DrawMarks, IReadOnlyList<ChartLabel> Labels)
{
    /// <summary>Where its data are plotted; null for a diagram.</summary>
    public PlotArea? Area { get; init; }

    public static ChartLayout Of(Chart chart) =>
        chart switch
        {
            XyChart xy => XyLayout.Of(xy),
            BarChart bars => BarLayout.Of(bars),
            MapChart map => MapLayout.Of(map),
            StateDiagram diagram => DiagramLayout.Of(diagram),
            _ => throw new ArgumentOutOfRangeException(nameof(chart)),
        };
}

/// <param name="Undrawable">The characters that the PNG shows as boxes.</param>
internal sealed record Picture(int Width, int Height, byte[] Svg, byte[] Png, IReadOnlyList<string> Undrawable)
{
    // About 300 dots an inch at a journal's column and a half.
    private const int PngScale = 3;

    public static Picture Of(Chart chart)
    {
        var layout = ChartLayout.Of(chart);
        return new(
            layout.Width,
            layout.Height,
            ToSvg(layout, chart.Caption),
            ToPng(layout),
            [.. layout.Labels.SelectMany(label => TextMetrics.Undrawable(label.Text))]
        );
    }

    public static byte[] ToPng(ChartLayout layout)
    {
        using var surface = SKSurface.Create(
            new SKImageInfo(layout.Width * PngScale, layout.Height * PngScale, SKColorType.Rgba8888, SKAlphaType.Opaque)
        );
        surface.Canvas.Clear(SKColors.White);
        surface.Canvas.Scale(PngScale);
        layout.DrawMarks(surface.Canvas);
        foreach (var label in layout.Labels)
        {
            TextMetrics.Draw(surface.Canvas, label);
        }

        using var pixels = surface.PeekPixels();
        using var png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, 3))!;
        return png.ToArray();
    }

    public static byte[] ToSvg(ChartLayout layout, string caption)
    {
        using var stream = new MemoryStream();
        using (var canvas = SKSvgCanvas.Create(SKRect.Create(layout.Width, layout.Height), stream))
        {
            layout.DrawMarks(canvas);
        }

        stream.Position = 0;
        var svg = XDocument.Load(stream).Root!;
        var space = svg.Name.Namespace;
        svg.SetAttributeValue("viewBox", $"0 0 {layout.Width} {layout.Height}");
        svg.Descendants(space + "text").Remove();
        RenumberClips(svg);
        svg.AddFirst(
            new XElement(space + "title", PlainText.Of(caption)),
            new XElement(
                space + "rect",
                new XAttribute("width", "100%"),
                new XAttribute("height", "100%"),
                new XAttribute("fill", "white")
            )
        );
        svg.Add(
            new XElement(
                space + "g",
                new XAttribute("font-family", "Arial, 'Liberation Sans', Helvetica, sans-serif"),
                new XAttribute("font-size", TextMetrics.Size),
                new XAttribute("fill", "#" + Palette.Ink.ToString()[3..]),
                layout.Labels.Select(label => new XElement(
                    space + "text",
                    new XAttribute("x", $"{label.X:0.#}"),
                    new XAttribute("y", $"{label.Y + TextMetrics.Drop:0.#}"),
                    new XAttribute(
                        "text-anchor",
                        label.Align switch
                        {
                            SKTextAlign.Left => "start",
                            SKTextAlign.Right => "end",
                            _ => "middle",
                        }
                    ),
                    FixedWidth(label.Text),
                    label.Upright ? new XAttribute("transform", $"rotate(-90 {label.X:0.#} {label.Y:0.#})") : null,
                    label.Text
                ))
            )
        );
        return Encoding.UTF8.GetBytes(svg.ToString(SaveOptions.DisableFormatting));
    }

    // Where a reader has no font with Arial's widths, labels would otherwise collide or run off the edge.
    private static XAttribute[] FixedWidth(string text) =>
        text.All(letter => letter < '\u0250')
            ? [new("textLength", $"{TextMetrics.Width(text):0.#}"), new("lengthAdjust", "spacingAndGlyphs")]
            : [];

    // Skia numbers clips across the whole process, which would make the same chart differ from run to run.
    private static void RenumberClips(XElement svg)
    {
        var names = new Dictionary<string, string>();
        foreach (var element in svg.Descendants())
        {
            if (element.Attribute("id") is { } id)
            {
                var name = $"clip-{names.Count}";
                names[$"url(#{id.Value})"] = name;
                id.Value = name;
            }

            if (element.Attribute("clip-path") is { } use)
            {
                use.Value = $"url(#{names[use.Value]})";
            }
        }
    }
}
