using ScottPlot;
using SkiaSharp;

namespace PdSim.Reports.Charts;

/// <summary>
/// Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes and shapes change with them, for print in
/// grey.
/// </summary>
internal static class Palette
{
    private static readonly uint[] Colours =
    [
        0x0072B2,
        0xD55E00,
        0x009E73,
        0xCC79A7,
        0xE69F00,
        0x56B4E9,
        0x222222,
        0xB8A900,
    ];
    private static readonly float[][] Dashes =
    [
        [],
        [9, 4],
        [3, 3],
        [12, 4, 3, 4],
    ];
    private static readonly MarkerShape[] Shapes =
    [
        MarkerShape.FilledCircle,
        MarkerShape.FilledSquare,
        MarkerShape.FilledTriangleUp,
        MarkerShape.FilledDiamond,
        MarkerShape.FilledTriangleDown,
    ];

    public static SKColor Ink { get; } = new(0x1C, 0x23, 0x30);

    public static Color Grey { get; } = new(0x6B, 0x72, 0x80);

    public static Color Colour(int? index) =>
        index is { } place ? Color.FromARGB(0xFF000000 | Colours[place % Colours.Length]) : Grey;

    public static float[] Dash(int? index) =>
        index is { } place ? Dashes[(place + (place / Colours.Length)) % Dashes.Length] : [];

    public static MarkerShape Shape(int? index) => Shapes[(index ?? 0) % Shapes.Length];

    public static LinePattern Pattern(float[] dash) =>
        dash.Length == 0 ? LinePattern.Solid : new LinePattern(dash, 0, "dashes");
}
