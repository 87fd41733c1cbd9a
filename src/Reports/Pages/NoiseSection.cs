using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>Shows whether enough people were simulated to settle the decision.</summary>
internal static class NoiseSection
{
    private const double StandardErrorsIn95 = 1.96;

    /// <summary>A sentence to follow the finding; empty unless noise could change the choice.</summary>
    /// <param name="hasLeader">False in a tie.</param>
    public static string Caution(RunResult run, ResultVocabulary terms, string threshold, bool hasLeader)
    {
        const string Advice = "simulate more people with --people.";
        return run.TooCloseToCall switch
        {
            null => "",
            var close when hasLeader && close.TryGetValue(threshold, out var rivals) =>
                $" Its lead over {terms.Labels(rivals, 4)} is within sampling noise, which could change the "
                    + $"decision: {Advice}",
            var close => $" At {PlainText.List(close.Keys.Select(terms.Threshold), 4)}, sampling noise could change "
                + $"the decision: {Advice}",
        };
    }

    /// <summary>The errors of the main totals and their increments, for a run that has any.</summary>
    public static IEnumerable<ReportTable> StandardErrors(RunResult run, ResultVocabulary terms)
    {
        if (run.Scenarios[run.Reference].StandardErrors is not { } known)
        {
            yield break;
        }

        var measures = terms.KeyMeasures.Union(terms.MainMeasures().Take(2)).Where(known.ContainsKey).ToList();
        var compared = run.Comparison.Count > 0 ? measures : [];
        IEnumerable<Cell> Cells(List<string> of, IReadOnlyDictionary<string, double?>? errors) =>
            of.Select(measure => errors is null ? "" : terms.Cell(measure, errors.GetValueOrDefault(measure)));

        if (measures.Count > 0)
        {
            yield return new ReportTable(
                "Standard errors from sampling noise",
                [
                    "Scenario",
                    .. measures.Select(terms.Header),
                    .. compared.Select(measure => $"Difference in {terms.Name(measure)}"),
                ],
                [
                    .. run.Scenarios.Select(entry => new Row([
                        terms.Label(entry.Key),
                        .. Cells(measures, entry.Value.StandardErrors),
                        .. Cells(compared, run.Comparison.GetValueOrDefault(entry.Key)?.StandardErrors),
                    ])),
                ]
            )
            {
                Name = "Standard errors",
            };
        }
    }

    public static IEnumerable<Block> Of(RunResult run, ResultVocabulary terms)
    {
        var noisy = terms.IsEconomic
            ? run.Comparison.Where(entry => entry.Value.Noise is not null && terms.Charted.Contains(entry.Key)).ToList()
            : [];
        if (noisy.Count == 0)
        {
            yield break;
        }

        var thresholds = noisy[0].Value.Noise!.StandardErrors.Keys.ToList();
        yield return new XyChart(
            "net-benefit-by-people",
            $"Incremental net benefit against {terms.ReferenceLabel} at {terms.Threshold(thresholds[0])} per QALY, "
                + "as people are added. The band is its 95% interval from sampling noise; the decision is settled "
                + "once that is clear of zero.",
            new("People simulated", Unit.Number) { Includes = [0] },
            new("Incremental net benefit", terms.Money) { Includes = [0] },
            [
                .. noisy.Select(entry =>
                    Running(terms.Label(entry.Key), entry.Value.Noise!, thresholds[0]) with
                    {
                        Colour = terms.Colour(entry.Key),
                    }
                ),
            ]
        );
        yield return new ReportTable(
            "Incremental net monetary benefit, and its standard error from sampling",
            ["Scenario", "Value of a QALY", "Net benefit", "Standard error"],
            [
                .. from entry in noisy
                from threshold in thresholds
                select new Row(
                    terms.Label(entry.Key),
                    terms.Threshold(threshold),
                    terms.Money.Cell(entry.Value.NetBenefit[threshold]),
                    terms.Money.Cell(entry.Value.Noise!.StandardErrors[threshold])
                ),
            ]
        )
        {
            Name = "Sampling noise",
            KeyColumns = 2,
        };
    }

    private static Series Running(string scenario, NetBenefitNoise noise, string threshold)
    {
        List<double?> Limit(int side) =>
            [
                .. noise.Running.Zip(noise.People, (value, people) =>
                    (double?)value
                    + (
                        side
                        * StandardErrorsIn95
                        * noise.StandardErrors[threshold]
                        * Math.Sqrt(noise.People[^1] / people)
                    )
                ),
            ];
        return new(scenario, noise.People, Limit(0)) { Low = Limit(-1), High = Limit(1) };
    }
}
