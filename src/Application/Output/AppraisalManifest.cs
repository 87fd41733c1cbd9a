using PdSim.Application.Authoring;
using PdSim.Application.Studies;

namespace PdSim.Application.Output;

/// <summary>What an appraisal's folder holds beside its reports.</summary>
internal static class AppraisalManifest
{
    public const string Workbook = "model.xlsx";

    public static Manifest Of(FinishedStudy study, Action<string> warn, CancellationToken cancellation)
    {
        // The inputs, the command and the workbook could each hold a secret.
        if (study.Computed.Result is AppraiseResult { Redacted: not null })
        {
            return new Manifest { Fingerprint = study.Fingerprint };
        }

        var manifest = StudyManifest.Of(study, warn);
        var request = study.Request;
        try
        {
            using var workbook = new MemoryStream();
            var export = new RunRequest(request.Model)
            {
                Scenarios = request.Scenarios,
                Reference = request.Reference,
                Perspective = request.Perspective,
                Thresholds = request.Thresholds,
                Set = request.Set,
            };
            new WorkbookExport(export).Write(workbook, cancellation);
            manifest.Attach(Workbook, workbook.ToArray());
            if (request.Years is not null)
            {
                warn($"the totals of {Workbook} cover the whole horizon, whatever --years says");
            }
        }
        catch (InputException refusal)
        {
            warn($"there is no {Workbook}, since {refusal.Problems[0].Message}");
        }

        return manifest;
    }
}
