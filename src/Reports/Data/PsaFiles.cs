using PdSim.Documents;
using PdSim.Reports.Pages;

namespace PdSim.Reports.Data;

internal static class PsaFiles
{
    private static readonly string[] CostEffectivenessColumns =
    [
        "scenario",
        "reference",
        "icer",
        "verdict",
        "threshold",
        "net_benefit",
        "low",
        "high",
        "probability_cost_effective",
    ];

    private static readonly string[] SummaryHeaders =
    [
        "measure",
        "mean",
        "sd",
        "cv",
        "low",
        "high",
        "mc_se",
        "parameter_sd",
        "noise_sd",
    ];

    public static IEnumerable<TidyTable> Of(PsaResult psa, ResultVocabulary terms)
    {
        var draws = psa.Draws;
        var measures = draws.Scenarios[psa.Reference].Keys.ToList();
        yield return new(
            "summary",
            ["scenario", .. SummaryHeaders],
            psa.Scenarios.SelectMany(scenario => Summaries([scenario.Key], scenario.Value.Summary))
        );
        yield return new(
            "by-cycle",
            ["scenario", "cycle", "year", "measure", "mean", "low", "high"],
            psa.Scenarios.SelectMany(scenario => Bands(psa, [scenario.Key], scenario.Value.ByCycle))
        );
        yield return new(
            "draws",
            ["iteration", "scenario", .. measures],
            Enumerable
                .Range(0, psa.Iterations)
                .SelectMany(draw =>
                    draws.Scenarios.Select(scenario =>
                        (object?[])
                            [draw + 1, scenario.Key, .. measures.Select(measure => scenario.Value[measure][draw])]
                    )
                )
        );

        // Plain matrices, a row a draw and nothing but numbers, are what BCEA, voi and dampack take.
        yield return Matrix("draws-parameters", psa, draws.Parameters);
        foreach (var measure in measures.Where(measure => measure is "cost" or "qaly"))
        {
            yield return Matrix(
                $"draws-{measure}s",
                psa,
                draws.Scenarios.ToDictionary(scenario => scenario.Key, scenario => scenario.Value[measure])
            );
        }

        foreach (var file in Parts(psa).Concat(TrialsSection.Files(psa)))
        {
            yield return file;
        }

        if (terms.Contrasts(psa.Comparison, psa.Pairs) is not { Count: > 0 } contrasts)
        {
            yield break;
        }

        yield return new(
            "differences",
            ["scenario", "reference", .. SummaryHeaders],
            contrasts.SelectMany(contrast => Summaries([contrast.Scenario, contrast.Against], contrast.Value.Summary))
        );
        yield return new(
            "differences-by-cycle",
            ["scenario", "reference", "cycle", "year", "measure", "mean", "low", "high"],
            contrasts.SelectMany(contrast => Bands(psa, [contrast.Scenario, contrast.Against], contrast.Value.ByCycle))
        );
        yield return new(
            "cost-effectiveness",
            CostEffectivenessColumns,
            from contrast in contrasts
            from at in contrast.Value.NetBenefit
            select new object?[]
            {
                contrast.Scenario,
                contrast.Against,
                contrast.Value.Icer,
                ResultVocabulary.Code(contrast.Value.Verdict),
                ResultVocabulary.Amount(at.Key),
                at.Value.Mean,
                at.Value.Low,
                at.Value.High,
                contrast.Value.ProbabilityCostEffective[at.Key],
            }
        );
        yield return Decision.FrontierFile(psa.Frontier);

        var curves = psa.Acceptability;
        yield return new(
            "acceptability",
            ["threshold", "scenario", "probability_best", "best", "evpi"],
            curves.Thresholds.SelectMany(
                (threshold, index) =>
                    curves.ProbabilityBest.Select(curve =>
                        new object?[]
                        {
                            threshold,
                            curve.Key,
                            curve.Value[index],
                            curves.Best[index],
                            curves.Evpi[index],
                        }
                    )
            )
        );
        yield return new(
            "evppi",
            ["threshold", "parameter", "evppi", "standard_error", "evpi"],
            psa.Thresholds.SelectMany(at =>
                at.Value.Evppi.Select(parameter =>
                    new object?[]
                    {
                        ResultVocabulary.Amount(at.Key),
                        parameter.Key,
                        parameter.Value,
                        at.Value.EvppiSe.GetValueOrDefault(parameter.Key),
                        at.Value.Evpi,
                    }
                )
            )
        );
    }

