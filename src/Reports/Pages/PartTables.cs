using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>A case or a subgroup, under the name that tables give it.</summary>
internal sealed record NamedPart<T>(string Name, T Value);

/// <summary>Sets the cases, or the subgroups, of an analysis side by side.</summary>
internal static class PartTables
{
    public const string Subgroup = "Subgroup";

    private const int MostCharted = 40;
    private const string NoIcerNote = "A subgroup has no ICER where the scenarios put different people in it.";

    public static string CaseName(string? name, int index) =>
        string.IsNullOrWhiteSpace(name) ? $"Case {index + 1}" : name;

    public static List<NamedPart<PsaBrief>> Cases(PsaResult psa) =>
        [.. (psa.Cases ?? []).Select((one, index) => new NamedPart<PsaBrief>(CaseName(one.Case?.Name, index), one))];

    /// <summary>The subgroups over the draws: their parts of the totals, and their figures per person.</summary>
    public static IEnumerable<Block> Subgroups(PsaResult psa, ResultVocabulary terms) =>
        Drawn(Subgroup, Strata(psa, terms), terms).Concat(SubgroupTables.PerPerson(psa, terms));

    public static ReportTable Definitions(IReadOnlyList<StudyCase> cases, ResultVocabulary terms)
    {
        string Changes(StudyCase one)
        {
            string[] changes =
            [
                .. one.Values.Select(value => $"{terms.Parameter(value.Key)} = {Unit.Exact.Format(value.Value)}"),
                .. one.Curves.Select(curve => $"{terms.Label(curve.Key)} = {terms.Label(curve.Value)}"),
            ];
            return one.Name == Cell.Blackout ? Cell.Blackout
                : changes.Length == 0 ? "nothing"
                : string.Join("; ", changes);
        }

        return new(
            "What each case changes",
            ["Case", "Changes"],
            [.. cases.Select((one, index) => new Row(CaseName(one.Name, index), Changes(one)))]
        )
        {
            Name = "Case definitions",
        };
    }

    /// <summary>Each part with every parameter at its value.</summary>
    /// <param name="kind">What a part is: "Case" or "Subgroup".</param>
    public static ReportTable AtValues(string kind, List<NamedPart<PartFigures>> parts, ResultVocabulary terms)
    {
        var isCompared = terms.Scenarios.Count > 1;
        var isChoice = isCompared && terms.IsEconomic;
        var isWeighted = isChoice && parts.Exists(part => part.Value.Severity is not null);
        var measures = MeasuresOf(terms);
        List<string> headers = [.. Keys(kind, terms), .. measures.Select(measure => Header(terms, measure))];
        headers.AddRange(isChoice ? ["ICER", $"Net benefit at {terms.Money.Format(terms.Thresholds[0])}"] : []);
        headers.AddRange(isWeighted ? ["Severity weight", "Weighted ICER"] : []);

        IEnumerable<Cell> Cells(PartFigures part, string scenario)
        {
            if (!isCompared)
            {
                return measures.Select(measure => terms.Cell(measure, part.Total(measure)));
            }

            var comparison = part.Comparison[scenario];
            List<Cell> cells =
            [
                .. measures.Select(measure => terms.Cell(measure, RunPage.Difference(comparison, measure))),
            ];
            if (isChoice)
            {
                cells.Add(Decision.IcerOrVerdict(terms, comparison.Icer, comparison.Verdict));
                cells.Add(terms.DecisionCell(terms.Money, comparison.NetBenefit.Values.FirstOrDefault()));
            }

            if (isWeighted && part.Severity is { } severity)
            {
                cells.Add(severity.Weight is null ? Cell.Redacted : Unit.Exact.Cell(severity.Weight));
                cells.Add(SeveritySection.WeightedIcer(terms, severity, comparison.WeightedIcer, comparison.Verdict));
            }

            return cells;
        }

        return new(
            $"Each {kind.ToLowerInvariant()} with parameters at their values{Against(terms)}",
            headers,
            Rows(parts, terms, Cells)
        )
        {
            Name = kind + "s",
            KeyColumns = Keys(kind, terms).Length,
            Note = Explained(
                kind,
                terms,
                isChoice
                    ? NoteOn(terms, parts.SelectMany(part => part.Value.Comparison.Values).Select(one => one.Verdict))
                    : null
            ),
        };
    }

