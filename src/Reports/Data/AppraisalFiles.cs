using PdSim.Documents;
using PdSim.Reports.Pages;

namespace PdSim.Reports.Data;

/// <summary>An appraisal's CSV files: those of a run, and those of each other analysis under a prefix.</summary>
internal static class AppraisalFiles
{
    public static IEnumerable<TidyTable> Of(AppraiseResult appraisal, ResultVocabulary terms)
    {
        var cases = new SweepResult(appraisal) { Cases = appraisal.Cases };
        IEnumerable<TidyTable> files =
        [
            .. RunFiles.Of(appraisal.BaseCase, terms),
            .. QalysByState(appraisal.QalysByState),
            .. Prefixed("psa-", appraisal.Psa is { } psa ? PsaFiles.Of(psa, terms) : []),
            .. Prefixed("one-way-", appraisal.OneWay is { } oneWay ? CaseFiles.Of(oneWay, terms) : []),
            .. Prefixed("sweep-", cases.Cases.Count > 0 ? CaseFiles.Of(cases, terms) : []),
        ];

        foreach (var file in files.Where(file => file.Rows.Any(row => row.Length > 0)))
        {
            yield return file;
        }
    }

    private static IEnumerable<TidyTable> Prefixed(string prefix, IEnumerable<TidyTable> files) =>
        files.Select(file => file with { Name = prefix + file.Name });

    private static IEnumerable<TidyTable> QalysByState(IReadOnlyDictionary<string, StateQalys>? qalys) =>
        qalys is null
            ? []
            :
            [
                new(
                    "qalys-by-state",
                    ["scenario", "state", "qaly"],
                    from scenario in qalys
                    from state in scenario.Value.States.Append(new("", scenario.Value.Other))
                    select new object?[] { scenario.Key, state.Key, state.Value }
                ),
            ];
}
