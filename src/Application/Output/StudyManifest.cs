using System.Diagnostics;
using PdSim.Analysis.Fitting;
using PdSim.Analysis.Sensitivity;
using PdSim.Application.Studies;

namespace PdSim.Application.Output;

/// <summary>
/// Writes a study's request back as the command that repeats it, with copies of the files that it read.
/// </summary>
internal static class StudyManifest
{
    private const string Vary = "--vary";

    public static Manifest Of(FinishedStudy study, Action<string> warn)
    {
        var manifest = new Manifest(study.Request.Analysis) { Fingerprint = study.Fingerprint };
        var model = ModelCopy.Into(manifest, study.Request.Model, warn);
        manifest.Add(model);
        AddOwnOptions(manifest, study.Request, study.Computed.Result, model);
        AddSharedOptions(manifest, study.Request);
        return manifest;
    }

    private static void AddOwnOptions(Manifest manifest, StudyRequest request, StudyResult result, string model)
    {
        switch (request, result)
        {
            case (RunRequest run, _):
                manifest.Options("--compare", run.Compare);
                manifest.Options("--by", run.By);
                break;
            case (PsaRequest psa, _):
                manifest.Option("--iterations", psa.Iterations);
                manifest.Options("--group", psa.Groups.Select(group => $"{group.Key}={string.Join(',', group.Value)}"));
                manifest.Options("--compare", psa.Compare);
                manifest.Options("--by", psa.By);
                AddCases(manifest, psa.Cases);
                break;
            case (AppraiseRequest appraise, _):
                manifest.Option("--iterations", appraise.Iterations);
                manifest.Options("--by", appraise.By);
                AddCases(manifest, appraise.Cases);
                manifest.Option("--percent", appraise.Percent);
                manifest.Add(appraise.Redact ? ["--redact"] : []);
                break;
            case (OneWayRequest oneWay, OneWayResult tornado):
                AddOneWay(manifest, oneWay, tornado);
                break;
            case (SweepRequest sweep, _):
                AddSweep(manifest, sweep);
                break;
            case (BreakEvenRequest breakEven, BreakEvenResult search):
                manifest.Option(Vary, Written(breakEven.Vary, search.Low, search.High));
                break;
            case (AttributeRequest attribute, _):
                manifest.Option("--measure", attribute.Measure);
                break;
            case (ValidateRequest validate, _):
                manifest.Options("--observed", validate.Observed.Select(manifest.Copy));
                break;
            case (CalibrateRequest calibrate, CalibrateResult fit):
                AddCalibration(manifest, calibrate, fit);
                manifest.Attach(CalibratedModel.FileName, CalibratedModel.Write(calibrate, fit, model));
                break;
            default:
                throw new UnreachableException($"No manifest is written for the analysis {request.Analysis}.");
        }
    }

    private static void AddOneWay(Manifest manifest, OneWayRequest request, OneWayResult result)
    {
        foreach (var variation in request.Vary)
        {
            var ends = result.Parameters[variation.Name];
            manifest.Option(Vary, Written(variation, ends.Low.Value!.Value, ends.High.Value!.Value));
        }

        manifest.Options("--measure", request.Measures);
        manifest.Option("--percent", request.Percent);
    }

    private static void AddSweep(Manifest manifest, SweepRequest request)
    {
        manifest.Options(Vary, request.Vary.Select(axis => $"{axis.Name}={string.Join(',', axis.Values)}"));
        if (request.Cases.Count > 0)
        {
            manifest.Option(
                "--cases",
                manifest.Copy(
                    new DataFile("cases.csv", CaseFile.Write(request.Cases, request.CaseNames, request.CaseCurves))
                )
            );
        }
    }

    private static void AddCases(Manifest manifest, IReadOnlyList<StudyCase> cases)
    {
        if (cases.Count > 0)
        {
            var table = CaseFile.Write(
                [.. cases.Select(one => one.Values)],
                cases.All(one => one.Name is null) ? null : [.. cases.Select(one => one.Name ?? "")],
                [.. cases.Select(one => one.Curves)]
            );
            manifest.Option("--cases", manifest.Copy(new DataFile("cases.csv", table)));
        }
    }

    private static void AddCalibration(Manifest manifest, CalibrateRequest request, CalibrateResult result)
    {
        manifest.Options("--observed", request.Observed.Select(manifest.Copy));
        foreach (var variation in request.Vary)
        {
            var declared = result.Model.Parameters.FirstOrDefault(parameter => parameter.Name == variation.Name);
            var isPrior = request.Posterior && declared?.Distribution is not null;
            var low = variation.Low ?? (isPrior ? null : declared!.Low) ?? double.MinValue;
            var high = variation.High ?? (isPrior ? null : declared!.High) ?? double.MaxValue;
            manifest.Option(Vary, Written(variation, low, high));
        }

        if (result.Draws is not { } draws)
        {
            manifest.Option("--starts", request.Starts);
            return;
        }

        manifest.Add("--posterior");
        manifest.Option("--draws", request.Draws);
        var rows = draws
            .Values.First()
            .Select((_, row) => draws.ToDictionary(column => column.Key, column => column.Value[row]));
        manifest.Attach(CalibratedModel.PosteriorFile, CaseFile.Write([.. rows], null));
    }

    private static void AddSharedOptions(Manifest manifest, StudyRequest request)
    {
        manifest.Option("--method", request.Method?.ToString().ToLowerInvariant());
        manifest.Option("--scale", request.Scale);
        manifest.Option("--people", request.People);
        manifest.Option("--seed", request.Seed);
        manifest.Option("--replicates", request.Replicates == 1 ? null : request.Replicates);
        manifest.Options("--scenario", request.Scenarios);
        manifest.Option("--reference", request.Reference);
        manifest.Option("--years", request.Years is { } range ? $"{range.From}-{range.To}" : null);
        manifest.Options("--set", request.Set.Select(pair => $"{pair.Key}={pair.Value}"));
        manifest.Option("--perspective", request.Perspective);
        manifest.Options("--threshold", request.Thresholds);
    }

    private static string Written(Variation variation, double low, double high) =>
        variation is { Low: null, High: null } ? variation.Name : $"{variation.Name}={low:R},{high:R}";
}
