using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>
/// The 28 items of CHEERS 2022 (Husereau and others), answered as far as a model and its run can answer them.
/// </summary>
internal static class CheersChecklist
{
    private const string Author = "Left to the author";

    public static IEnumerable<Block> Checklist(StudyResult result, ResultVocabulary terms, AnalysisParts parts)
    {
        var model = result.Model;
        var strata = (result as RunResult ?? (result as AppraiseResult)?.BaseCase)?.Scenarios[result.Reference].Strata
            is [var stratum, ..]
            ? PlainText.List(stratum.Keys.Keys)
            : null;
        var uncertainty =
            result
            is PsaResult
                or OneWayResult
                or SweepResult
                or BreakEvenResult
                or AppraiseResult { Psa: not null }
                or AppraiseResult { OneWay: not null };
        var drawn = model.Parameters.Count(parameter => parameter.Distribution is not null);
        var sourced = model.Parameters.Count(parameter => parameter.Source is not null);
        var stateCount = model.States.Values.Sum(axis => axis.Count);
        var costs = Categories(terms, MeasureKind.Cost);
        var qalys = Categories(terms, MeasureKind.Qaly);
        (string Topic, string? Answer, string? Open)[] items =
        [
            ("Title", model.Title, "say that it is an economic evaluation, and of what"),
            ("Abstract", null, "a structured summary"),
            ("Background and aims", null, "the question, and the decision that it informs"),
            ("Analysis plan", null, "whether one was written, and where it is"),
            (
                "Population",
                ResultPage.Population(terms)
                    + (
                        model.Population.Traits.Count > 0
                            ? $", with the traits {terms.Labels(model.Population.Traits, 16)}"
                            : ""
                    ),
                null
            ),
            ("Setting and place", null, "the context that could change the findings"),
            (
                "Options compared",
                $"{terms.Labels(terms.Scenarios)}; the reference is {terms.ReferenceLabel}",
                "why these"
            ),
            (
                "Perspective",
                model.Categories.Count == 0
                    ? null
                    : $"{terms.Label(result.Perspective)}, which counts {terms.Labels(model.Categories, 16)}",
                "why this one"
            ),
            ("Time horizon", ResultPage.Horizon(model.Time), "why that is long enough"),
            ("Discounting", ResultPage.Discounting(model.Time), "why"),
            (
                "Choice of outcomes",
                PlainText.List([
                    .. terms.HasQalys ? ["QALYs"] : Array.Empty<string>(),
                    "life-years",
                    "events",
                    .. terms.Measures(MeasureKind.Outcome, MeasureKind.ComparisonOutcome).Select(terms.Name),
                ]),
                null
            ),
            (
                "Measuring outcomes",
                model.Structure == "events"
                    ? "Added up in continuous time"
                    : $"Added up over cycles, with time in a cycle counted by the rule \"{model.Time.Counting}\"",
                "how the underlying data were gathered"
            ),
            (
                "Valuing outcomes",
                qalys is null ? null : $"QALYs of {qalys}; the weights are under Inputs",
                "whose preferences, and how they were elicited"
            ),
            (
                "Resources and costs",
                costs is null ? null : $"Costs of {costs}; the amounts are under Inputs",
                "how they were measured and priced"
            ),
            ("Currency and prices", model.Currency, "the price year, and any conversion"),
            (
                "The model",
                $"A {Kind(model)} model with {PlainText.Count(stateCount, "state")} and "
                    + $"{PlainText.Count(model.Moves.Count, "move")}, shown under The model",
                "why this structure, and where readers can get it"
            ),
            (
                "Methods and assumptions",
                $"{parts.Name}; {ResultPage.Solver(result)}",
                "any extrapolation, and how the model was validated"
            ),
            (
                "Subgroups",
                strata is null ? null : $"Results are given by {strata}",
                strata is null ? "how results vary between groups (pdsim run --by)" : null
            ),
            ("Who gains and loses", null, "how effects are spread across people, and any weight given to equity"),
            (
                "Handling of uncertainty",
                uncertainty ? parts.Name : null,
                uncertainty ? null : "this analysis has none (pdsim psa, pdsim one-way)"
            ),
            ("Involving patients and others", null, "how they helped to design the study"),
            (
                "Inputs",
                $"{PlainText.Count(model.Parameters.Count, "parameter")} under Inputs: "
                    + $"{drawn:N0} with a distribution, {sourced:N0} with a source",
                model.Parameters.All(parameter => parameter.Source is not null) ? null : "the missing sources"
            ),
            (
                "Main results",
                result is RunResult or PsaResult or AppraiseResult ? parts.Finding : null,
                result is RunResult or PsaResult or AppraiseResult
                    ? null
                    : "mean costs and outcomes of each option (pdsim run)"
            ),
            (
                "Effect of uncertainty",
                !uncertainty ? null
                : result is AppraiseResult ? "Shown under the sensitivity analyses"
                : parts.Finding,
                "the effect of other discount rates and horizons"
            ),
            ("Effect of involvement", null, "what it changed"),
            ("Findings and limits", null, "what the results mean, their limits, and how far they carry"),
            ("Funding", null, "who paid, and their part in the study"),
            ("Conflicts of interest", null, "each author's declaration"),
        ];

        yield return new ReportTable(
            "The items of CHEERS 2022, the standard for reporting health economic evaluations",
            ["Item", "Topic", "From this analysis", Author],
            [
                .. items.Select(
                    (item, index) =>
                        new Row(
                            Unit.Plain.Cell(index + 1),
                            item.Topic,
                            item.Answer,
                            item.Open is null ? "" : ResultVocabulary.Capital(item.Open)
                        )
                ),
            ]
        )
        {
            Name = "CHEERS",
            KeyColumns = 2,
            Note = "A paraphrase, to help with writing up. A journal will want the official form.",
        };
    }

    private static string? Categories(ResultVocabulary terms, MeasureKind kind) =>
        PlainText.List(
            terms.Model.Categories.Where(category => terms.KindOf(category) == kind).Select(terms.Category),
            16
        )
            is { Length: > 0 } list
            ? list
            : null;

    private static string Kind(ModelSummary model) =>
        model.Structure switch
        {
            "events" => "discrete-event",
            "partition" => "partitioned survival",
            _ => "state-transition",
        };
}
