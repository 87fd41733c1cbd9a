using PdSim.Analysis.Framing;
using PdSim.Documents;
using PdSim.Engine;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Analysis.Comparing;

/// <summary>The budget impact of a cohort model, in which new people begin treatment every year.</summary>
internal sealed class BudgetUptake
{
    private readonly AnalysisContext context;
    private readonly UptakePlan plan;
    private readonly double[] starters;
    private readonly Dictionary<string, double[]> uptake;

    private BudgetUptake(AnalysisContext context, UptakePlan plan)
    {
        this.context = context;
        this.plan = plan;
        starters = Numbers(plan.Starters, double.MaxValue, "a year's starters must be a number that is not negative");
        uptake = plan.Uptake.ToDictionary(
            scenario => scenario.Key,
            scenario => Numbers(scenario.Value, 1, "an uptake must lie between 0 and 1 (25% is 0.25)")
        );
        for (var year = 0; year < starters.Length; year++)
        {
            if (uptake.Values.Sum(shares => shares[year]) is > 1 + 1e-9 and var sum)
            {
                throw plan.Location.Error($"the uptakes of year {year + 1} add up to {sum:G6}, which is more than 1");
            }
        }
    }

    private IEnumerable<string> Scenarios =>
        context.Reference == context.Model.Reference ? uptake.Keys.Where(context.Scenarios.Contains) : [];

    /// <summary>Null if the model has no budget.</summary>
    public static BudgetUptake? Of(AnalysisContext context) =>
        context.Model.Appraisal.Budget is { } plan ? new(context, plan) : null;

    /// <summary>Null if none of the scenarios that are taken up was run.</summary>
    public Dictionary<string, BudgetResult>? Impact(Func<string, Outcome> outcomeOf)
    {
        var usual = CostByYear(outcomeOf(context.Reference));
        BudgetResult Of(string scenario)
        {
            var extra = CostByYear(outcomeOf(scenario)).Zip(usual, MeasureSet.Minus).ToList();
            double InYear(int year) =>
                Enumerable
                    .Range(0, year + 1)
                    .Sum(began => starters[began] * uptake[scenario][began] * extra[year - began]);
            return new BudgetResult
            {
                Starters = [.. starters.Select(MeasureSet.Defined)],
                Uptake = [.. uptake[scenario].Select(MeasureSet.Defined)],
                ByYear = [.. Enumerable.Range(0, starters.Length).Select(InYear).Select(MeasureSet.Defined)],
            };
        }

        return Scenarios.Any() ? Scenarios.ToDictionary(scenario => scenario, Of) : null;
    }

    public IEnumerable<string> Warnings()
    {
        var horizon = context.Bound.Clock.Cycles * context.Bound.Clock.CycleLength;
        if (context.Reference != context.Model.Reference)
        {
            yield return $"There is no budget impact of uptake, since that is in place of {context.Model.Reference}, "
                + "which is not the reference here.";
        }
        else if (starters.Length > horizon + 0.02)
        {
            yield return $"The budget has {PlainText.Count(starters.Length, "year")}, but the model follows people "
                + $"for {horizon:0.##}, so it counts no cost for them after that.";
        }

        foreach (
            var category in context.Model.Perspectives[context.Perspective].Select(context.Model.Categories.ElementAt)
        )
        {
            if (category is { IsCost: true, Overall: { } overall } && Scenarios.Any(one => MayDiffer(overall, one)))
            {
                yield return $"{overall.Location}: the budget impact shares the overall amount of {category.Measure} "
                    + "among the model's people, and charges that share for each starter of every year. If it is "
                    + "paid once, whatever their number, choose a perspective without it and add it to the budget "
                    + "yourself. If it is paid for each person, write per_entry or per_cycle.";
            }
        }
    }

    /// <summary>Whether an amount reads anything that a scenario, or the reference, overrides.</summary>
    private bool MayDiffer(Expression amount, string scenario) =>
        new[] { scenario, context.Reference }.Any(name =>
            ResolvedScenario
                .Of(context.Model, name, [])
                .Needs(Definition.LeavesOf([amount]))
                .Any(need => context.Model.Scenarios[name].Overrides.Any(own => own.Name == need.Name))
        );

    /// <summary>One person's undiscounted cost in each of their years. A cycle is shared by time.</summary>
    private double[] CostByYear(Outcome outcome)
    {
        var measures = context.Measures;
        var column = measures.Undiscounted.First(measure => measure.Name == Columns.Cost).Column;
        var length = context.Bound.Clock.CycleLength;
        var people = measures.PeopleAtBaseline(outcome);
        var costs = new double[starters.Length];
        for (var cycle = 0; cycle < outcome.Cycles && cycle * length < costs.Length; cycle++)
        {
            var (start, end) = (cycle * length, (cycle + 1) * length);
            var cost = measures.InCycle(outcome, cycle + 1)[column] / people;
            for (var year = (int)start; year < Math.Min(end, costs.Length); year++)
            {
                costs[year] += cost * (Math.Min(end, year + 1) - Math.Max(start, year)) / length;
            }
        }

        return costs;
    }

    private double[] Numbers(IEnumerable<Expression> years, double most, string rule) =>
        [
            .. years.Select(year =>
                context.Bound.Parameters.Evaluate(year) is var value && value >= 0 && value <= most
                    ? value
                    : throw year.Location.Error($"{rule}, and it is {value:G10}")
            ),
        ];
}
