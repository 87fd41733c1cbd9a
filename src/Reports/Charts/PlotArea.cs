using SkiaSharp;

namespace PdSim.Reports.Charts;

/// <summary>The part of a chart that holds its data, with the scales that run across and up it.</summary>
internal sealed record PlotArea(SKRect Box, Scale X, Scale Y)
{
    /// <summary>The point of the picture for these places on the scales.</summary>
    public SKPoint At(double x, double y) =>
        new(
            Box.Left + (float)((x - X.Low) / (X.High - X.Low) * Box.Width),
            Box.Bottom - (float)((y - Y.Low) / (Y.High - Y.Low) * Box.Height)
        );
}
