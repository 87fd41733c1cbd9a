using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>What one analysis adds to the page that all share.</summary>
internal sealed record AnalysisParts(
    string Name,
    string Finding,
    IEnumerable<ReportTable> Results,
    IEnumerable<Section> Sections,
    IEnumerable<TidyTable> Data
);

/// <summary>Makes the page of any analysis of a model, from its result alone.</summary>
internal static class ResultPage
{
    public static Page Of(StudyResult result)
    {
        var terms = new ResultVocabulary(result);
        var parts = result switch
        {
            RunResult run => RunPage.Of(run, terms),
            PsaResult psa => PsaPage.Of(psa, terms),
            OneWayResult oneWay => OneWayPage.Of(oneWay, terms),
            SweepResult sweep => SweepPage.Of(sweep, terms),
            BreakEvenResult breakEven => BreakEvenPage.Of(breakEven, terms),
            AttributeResult attribute => AttributePage.Of(attribute, terms),
            ValidateResult validate => FitPage.Of(validate),
            CalibrateResult calibrate => FitPage.Of(calibrate),
            _ => throw new ArgumentException($"No page is known for \"{result.Analysis}\".", nameof(result)),
        };

        return new Page
        {
            Title = string.IsNullOrWhiteSpace(result.Model.Title) ? result.Model.Name : result.Model.Title,
            Method = [.. MethodLines(result, terms, parts.Name)],
            Finding = parts.Finding,
            Notes = string.IsNullOrWhiteSpace(result.Model.Notes) ? [] : [result.Model.Notes.Trim()],
            Warnings = result.Warnings,
            Results = parts.Results,
            Sections =
            [
                .. parts.Sections,
                new("The model", ModelSections.Structure(result)),
                new("Inputs", ModelSections.Inputs(result)),
                new("Reporting checklist", CheersChecklist.Checklist(result, terms, parts)),
            ],
            Data = parts.Data.Append(ModelSections.InputsFile(result.Model)),
        };
    }

    public static string Population(ModelSummary model)
    {
        var people = model.Population;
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
                + $"({PlainText.Count(result.Options.SimulatedPeople ?? 0, "person", "people")} simulated a run, "
                + (
                    result.Options.Replicates > 1
                        ? $"mean of {result.Options.Replicates} replicates"
                        : "so figures have sampling noise"
                )
                + $"; seed {result.Seed})";

    private static IEnumerable<string> MethodLines(StudyResult result, ResultVocabulary terms, string analysis)
    {
        yield return $"{analysis}. Method: {Solver(result)}.";
        var covered = terms.Window is { } window ? $"; totals cover only {window}" : "";
        yield return $"{Population(result.Model)}. {Horizon(result.Model.Time)}{covered}.";
        if (terms.HasCosts || terms.HasQalys)
        {
            yield return $"Perspective: {result.Perspective}. {Discounting(result.Model.Time)}.";
        }

        if (result.Options.Set.Count > 0)
        {
            yield return $"Overridden: {PlainText.List(result.Options.Set.Select(set => $"{set.Key} = {set.Value}"))}.";
        }
    }
}
