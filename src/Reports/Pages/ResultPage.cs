using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>What one analysis adds to the page that all share.</summary>
internal sealed record AnalysisParts(
    string Name,
    string Finding,
    IEnumerable<ReportTable> Results,
    IEnumerable<Section> Sections,
    IEnumerable<TidyTable> Data
)
{
    /// <summary>The tables that fit one screen; null if those are the results.</summary>
    public IEnumerable<ReportTable>? Brief { get; init; }

    /// <summary>Tables of the sections that the terminal shows after the results.</summary>
    public IEnumerable<ReportTable> Extra { get; init; } = [];
}

/// <summary>Makes the page of any analysis of a model, from its result alone.</summary>
internal static class ResultPage
{
    public static Page Of(StudyResult result)
    {
        var terms = new ResultVocabulary(result);
        var parts = PartsOf(result, terms);
        var appraisal = result as AppraiseResult;
        Section checklist = new("Reporting checklist", CheersChecklist.Checklist(result, terms, parts));
        Section[] model =
        [
            new("The model", ModelSections.Structure(result, terms)),
            new("Inputs", ModelSections.Inputs(result, terms)),
        ];

        var proviso = result is SweepResult or OneWayResult or BreakEvenResult ? DiscountNote.UnlessChanged : "";
        Block Finished(Block block) => DiscountNote.Add(ColumnFormats.Apply(block), terms, proviso);

        return new Page
        {
            Title = string.IsNullOrWhiteSpace(result.Model.Title) ? result.Model.Name : result.Model.Title,
            Method = [.. MethodLines(result, terms, parts.Name)],
            Finding = parts.Finding,
            Notes = string.IsNullOrWhiteSpace(result.Model.Notes) ? [] : [result.Model.Notes.Trim()],
            Warnings = result.Warnings,
            Results = parts.Results.Select(Finished).Cast<ReportTable>(),
            Brief = (parts.Brief ?? parts.Results).Select(ColumnFormats.Apply),
            Full = EveryMainTable(result).Select(ColumnFormats.Apply),
            ResultsHeading = appraisal is null ? "Results" : "Base case",
            HasWord = appraisal is not null,
            Sections =
            [
                .. parts.Sections.Select(section => section with { Blocks = section.Blocks.Select(Finished) }),
                .. appraisal is null
                    ? [.. model, checklist]
                    : (Section[])[checklist, .. model, .. AppraisePage.Audit(appraisal)],
            ],
            Data = parts.Data.Append(ModelSections.InputsFile(result.Model)),
        };
    }

    public static string Population(ResultVocabulary terms)
    {
        if (terms.Redacted?.Population == true)
        {
            return $"{Cell.Blackout} people";
        }

        var people = terms.Model.Population;
        var entrants = people.Entrants > 0 ? $" at baseline and {PlainText.Count(people.Entrants, "entrant")}" : "";
        var ages =
            people.OldestAge == 0 ? ""
            : people.YoungestAge == people.OldestAge ? $", aged {Unit.Plain.Format(people.OldestAge)}"
            : $", aged {Unit.Plain.Format(people.YoungestAge)} to {Unit.Plain.Format(people.OldestAge)} on entry";
        return people is { Baseline: 1, Entrants: 0 }
            ? $"A cohort{ages}; results are per person"
            : PlainText.Count(people.Baseline, "person", "people") + entrants + ages;
    }

    public static string Horizon(TimeSummary time)
    {
        if (time.Counting == "continuous")
        {
            return $"{ResultVocabulary.Duration(time.Cycles * time.CycleLength)} in continuous time"
                + (time.Start == 0 ? "" : $" from {Unit.Plain.Format(time.Start)}");
        }

        var length =
            Math.Abs((time.CycleLength * 12) - 1) < 1e-6 ? "monthly cycle"
            : Math.Abs((time.CycleLength * 52.18) - 1) < 0.004 ? "weekly cycle"
            : time.CycleLength == 1 ? "yearly cycle"
            : null;
        var cycles = length is null
            ? $"{PlainText.Count(time.Cycles, "cycle")} of {ResultVocabulary.Duration(time.CycleLength)}"
            : PlainText.Count(time.Cycles, length);
        return cycles + (time.Start == 0 ? "" : $" from a baseline in {Unit.Plain.Format(time.Start)}");
    }

