using PdSim.Application.Exploring;
using PdSim.Documents;
using PdSim.Reports.Folder;
using PdSim.Studio.Charts;

namespace PdSim.Studio.Exploring;

/// <summary>The parts of a run's page that follow each change: its tables, the plane and the first trends.</summary>
internal sealed class DrawnPreview
{
    public DrawnPreview(Preview preview)
    {
        Preview = preview;
        var page = preview.Page;
        IEnumerable<T> In<T>(string heading)
            where T : Block =>
            page
                .Sections.Where(section => section.Heading == heading)
                .SelectMany(section => section.Blocks)
                .OfType<T>()
                .Where(PageFiles.HasContent);

        MainTables =
        [
            .. (page.Brief ?? page.Results)
                .Take(1)
                .Concat(In<ReportTable>("Sampling noise"))
                .Where(PageFiles.HasContent),
        ];
        OtherTables =
        [
            .. page
                .Results.Where(PageFiles.HasContent)
                .ExceptBy(MainTables.Select(table => table.Name), table => table.Name),
        ];
        Charts =
        [
            .. In<Chart>("Cost-effectiveness").Take(1).Concat(In<Chart>("Over time")).Take(4).Select(DrawnChart.Of),
        ];
    }

    public Preview Preview { get; }

    public IReadOnlyList<ReportTable> MainTables { get; }

    public IReadOnlyList<ReportTable> OtherTables { get; }

    public IReadOnlyList<DrawnChart> Charts { get; }
}
