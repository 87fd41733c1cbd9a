using PdSim.Documents;
using PdSim.Reports;
using PdSim.Reports.Pages;
using PdSim.Statistics;
using PdSim.Statistics.Pages;

namespace PdSim.Application.Output;

/// <summary>The result in a folder that was written earlier.</summary>
internal static class SavedResult
{
    /// <summary>Draws the folder's report, charts and tables again, and gives the page that they show.</summary>
    /// <param name="withWord">Whether to add a Word document. One that is there is always drawn again.</param>
    public static Page Redraw(
        string directory,
        Action<string> warn,
        CancellationToken cancellation,
        bool withWord = false
    ) =>
        OutputFolder.Redraw(
            directory,
            json => withWord ? PageOf(json) with { HasWord = true } : PageOf(json),
            warn,
            cancellation
        );

    public static Page PageOf(byte[] resultJson) =>
        StatisticsJson.Read(resultJson) is { } estimates
            ? StatisticsPage.Of(estimates)
            : ResultPage.Of(PdSimJson.ReadResult(resultJson));
}