    public static string Discounting(TimeSummary time) =>
        (time.CostDiscount, time.QalyDiscount) switch
        {
            (0, 0) => "Nothing is discounted",
            var (costs, qalys) when costs == qalys => $"Costs and QALYs are discounted at {costs * 100:0.###}% a year",
            var (costs, qalys) =>
                $"Costs are discounted at {costs * 100:0.###}% a year, and QALYs at {qalys * 100:0.###}%",
        };

    public static string Solver(StudyResult result) =>
        result.Method == Method.Exact
            ? "exact (expected values, with no sampling noise)"
            : "individuals "
                + $"({Simulated(result.Options)} simulated a run, "
                + (
                    result.Options.Replicates > 1
                        ? $"mean of {result.Options.Replicates} replicates"
                        : "so figures have sampling noise"
                )
                + $"; seed {result.Seed})";

    private static string Simulated(ResultOptions options) =>
        options.SimulatedPeople is { } people ? PlainText.Count(people, "person", "people") : Cell.Blackout;

    private static AnalysisParts PartsOf(StudyResult result, ResultVocabulary terms) =>
        result switch
        {
            RunResult run => RunPage.Of(run, terms),
            AppraiseResult appraisal => AppraisePage.Of(appraisal, terms),
            PsaResult psa => PsaPage.Of(psa, terms),
            OneWayResult oneWay => OneWayPage.Of(oneWay, terms),
            SweepResult sweep => SweepPage.Of(sweep, terms),
            BreakEvenResult breakEven => BreakEvenPage.Of(breakEven, terms),
            AttributeResult attribute => AttributePage.Of(attribute, terms),
            ValidateResult validate => FitPage.Of(validate, terms),
            CalibrateResult { Posterior: not null } sampled => PosteriorPage.Of(sampled, terms),
            CalibrateResult calibrate => FitPage.Of(calibrate, terms),
            _ => throw new ArgumentException($"No page is known for \"{result.Analysis}\".", nameof(result)),
        };

    // Whoever asks for everything gets the ICERs too, whatever the headline.
    private static IEnumerable<ReportTable> EveryMainTable(StudyResult result)
    {
        var whole = result is AppraiseResult ? result : result with { Model = result.Model with { Headline = null } };
        var parts = PartsOf(whole, new ResultVocabulary(whole));
        foreach (var table in parts.Results.Concat(parts.Extra))
        {
            yield return table;
        }
    }

    private static IEnumerable<string> MethodLines(StudyResult result, ResultVocabulary terms, string analysis)
    {
        yield return $"{analysis}. Method: {Solver(result)}.";
        var covered = terms.Window is { } window ? $"; totals cover only {window}" : "";
        yield return $"{Population(terms)}. {Horizon(result.Model.Time)}{covered}.";
        if (terms.HasCosts || terms.HasQalys)
        {
            // A sweep has no base case for the rates to belong to.
            var proviso = result is SweepResult ? DiscountNote.UnlessChanged : "";
            yield return $"Perspective: {terms.Label(result.Perspective)}. {Discounting(result.Model.Time)}{proviso}.";
        }

        var secrets = terms
            .Model.Parameters.Where(parameter => parameter.Confidential)
            .Select(parameter => parameter.Name)
            .Concat(terms.Model.Tables.Where(table => table.Confidential).Select(table => table.Name))
            .ToList();
        if (secrets.Count > 0)
        {
            var them = secrets.Count == 1 ? "it" : "them";
            yield return terms.Redacted is null
                ? $"Confidential: {terms.Labels(secrets)}. The figures here may reveal {them}."
                : $"Redacted: {terms.Labels(secrets)}, and every figure and chart that depends on {them}.";
        }

        if (result.Options.Set.Count > 0)
        {
            yield return $"Overridden: {PlainText.List(result.Options.Set.Select(set => $"{set.Key} = {set.Value}"))}.";
        }
    }
}
