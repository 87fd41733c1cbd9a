using PdSim.Analysis.Checking;
using PdSim.Analysis.Comparing;
using PdSim.Documents;
using PdSim.Engine;
using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Analysis.Framing;

/// <summary>
/// The warnings that every analysis gives: what is valid, but is more often a slip than an intention.
/// </summary>
internal static class AnalysisWarnings
{
    private const int FewPeople = 1000;
    private const int MostScenariosNoticed = 20;

    /// <param name="withIcer">The reference scenario's totals, if the result shows an ICER.</param>
    public static IEnumerable<string> Of(AnalysisContext context, double[]? withIcer) =>
        [
            .. OfModel(context),
            .. Sampling(context),
            .. Notices(context),
            .. OtherYears(context),
            .. OtherDiscounts(context),
            .. ShortHorizon(context, withIcer),
            .. withIcer is null ? [] : HighQalys(context, context.Reference, withIcer),
        ];

    /// <summary>Those that depend only on what happens to people, and on no cost or QALY.</summary>
    public static IEnumerable<string> OfCourse(AnalysisContext context) =>
        [.. Notices(context), .. Sampling(context), .. OtherYears(context)];

    /// <summary>Those that hold however the model is solved.</summary>
    public static IEnumerable<string> OfModel(AnalysisContext context) =>
        [
            .. context.Model.Warnings,
            .. Rescaling(context),
            .. ManyEntrants(context),
            .. PopulationWarnings.Of(context.Model, context.Scenarios),
            .. context.Model.Structure == Structure.Events
                ? EventLint.Of(context.Model, context.Scenarios, context.Bound.Clock.CycleLength)
                : [],
            .. context.Model.Appraisal.Severity is { Qalys.Count: 0 } ? SeverityModifier.Warnings(context) : [],
            .. context.Model.NeedsIndividuals is null ? [] : SampleWarnings.OfOverrides(context),
            .. ModelLint.UnusedParameters(context.Model, [.. context.Options.Set.Keys]),
            .. Overruled(context, context.Options.Set.Keys, "the value that was set"),
            .. LostOverrides.OfSet(context.Model, context.Scenarios),
        ];

    /// <summary>What to do about sampling noise, given the methods that the model has.</summary>
    public static string NoiseAdvice(AnalysisContext context) =>
        context.Model.NeedsIndividuals is null ? "--method exact has none." : "More --people give less.";

    /// <summary>Says where a scenario's own override keeps a value from the request from taking effect.</summary>
    public static IEnumerable<string> Overruled(AnalysisContext context, IEnumerable<string> names, string what)
    {
        foreach (var name in names)
        {
            var scenarios = context
                .Scenarios.Where(scenario => LostOverrides.Overrules(context.Model.Scenarios[scenario], name))
                .ToList();
            if (scenarios.Count > 0)
            {
                yield return $"{name} is overridden by the {(scenarios.Count == 1 ? "scenario" : "scenarios")} "
                    + $"{PlainText.List(scenarios)}, and a scenario's own override wins: {what} has no effect there.";
            }
        }
    }

    /// <summary>
    /// The categories that pay more QALYs than there are years of life. Only <c>check</c>, which solves the model
    /// again, finds those that overpay just a few people.
    /// </summary>
    public static IEnumerable<string> HighQalys(AnalysisContext context, string scenario, double[] totals) =>
        context
            .Model.Categories.Where(
                (category, index) =>
                    category is { IsCost: false, PerEntry.Count: 0, PerMove.Count: 0, Overall: null }
                    && totals[context.Model.Columns.Undiscounted(index)]
                        > totals[context.Measures.Known("life_years").Column] * (1 + 1e-9)
            )
            .Select(category => ModelLint.HighQalys(category, scenario));

    private static IEnumerable<string> Notices(AnalysisContext context) =>
        from scenario in context.Model.Structure == Structure.Partition
            ? context.Scenarios.Take(MostScenariosNoticed)
            : []
        from notice in context.Solver.Bind(new Evaluation(scenario)).Notices()
        group scenario by notice into scenarios
        select context.Scenarios.Count == 1
            ? scenarios.Key
            : $"{scenarios.Key} That is in {PlainText.List(scenarios)}.";

    private static IEnumerable<string> Rescaling(AnalysisContext context)
    {
        var population = context.Model.Population;
        var census = context.Census;
        foreach (var (intake, cycles) in new[] { (population.Baseline, ..1), (population.Entrants, 1..) })
        {
            var written = census.Weights[cycles].Sum();
            var scaled = census.ByCycle[cycles].Sum();
            if (
                intake is { TableNewerThanTotal: { } table, Total: { } total }
                && Math.Abs(scaled - written) > 0.1 * written
            )
            {
                yield return $"{total.Location}: the table \"{table}\" was replaced, "
                    + $"and its {Unit.Number.Format(written)} people are rescaled to the inherited total of "
                    + $"{Unit.Number.Format(scaled)}. "
                    + $"To use the table's own numbers, write population: {{{intake.Name}: {{total: null}}}}.";
            }
        }
    }

