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
        List<Chart> charts = [.. In<Chart>("Cost-effectiveness").Take(1).Concat(In<Chart>("Over time")).Take(4)];
        Charts = charts.ConvertAll(DrawnChart.Of);
        StatesNote = NoteOnStates(preview.Result.Model, [.. charts.Select(chart => chart.Name)]);
    }

    public Preview Preview { get; }

    public IReadOnlyList<ReportTable> MainTables { get; }

    public IReadOnlyList<ReportTable> OtherTables { get; }

    public IReadOnlyList<DrawnChart> Charts { get; }

    /// <summary>Says which states are charted, unless all are.</summary>
    public string? StatesNote { get; }

    private static string? NoteOnStates(ModelSummary model, HashSet<string> charts)
    {
        var states = model.States.Values.SelectMany(axis => axis).ToList();
        var traced = charts.Contains("states") ? model.States.Values.First() : [];
        var shown = states.FindAll(state => traced.Contains(state) || charts.Contains(state + "-by-year"));
        var labels = shown.Select(state => model.Labels?.GetValueOrDefault(state) ?? state);
        return shown.Count == states.Count
            ? null
            : $"Of the {states.Count} states, these charts show "
                + $"{(shown.Count == 0 ? "none by itself" : "only " + PlainText.List(labels, int.MaxValue))}. "
                + "For every state by cycle, run the model under Analyse, and see by-cycle.csv in its folder.";
    }
}