    private static IEnumerable<TidyTable> Parts(PsaResult psa) =>
        [
            .. psa.Strata is [var first, ..]
                ? Parts(
                    "strata",
                    [.. first.Keys!.Keys],
                    [.. psa.Strata.Select(stratum => ((object?[])[.. stratum.Keys!.Values], stratum))],
                    psa.Reference
                )
                : [],
            .. psa.Cases is [_, ..]
                ? Parts(
                    "cases",
                    ["case", "name"],
                    [.. psa.Cases.Select((one, index) => (new object?[] { index + 1, one.Case?.Name }, one))],
                    psa.Reference
                )
                : [],
        ];

    private static IEnumerable<TidyTable> Parts(
        string name,
        string[] keys,
        List<(object?[] Keys, PsaBrief Value)> parts,
        string reference
    )
    {
        yield return new(
            name,
            [.. keys, "scenario", .. SummaryHeaders],
            parts.SelectMany(part =>
                part.Value.Scenarios.SelectMany(scenario =>
                    Summaries([.. part.Keys, scenario.Key], scenario.Value.Summary)
                )
            )
        );
        yield return new(
            $"{name}-differences",
            [.. keys, "scenario", "reference", .. SummaryHeaders],
            parts.SelectMany(part =>
                part.Value.Comparison.SelectMany(entry =>
                    Summaries([.. part.Keys, entry.Key, reference], entry.Value.Summary)
                )
            )
        );
        yield return new(
            $"{name}-cost-effectiveness",
            [.. keys, .. CostEffectivenessColumns],
            from part in parts
            from entry in part.Value.Comparison
            from at in entry.Value.NetBenefit
            select (object?[])
                [
                    .. part.Keys,
                    entry.Key,
                    reference,
                    entry.Value.Icer,
                    ResultVocabulary.Code(entry.Value.Verdict),
                    ResultVocabulary.Amount(at.Key),
                    at.Value.Mean,
                    at.Value.Low,
                    at.Value.High,
                    entry.Value.ProbabilityCostEffective[at.Key],
                ]
        );
    }

    private static TidyTable Matrix(
        string name,
        PsaResult psa,
        IReadOnlyDictionary<string, IReadOnlyList<double?>> columns
    ) =>
        new(
            name,
            [.. columns.Keys],
            Enumerable
                .Range(0, psa.Iterations)
                .Select(draw => columns.Values.Select(column => (object?)column[draw]).ToArray())
        );

    private static IEnumerable<object?[]> Summaries(object?[] keys, IReadOnlyDictionary<string, Summary> summaries) =>
        from measure in summaries
        let summary = measure.Value
        select (object?[])
            [
                .. keys,
                measure.Key,
                summary.Mean,
                summary.Sd,
                summary.Cv,
                summary.Low,
                summary.High,
                summary.McSe,
                summary.ParameterSd,
                summary.NoiseSd,
            ];

    private static IEnumerable<object?[]> Bands(
        PsaResult psa,
        object?[] keys,
        IReadOnlyDictionary<string, Band> bands
    ) =>
        psa.Years.SelectMany(
            (year, cycle) =>
                bands.Select(band =>
                    (object?[])
                        [
                            .. keys,
                            cycle + 1,
                            year,
                            band.Key,
                            band.Value.Mean[cycle],
                            band.Value.Low[cycle],
                            band.Value.High[cycle],
                        ]
                )
        );
}