    private static IEnumerable<string> ManyEntrants(AnalysisContext context)
    {
        var census = context.Census;
        var length = context.Bound.Clock.CycleLength;
        var inAYear =
            census
                .ByCycle.Skip(1)
                .Chunk((int)Math.Clamp(Math.Round(1 / length), 1, Limits.Cycles))
                .Max(year => year.Sum()) / Math.Max(length, 1);
        if (inAYear > census.Baseline / 2)
        {
            var entrants = context.Model.Population.Entrants!;
            yield return $"{(entrants.Total ?? entrants.People).Location}: {Unit.Number.Format(inAYear)} entrants a "
                + $"year are more than half of the baseline population of {Unit.Number.Format(census.Baseline)}. "
                + "If the baseline was changed, the entrants may need to change too.";
        }
    }

    private static IEnumerable<string> Sampling(AnalysisContext context)
    {
        if (
            !context.IsSampled
            && (
                context.Request.Scale is not null
                || context.Request.People is not null
                || context.Request.Replicates > 1
            )
        )
        {
            yield return "The exact method has no sampling noise, so a scale, "
                + "a number of people and replicates have no effect."
                + (context.Model.Structure == Structure.Partition ? "" : " To use them, give --method individuals.");
        }

        if (context.SimulatedPeople() is { } people && people * context.Replicates < FewPeople)
        {
            yield return $"Only {PlainText.Count(people, "person is", "people are")} simulated, "
                + "so the figures are mostly sampling noise. Give --people 100000"
                + (context.Model.NeedsIndividuals is null ? ", or --method exact." : ".");
        }
    }

    /// <summary>
    /// A cycle is counted whole or not at all, so long cycles, or a horizon that ends in mid-year, may cover another
    /// time than was asked for.
    /// </summary>
    private static IEnumerable<string> OtherYears(AnalysisContext context)
    {
        if (context.Request.Years is not { } years)
        {
            yield break;
        }

        var clock = context.Bound.Clock;
        var (first, last) = context.Measures.Window(clock.Cycles);
        var asked = years.To - years.From + (double.IsInteger(years.To) ? 1 : clock.CycleLength);
        var covered = (last - first + 1) * clock.CycleLength;
        if (
            Math.Max(Math.Abs(covered - asked), clock.Year(first) - years.From)
            > 0.999 * Math.Min(clock.CycleLength, 1)
        )
        {
            yield return $"The model's cycles do not cover the same time as the years {years.From}-{years.To}. "
                + $"Totals are of {PlainText.Count(last - first + 1, "whole cycle")} from {clock.Year(first):0.###}, "
                + $"or {covered:0.###} years in all.";
        }
    }

    /// <summary>A result states only the reference's rates.</summary>
    private static IEnumerable<string> OtherDiscounts(AnalysisContext context)
    {
        var model = context.Model;
        var stated = context.Bound.Settings;
        var readsParameters = model
            .Time.CostDiscount.Parts()
            .Concat(model.Time.QalyDiscount.Parts())
            .OfType<Name>()
            .Any();
        List<string> others =
        [
            .. from scenario in readsParameters ? context.Scenarios : []
            let own = Settings.Of(new ParameterValues(ResolvedScenario.Of(model, scenario, [])))
            where
                Math.Abs(own.CostDiscount - stated.CostDiscount) + Math.Abs(own.QalyDiscount - stated.QalyDiscount)
                > 1e-12
            select $"{scenario} (costs {own.CostDiscount * 100:0.###}%, QALYs {own.QalyDiscount * 100:0.###}%)",
        ];
        if (others.Count > 0)
        {
            yield return $"The result states the discount rates of {context.Reference}, "
                + $"and they differ in {PlainText.List(others)}, so the differences are partly due to discounting. "
                + "To compare scenarios at another rate, use --set or sweep.";
        }
    }

    private static IEnumerable<string> ShortHorizon(AnalysisContext context, double[]? totals)
    {
        var columns = context.Model.Columns;
        var states = context.Model.States;
        if (
            totals?[columns.Alive] is { } alive
            && alive / (alive + states.Dead.Sum(dead => totals[columns.HeadCount(new(0, dead))])) is var share and > 0.5
        )
        {
            var figure = context.Model.Appraisal.Headline.Count > 0 ? "finding" : "ICER";
            var cycles = context.Bound.Clock.Cycles;
            var (end, advice) =
                context.Measures.Window(cycles).Last < cycles
                    ? ("the end of the years asked for", "Leave out --years to count them.")
                    : ("the horizon", "Try a longer horizon.");
            yield return $"{Unit.Percent.Format(share)} of people are still alive at {end}, "
                + $"so the {figure} leaves out costs and QALYs that would come later. {advice}";
        }
    }
}
