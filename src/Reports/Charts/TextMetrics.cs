using PdSim.Documents;
using SkiaSharp;

namespace PdSim.Reports.Charts;

/// <summary>A line of a chart's text, centred on Y. An upright one runs up the page, centred on its point.</summary>
internal sealed record ChartLabel(
    string Text,
    float X,
    float Y,
    SKTextAlign Align = SKTextAlign.Center,
    bool Upright = false
)
{
    public SKRect Box
    {
        get
        {
            var width = TextMetrics.Width(Text);
            var left = Align switch
            {
                SKTextAlign.Left => X,
                SKTextAlign.Right => X - width,
                _ => X - (width / 2),
            };
            return Upright
                ? SKRect.Create(X - (TextMetrics.Size / 2), Y - (width / 2), TextMetrics.Size, width)
                : SKRect.Create(left, Y - (TextMetrics.Size / 2), width, TextMetrics.Size);
        }
    }
}

/// <summary>Measures and draws text in a font that ships with the program, since a machine may have none.</summary>
/// <remarks>The font has Arial's widths, so an SVG keeps its layout wherever it is opened.</remarks>
internal static class TextMetrics
{
    public const float Size = 14;
    public const float LineHeight = 18;

    /// <summary>From the middle of a line down to its baseline.</summary>
    public const float Drop = 5;

    private static readonly SKTypeface Face = SKTypeface.FromData(
        SKData.Create(typeof(TextMetrics).Assembly.GetManifestResourceStream("chart-font.ttf"))
    );

    public static float Width(string text)
    {
        using var font = Font(Face);

        // A letter that the font lacks is drawn in another, at up to a full square.
        return font.MeasureText(text) + (font.GetGlyphs(text).Count(glyph => glyph == 0) * Size * 0.3f);
    }

    /// <summary>The text, with its middle left out if it is too wide: names often differ only at one end.</summary>
    public static string Fit(string text, float width)
    {
        var letters = PlainText.Of(text).EnumerateRunes().ToList();
        var fitted = string.Concat(letters);
        for (var kept = Math.Min(letters.Count - 1, 120); kept > 1 && Width(fitted) > width; kept--)
        {
            fitted = $"{string.Concat(letters[..((kept + 1) / 2)])}…{string.Concat(letters[^(kept / 2)..])}";
        }

        return fitted;
    }

    /// <summary>The text on one line, or else on two.</summary>
    public static string[] Wrap(string text, float width)
    {
        var words = PlainText.Of(text).Split(' ');
        var first = Enumerable
            .Range(1, Math.Min(words.Length, 40))
            .LastOrDefault(count => Width(string.Join(' ', words[..count])) <= width);
        return first == 0 || first == words.Length
            ? [Fit(text, width)]
            : [string.Join(' ', words[..first]), Fit(string.Join(' ', words[first..]), width)];
    }

    public static void Draw(SKCanvas canvas, ChartLabel label)
    {
        using var font = FontFor(label.Text);
        using var paint = new SKPaint { Color = Palette.Ink, IsAntialias = true };
        canvas.Save();
        canvas.RotateDegrees(label.Upright ? -90 : 0, label.X, label.Y);
        canvas.DrawText(label.Text, label.X, label.Y + Drop, label.Align, font, paint);
        canvas.Restore();
    }

    /// <summary>The characters that <see cref="Draw"/> would show as boxes.</summary>
    public static List<string> Undrawable(string text)
    {
        using var font = FontFor(text);
        return
        [
            .. text.EnumerateRunes().Where(rune => !font.ContainsGlyph(rune.Value)).Select(rune => rune.ToString()),
        ];
    }

    /// <summary>The program's own font, or else one of this machine's that has the first character it lacks.</summary>
    private static SKFont FontFor(string text)
    {
        using var own = Font(Face);
        var missing = text.EnumerateRunes().FirstOrDefault(rune => !own.ContainsGlyph(rune.Value)).Value;
        return Font(missing == 0 ? Face : SKFontManager.Default.MatchCharacter(missing) ?? Face);
    }

    private static SKFont Font(SKTypeface face) =>
        new(face, Size)
        {
            Subpixel = true,
            LinearMetrics = true,
            Hinting = SKFontHinting.None,
        };
}
