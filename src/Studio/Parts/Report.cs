using PdSim.Documents;
using PdSim.Reports.Folder;
using PdSim.Studio.Charts;

namespace PdSim.Studio.Parts;

/// <summary>
/// A result's page, for <see cref="ReportView"/>. Making one takes time, so do it off a page's thread.
/// </summary>
public sealed class Report
{
    internal Report(Page page)
    {
        Page = page;
        Sections = PageFiles.SectionsOf(page);
    }

    internal Page Page { get; }

    internal IReadOnlyList<Section> Sections { get; }

    internal Dictionary<Chart, DrawnChart> Draw(int section) =>
        new(
            Sections[section].Blocks.OfType<Chart>().Select(chart => KeyValuePair.Create(chart, DrawnChart.Of(chart))),
            ReferenceEqualityComparer.Instance
        );
}
