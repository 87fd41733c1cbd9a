using PdSim.Documents;
using PdSim.Reports.Data;

namespace PdSim.Reports.Pages;

/// <summary>An appraisal, in the order of a submission.</summary>
internal static class AppraisePage
{
    private const string BaseCase = "Base case";

    /// <summary>A life table by year would otherwise fill a hundred pages.</summary>
    private const int MostDataRows = 250;

    public static AnalysisParts Of(AppraiseResult appraisal, ResultVocabulary terms)
    {
        var run = appraisal.BaseCase;
        List<Section> analyses =
        [
            new("Costs and QALYs in detail", Breakdowns.Of(appraisal, terms)),
            new("Severity", SeveritySection.Of(run, terms).Concat(SeveritySection.Of(appraisal.PsaBrief, terms))),
            new("Probabilistic sensitivity analysis", Draws(appraisal, terms)),
            new("One-way sensitivity analysis", DiscountNote.OfCases(Tornadoes(appraisal.OneWay, terms), terms)),
            new("Named scenarios", DiscountNote.OfCases(Cases(appraisal, terms), terms)),
            new("Subgroups", Subgroups(appraisal, terms)),
            new("Budget impact", Budget(run, terms)),
        ];

        return new(
            appraisal.Psa is { } psa ? $"Appraisal, with {PlainText.Count(psa.Iterations, "draw")}" : "Appraisal",
            RunFinding.Of(run, terms) + Certainty(appraisal.Psa, terms),
            Results(run, terms),
            [
                .. analyses,
                new("Every outcome of the base case", RunPage.Totals(run, terms).Concat(NoiseSection.Of(run, terms))),
                new(
                    "Survival and time in each state",
                    CurveSections.Of(run, terms).Concat(Trends.Of(run, terms).Take(1))
                ),
                new("Checks of the model", [Checks(appraisal)]),
            ],
            AppraisalFiles.Of(appraisal, terms)
        )
        {
            Brief = Results(run, terms).Take(1).Concat(NoiseSection.StandardErrors(run, terms)),
            Extra = NoiseSection
                .StandardErrors(run, terms)
                .Concat(analyses.SelectMany(section => section.Blocks).OfType<ReportTable>()),
        };
    }

    /// <summary>All of the model that its structure and parameters do not show.</summary>
    public static IEnumerable<Section> Audit(AppraiseResult appraisal)
    {
        static ReportTable Of(AuditTable table) =>
            new(
                table.Title,
                table.Headers,
                [.. table.Rows.Select(row => new Row([.. row.Select(Cell (text) => text)]))]
            )
            {
                Name = table.Title,
                MostRowsShown = table.IsData ? MostDataRows : int.MaxValue,
            };

        yield return new("Amounts, formulas and settings", appraisal.Audit.Where(table => !table.IsData).Select(Of));
        yield return new("Data", appraisal.Audit.Where(table => table.IsData).Select(Of));
    }

    /// <summary>What stands in the place of a chart that depends on a secret.</summary>
    public static Paragraph Withheld(string what) => new($"{Cell.Blackout} {what} is redacted.");

    private static string Certainty(PsaResult? psa, ResultVocabulary terms)
    {
        if (psa is null || !PsaPage.IsDecision(psa, terms))
        {
            return "";
        }

        var (threshold, decision) = psa.Thresholds.First();
        var weight = psa.Severity?.Weight > 1 ? " and no weight" : "";
        return $" At {terms.Threshold(threshold)} per QALY{weight}, {terms.Label(decision.Best)} is the best choice in "
            + $"{Unit.Percent.Format(decision.ProbabilityBest[decision.Best])} of {psa.Iterations:N0} draws.";
    }

    private static IEnumerable<ReportTable> Results(RunResult run, ResultVocabulary terms)
    {
        yield return StandardTable.Of(run, terms);

        if (terms.IsEconomic && terms.Contrasts(run.Comparison) is { Count: > 0 } contrasts)
        {
            yield return RunPage.Benefits(
                terms,
                contrasts,
                "Net health benefit",
                "Incremental net health benefit in QALYs, by the value of a QALY",
                Unit.Number,
                comparison => comparison.NetHealthBenefit
            );
            yield return RunPage.Benefits(
                terms,
                contrasts,
                "Net benefit",
                "Incremental net monetary benefit, by the value of a QALY",
                terms.Money,
                comparison => comparison.NetBenefit
            );
        }
    }

