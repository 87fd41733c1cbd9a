using PdSim.Analysis.Framing;

namespace PdSim.Analysis.Comparing;

/// <summary>Weighs costs against QALYs: for a pair, and for all scenarios at once.</summary>
internal static class Frontier
{
    public static Verdict VerdictOf(double extraCost, double extraQaly) =>
        (extraCost, extraQaly) switch
        {
            (0, 0) => Verdict.Same,
            (<= 0, >= 0) => Verdict.Dominant,
            (>= 0, <= 0) => Verdict.Dominated,
            (> 0, _) => Verdict.CostlierBetter,
            _ => Verdict.CheaperWorse,
        };

    /// <summary>Null unless there is a trade-off, since a negative ratio cannot say which way it points.</summary>
    public static double? Icer(double extraCost, double extraQaly) =>
        VerdictOf(extraCost, extraQaly) is Verdict.CostlierBetter or Verdict.CheaperWorse
            ? MeasureSet.Defined(extraCost / extraQaly)
            : null;

    /// <summary>Whether a result shows an ICER anywhere: along its frontier, or in one of its comparisons.</summary>
    public static bool ShowsIcer(List<FrontierPoint> frontier, IEnumerable<double?> ofComparisons) =>
        frontier.Select(point => point.Icer).Concat(ofComparisons).Any(icer => icer is not null);

    /// <summary>The fully incremental analysis. Of two scenarios that are the same, the later is dominated.</summary>
    public static List<FrontierPoint> Of(IEnumerable<(string Scenario, double Cost, double Qaly)> scenarios)
    {
        var given = scenarios.ToList();
        var costs = Levelled(given.ConvertAll(scenario => scenario.Cost));
        var qalys = Levelled(given.ConvertAll(scenario => scenario.Qaly));
        var order = Enumerable
            .Range(0, given.Count)
            .OrderBy(index => costs[index])
            .ThenByDescending(index => qalys[index])
            .ToList();
        double Ratio(int from, int to) => (given[to].Cost - given[from].Cost) / (given[to].Qaly - given[from].Qaly);

        var status = new FrontierStatus[given.Count];
        var efficient = new List<int>();
        foreach (var next in order)
        {
            if (efficient is [.., var best] && qalys[next] <= qalys[best])
            {
                status[next] = FrontierStatus.Dominated;
                continue;
            }

            while (
                efficient is [.., var before, var last] && MeasureSet.Minus(Ratio(before, last), Ratio(last, next)) > 0
            )
            {
                status[last] = FrontierStatus.ExtendedlyDominated;
                efficient.RemoveAt(efficient.Count - 1);
            }

            efficient.Add(next);
        }

        var icers = efficient
            .Zip(efficient.Skip(1))
            .ToDictionary(step => step.Second, step => MeasureSet.Defined(Ratio(step.First, step.Second)));
        return order.ConvertAll(index => new FrontierPoint
        {
            Scenario = given[index].Scenario,
            Cost = given[index].Cost,
            Qaly = given[index].Qaly,
            Status = status[index],
            Icer = icers.GetValueOrDefault(index),
        });
    }

    /// <summary>The values, with those that differ only by rounding made equal.</summary>
    private static double[] Levelled(List<double> values)
    {
        var levelled = new double[values.Count];
        var level = double.NaN;
        foreach (var index in Enumerable.Range(0, values.Count).OrderBy(index => values[index]))
        {
            levelled[index] = level = MeasureSet.Minus(values[index], level) == 0 ? level : values[index];
        }

        return levelled;
    }
}
