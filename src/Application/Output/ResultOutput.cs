using PdSim.Analysis.Checking;
using PdSim.Application.Authoring;
using PdSim.Application.Studies;
using PdSim.Documents;
using PdSim.Reports;
using PdSim.Reports.Pages;
using PdSim.Statistics;
using PdSim.Statistics.Pages;

namespace PdSim.Application.Output;

/// <summary>A result as a page, as JSON and as a folder. Each form is made only when it is asked for.</summary>
/// <param name="manifest">Makes the folder's manifest, given where to send any warning about it.</param>
internal sealed class ResultOutput(
    IReadOnlyList<string> warnings,
    Func<Page> page,
    Func<byte[]> json,
    Func<Action<string>, CancellationToken, Manifest> manifest
)
{
    public IReadOnlyList<string> Warnings => warnings;

    public Page Page => field ??= page();

    /// <summary>The bytes of result.json.</summary>
    public byte[] Json => field ??= json();

    public static ResultOutput Of(CheckResult result) =>
        new(
            result.Warnings,
            () => CheckPage.Of(result),
            () => PdSimJson.Write(result),
            (_, _) => new Manifest("check")
        );

    public static ResultOutput Of(StatisticsResult result, Func<Manifest> manifest)
    {
        // This refuses a figure that is not finite, so it comes before anything is shown.
        var json = StatisticsJson.Write(result);
        return new(result.Warnings, () => StatisticsPage.Of(result), () => json, (_, _) => manifest());
    }

    public static ResultOutput Of(FinishedStudy study) =>
        new(
            study.Computed.Result.Warnings,
            () => ResultPage.Of(study.Computed.Result),
            () => study.Computed.Json,
            (warn, cancellation) =>
                study.Request is AppraiseRequest
                    ? AppraisalManifest.Of(study, warn, cancellation)
                    : StudyManifest.Of(study, warn)
        );

    /// <summary>Writes the result, its report, tables and charts, and the manifest that repeats it.</summary>
    public void WriteFolder(string directory, Action<string> warn, CancellationToken cancellation) =>
        OutputFolder.Write(directory, Page, Json, manifest(warn, cancellation).Files(), warn, cancellation);
}
