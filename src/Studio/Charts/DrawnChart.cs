using System.Text.Json;
using PdSim.Application.Folders;
using PdSim.Documents;
using PdSim.Reports.Charts;

namespace PdSim.Studio.Charts;

/// <summary>A chart as a report draws it, with the values to show under the pointer.</summary>
public sealed class DrawnChart
{
    internal DrawnChart(Chart chart, ChartLayout layout)
    {
        Layout = layout;
        Caption = chart.Caption;
        FileName = FileNames.Safe(chart.Name);
        Source = "data:image/svg+xml;base64," + Convert.ToBase64String(Picture.ToSvg(layout, Caption));
        var points = layout.Area is { } area ? HoverPoints.Of(chart, area) : [];
        Points = JsonSerializer.Serialize(points, JsonSerializerOptions.Web);
    }

    internal string Caption { get; }

    /// <summary>With no ending.</summary>
    internal string FileName { get; }

    /// <summary>The SVG, as an address.</summary>
    internal string Source { get; }

    /// <summary>Its <see cref="HoverPoint"/>s, as JSON.</summary>
    internal string Points { get; }

    internal ChartLayout Layout { get; }

    internal static DrawnChart Of(Chart chart) => new(chart, ChartLayout.Of(chart));

    internal byte[] ToPng() => Picture.ToPng(Layout);
}