    private static IEnumerable<Block> Draws(AppraiseResult appraisal, ResultVocabulary terms)
    {
        if (appraisal.Psa is not { } psa)
        {
            return [new Paragraph("No parameter has a distribution, so nothing was drawn.")];
        }

        Block[] tables = [StandardTable.Of(psa, terms), .. PsaPage.Totals(psa, terms, terms.KeyMeasures)];
        return terms.HidesDecision
            ?
            [
                .. tables,
                .. PartTables.Drawn("Analysis", [new(BaseCase, appraisal.PsaBrief!)], terms).OfType<ReportTable>(),
                Withheld("Every chart of the draws, and the value of information,"),
            ]
            :
            [
                new Paragraph(PsaPage.Finding(psa, terms)),
                .. tables,
                .. PsaPage.Choice(psa, terms).Where(table => table.Name != "Frontier"),
                .. PsaCharts.Decisions(psa, terms),
                .. TrialsSection.Tables(psa, terms),
                .. TrialsSection.Charts(psa, terms),
                .. PsaCharts.Convergence(psa, terms),
            ];
    }

    private static IEnumerable<Block> Tornadoes(OneWayResult? oneWay, ResultVocabulary terms) =>
        oneWay switch
        {
            null =>
            [
                new Paragraph(
                    $"No parameter {(terms.Redacted is null ? "" : "that can be shown ")}has a range to try."
                ),
            ],
            { Tornadoes.Count: 0 } => [Withheld("The tornado diagram")],
            _ when terms.Redacted is not null =>
            [
                .. OneWayPage.Charts(oneWay, terms),
                .. OneWayPage.Swings(oneWay, terms),
            ],
            _ =>
            [
                new Paragraph(OneWayPage.Finding(oneWay, terms)),
                .. OneWayPage.Charts(oneWay, terms),
                .. OneWayPage.Swings(oneWay, terms),
            ],
        };

    private static IEnumerable<Block> Cases(AppraiseResult appraisal, ResultVocabulary terms)
    {
        if (appraisal.Cases.Count == 0)
        {
            return [];
        }

        var run = appraisal.BaseCase;
        List<string> names = [.. appraisal.Cases.Select((one, index) => PartTables.CaseName(one.Name, index))];

        NamedPart<PartFigures> Part(
            string name,
            ScenarioResult reference,
            IReadOnlyDictionary<string, Comparison> comparison,
            SeverityResult? severity
        ) => new(name, new(measure => RunPage.Value(reference, measure), comparison, severity));

        return
        [
            PartTables.Definitions([.. appraisal.Cases.Select(Written)], terms),
            PartTables.AtValues(
                "Case",
                [
                    Part(BaseCase, run.Scenarios[run.Reference], run.Comparison, run.Severity),
                    .. names.Zip(appraisal.Cases, (name, one) =>
                        Part(name, one.Scenarios[run.Reference], one.Comparison, one.Severity)
                    ),
                ],
                terms
            ),
            .. appraisal.Psa?.Cases is { } drawn
                ? PartTables.Drawn(
                    "Case",
                    [
                        new(BaseCase, appraisal.PsaBrief!),
                        .. names.Zip(drawn, (name, one) => new NamedPart<PsaBrief>(name, one)),
                    ],
                    terms
                )
                : [],
        ];
    }

    private static StudyCase Written(CaseResult one) =>
        new()
        {
            Name = one.Name,
            Values = one.Values!,
            Curves = one.Curves ?? new Dictionary<string, string>(),
        };

    private static IEnumerable<Block> Subgroups(AppraiseResult appraisal, ResultVocabulary terms)
    {
        var run = appraisal.BaseCase;
        if (run.Scenarios[run.Reference].Strata is not { } strata)
        {
            return [];
        }

        NamedPart<PartFigures> Part(Stratum stratum, int index) =>
            new(
                terms.Describe(stratum.Keys),
                new(
                    measure => stratum.Totals.GetValueOrDefault(measure) ?? stratum.Final.GetValueOrDefault(measure),
                    run.Comparison.ToDictionary(entry => entry.Key, entry => entry.Value.Strata![index]),
                    null
                )
            );

        return
        [
            PartTables.AtValues(PartTables.Subgroup, [.. strata.Select(Part)], terms),
            .. SubgroupTables.PerPerson(run, terms),
            .. appraisal.Psa is { } psa ? PartTables.Subgroups(psa, terms) : [],
        ];
    }

    private static IEnumerable<Block> Budget(RunResult run, ResultVocabulary terms) =>
        run.Budget is not null ? UptakeSection.Of(run, terms)
        : terms.Hides("cost") && run.Comparison.Count > 0 ? [Withheld("The budget impact")]
        : BudgetImpact.Of(run, terms);

    private static ReportTable Checks(AppraiseResult appraisal) =>
        new(
            "The black-box tests of TECH-VER",
            ["Check", "Result", "Detail"],
            [
                .. appraisal.Checks.Select(check => new Row(
                    check.Name,
                    check.Passed switch
                    {
                        true => "passed",
                        false => "FAILED",
                        null => Cell.Blackout,
                    },
                    check.Detail
                )),
            ]
        )
        {
            Name = "Checks",
        };
}