    /// <summary>Each part over the draws: its intervals, and its chance of being cost-effective.</summary>
    public static IEnumerable<Block> Drawn(string kind, List<NamedPart<PsaBrief>> parts, ResultVocabulary terms)
    {
        if (parts.Count == 0)
        {
            yield break;
        }

        var measures = MeasuresOf(terms);
        var keys = Keys(kind, terms);

        IEnumerable<Cell> Intervals(PsaBrief part, string scenario) =>
            from measure in measures
            let summary = (
                part.Comparison.GetValueOrDefault(scenario)?.Summary ?? part.Scenarios[scenario].Summary
            ).GetValueOrDefault(measure)
            from value in new[] { summary?.Mean, summary?.Low, summary?.High }
            select terms.Cell(measure, value);

        yield return new ReportTable(
            $"Each {kind.ToLowerInvariant()} over the draws{Against(terms)}: means and 95% intervals",
            [.. keys, .. measures.SelectMany(measure => new[] { Header(terms, measure), "2.5%", "97.5%" })],
            Rows(parts, terms, Intervals)
        )
        {
            Name = kind + " intervals",
            KeyColumns = keys.Length,
            Note = Explained(kind, terms, null),
        };

        if (!terms.IsEconomic || terms.Scenarios.Count == 1)
        {
            yield break;
        }

        IEnumerable<Cell> Chances(PsaBrief part, string scenario) =>
            [
                Decision.IcerOrVerdict(terms, part.Comparison[scenario].Icer, part.Comparison[scenario].Verdict),
                .. terms.Thresholds.Select(
                    (_, index) =>
                        terms.DecisionCell(
                            Unit.Percent,
                            part.Comparison[scenario]
                                .ProbabilityCostEffective.Values.Cast<double?>()
                                .ElementAtOrDefault(index)
                        )
                ),
            ];

        yield return new ReportTable(
            $"Each {kind.ToLowerInvariant()} over the draws{Against(terms)}: the probability of being cost-effective",
            [
                .. keys,
                "ICER of the means",
                .. terms.Thresholds.Select(threshold => $"At {terms.Money.Format(threshold)}"),
            ],
            Rows(parts, terms, Chances)
        )
        {
            Name = kind + " probabilities",
            KeyColumns = keys.Length,
            Note = (
                NoteOn(terms, parts.SelectMany(part => part.Value.Comparison.Values).Select(one => one.Verdict))
                + (parts[0].Value.Severity is null ? "" : " QALYs have no severity weight here.")
            ).Trim(),
        };

        if (parts.Count <= MostCharted)
        {
            yield return terms.HidesDecision
                ? AppraisePage.Withheld("The chart of net benefit")
                : Forest(kind, parts, terms);
        }
    }

    private static List<NamedPart<PsaBrief>> Strata(PsaResult psa, ResultVocabulary terms) =>
        [.. (psa.Strata ?? []).Select(stratum => new NamedPart<PsaBrief>(terms.Describe(stratum.Keys!), stratum))];

    /// <summary>A note, after what a subgroup's figures are; null if there is nothing to say.</summary>
    private static string? Explained(string kind, ResultVocabulary terms, string? note) =>
        kind == Subgroup ? $"{SubgroupTables.PartsNote(terms)} {note}".Trim() : note;

    private static BarChart Forest(string kind, List<NamedPart<PsaBrief>> parts, ResultVocabulary terms)
    {
        List<double?> Each(string scenario, Func<Summary, double?> figure) =>
            parts.ConvertAll(part => part.Value.Comparison[scenario].NetBenefit.Values.Select(figure).FirstOrDefault());

        var threshold = terms.Money.Format(terms.Thresholds[0]);
        return new BarChart(
            $"net-benefit-by-{kind}",
            $"Net benefit against {terms.ReferenceLabel} at {threshold} per QALY in each {kind.ToLowerInvariant()}: "
                + $"the mean and 95% of the draws. {Explained(kind, terms, null)}".TrimEnd()
                + terms.ChartedNote,
            new($"Incremental net benefit at {threshold} per QALY", terms.Money),
            parts.ConvertAll(part => part.Name),
            [
                .. terms
                    .Charted.Where(scenario => scenario != terms.Reference)
                    .Select(scenario => new Bars(terms.Label(scenario), Each(scenario, summary => summary.Mean))
                    {
                        Colour = terms.Colour(scenario),
                        Low = Each(scenario, summary => summary.Low),
                        High = Each(scenario, summary => summary.High),
                    }),
            ]
        )
        {
            Style = BarStyle.Interval,
        };
    }

    private static List<string> MeasuresOf(ResultVocabulary terms) =>
        [
            .. terms.KeyMeasures.Where(measure =>
                terms.Scenarios.Count > 1 || terms.KindOf(measure) != MeasureKind.ComparisonOutcome
            ),
        ];

    private static string Header(ResultVocabulary terms, string measure) =>
        terms.Scenarios.Count == 1 || terms.KindOf(measure) == MeasureKind.ComparisonOutcome
            ? terms.Header(measure)
            : $"Extra {terms.Name(measure)}";

    private static string[] Keys(string kind, ResultVocabulary terms) =>
        terms.Scenarios.Count > 2 ? [kind, "Scenario"] : [kind];

    private static string Against(ResultVocabulary terms) =>
        terms.Scenarios.Count switch
        {
            1 => "",
            2 => $", {terms.Label(terms.Scenarios.First(scenario => scenario != terms.Reference))} "
                + $"against {terms.ReferenceLabel}",
            _ => $", against {terms.ReferenceLabel}",
        };

    private static string NoteOn(ResultVocabulary terms, IEnumerable<Verdict?> verdicts) =>
        terms.HidesDecision
            ? ""
            : string.Join(
                ' ',
                verdicts
                    .Distinct()
                    .Select(verdict =>
                        verdict switch
                        {
                            null => NoIcerNote,
                            Verdict.CheaperWorse => Decision.SavingNote,
                            _ => null,
                        }
                    )
                    .OfType<string>()
            );

    private static List<Row> Rows<T>(
        List<NamedPart<T>> parts,
        ResultVocabulary terms,
        Func<T, string, IEnumerable<Cell>> cells
    ) =>
        [
            .. from part in parts
            from scenario in terms.Scenarios
            where scenario != terms.Reference || terms.Scenarios.Count == 1
            select new Row([
                part.Name,
                .. terms.Scenarios.Count > 2 ? [terms.Label(scenario)] : Array.Empty<Cell>(),
                .. cells(part.Value, scenario),
            ]),
        ];
}

/// <summary>What one case or subgroup gives, with every parameter at its value.</summary>
/// <param name="Total">A measure in the reference scenario.</param>
internal sealed record PartFigures(
    Func<string, double?> Total,
    IReadOnlyDictionary<string, Comparison> Comparison,
    SeverityResult? Severity
);
