using PdSim.Analysis.Comparing;
using PdSim.Analysis.Framing;

namespace PdSim.Analysis.Probabilistic;

/// <summary>Accumulates the draws' totals for the whole population, one stratum or one case.</summary>
internal sealed class BriefAccumulator
{
    private readonly AnalysisContext context;
    private readonly int iterations;
    private readonly SeverityResult? severity;
    private readonly PsaAccumulator[] scenarios;
    private readonly Dictionary<string, (PsaAccumulator Differences, DrawSummary Weighted)> comparisons = [];
    private readonly double[][] costs;
    private readonly double[][] qalys;
    private readonly List<double> weights = [];
    private int count;

    /// <param name="severity">With every parameter at its value. Its weight is used in every draw.</param>
    public BriefAccumulator(AnalysisContext context, int iterations, SeverityResult? severity)
    {
        this.context = context;
        this.iterations = iterations;
        this.severity = severity;
        var places = context.Scenarios.Index().ToDictionary(scenario => scenario.Item, scenario => scenario.Index);
        scenarios = [.. places.Values.Select(place => new PsaAccumulator(context, iterations, place, null))];
        void Follow(string key, string scenario, string against) =>
            comparisons[key] = (
                new PsaAccumulator(context, iterations, places[scenario], places[against]),
                new DrawSummary(context.Thresholds.Count, iterations)
            );
        foreach (var scenario in context.Scenarios.Where(scenario => scenario != context.Reference))
        {
            Follow(scenario, scenario, context.Reference);
        }

        ScenarioChoice
            .Pairs(context.Request, context.Model)
            .ForEach(pair => Follow(pair.Key, pair.Scenario, pair.Against));
        costs = Array.ConvertAll(scenarios, _ => new double[iterations]);
        qalys = Array.ConvertAll(scenarios, _ => new double[iterations]);
    }

    private double Weight => severity?.Weight ?? 1;

    /// <param name="totals">By scenario.</param>
    /// <param name="drawn">The shortfall in this draw.</param>
    public void Add(double[][] totals, SeverityResult? drawn = null)
    {
        foreach (var (index, accumulator) in scenarios.Index())
        {
            accumulator.AddTotals(totals, []);
            (costs[index][count], qalys[index][count]) = context.Measures.CostAndQaly(totals[index]);
        }

        foreach (var (differences, weighted) in comparisons.Values)
        {
            differences.AddTotals(totals, []);
            weighted.Add([
                .. context.Thresholds.Select(threshold => NetBenefit(differences, threshold * Weight, count)),
            ]);
        }

        weights.Add(drawn?.Weight ?? 1);
        count++;
    }

    /// <param name="isComparable">Whether two scenarios, by their places, have the same people.</param>
    public PsaBrief ToResult(Func<int, int, bool> isComparable) =>
        new()
        {
            Scenarios = context
                .Scenarios.Zip(scenarios)
                .ToDictionary(
                    scenario => scenario.First,
                    scenario => new PsaScenario
                    {
                        Summary = WithoutNoise(scenario.Second.Summaries()),
                        ByCycle = new Dictionary<string, Band>(),
                    }
                ),
            Comparison = comparisons.ToDictionary(
                pair => pair.Key,
                pair =>
                    isComparable(pair.Value.Differences.Scenario, pair.Value.Differences.Against!.Value)
                        ? Compare(pair.Value.Differences, pair.Value.Weighted)
                        : new PsaDifference { Summary = WithoutNoise(pair.Value.Differences.Summaries()) }
            ),
            ProbabilityBest = context
                .Thresholds.Where(_ => scenarios.All(scenario => isComparable(0, scenario.Scenario)))
                .ToDictionary(AnalysisContext.KeyOf, IReadOnlyDictionary<string, double> (threshold) =>
                    context.Scenarios.Zip(ThresholdChoice.At(threshold, costs, qalys).ProbabilityBest).ToDictionary()
                ),
            Severity = severity is null
                ? null
                : severity with
                {
                    WeightShares = SeverityModifier.Weights.ToDictionary(AnalysisContext.KeyOf, weight =>
                        (double)weights.Count(weight.Equals) / iterations
                    ),
                },
        };

    // Only the means of replicates are added here, so their noise is not known.
    private static Dictionary<string, Summary> WithoutNoise(Dictionary<string, Summary> summaries) =>
        summaries.ToDictionary(entry => entry.Key, entry => entry.Value with { ParameterSd = null, NoiseSd = null });

    private PsaDifference Compare(PsaAccumulator differences, DrawSummary weighted)
    {
        Dictionary<string, double> SharesAboveZero(double weight) =>
            context.Thresholds.ToDictionary(AnalysisContext.KeyOf, threshold =>
                Enumerable
                    .Range(0, count)
                    .Average(draw => NetBenefit(differences, threshold * weight, draw) > 0 ? 1 : 0)
            );

        var cost = differences.Mean(context.Measures.Cost);
        var qaly = differences.Mean(context.Measures.Qaly);
        var plain = new PsaDifference
        {
            Summary = WithoutNoise(differences.Summaries()),
            Icer = Frontier.Icer(cost, qaly),
            Verdict = Frontier.VerdictOf(cost, qaly),
            ProbabilityCostEffective = SharesAboveZero(1),
            NetBenefit = WithoutNoise(differences.NetBenefits()),
        };
        return severity is null
            ? plain
            : plain with
            {
                WeightedIcer = Frontier.Icer(cost, qaly * Weight),
                WeightedNetBenefit = context
                    .Thresholds.Index()
                    .ToDictionary(at => AnalysisContext.KeyOf(at.Item), at => weighted.Summarise(at.Index)),
                WeightedProbabilityCostEffective = SharesAboveZero(Weight),
            };
    }

    private double NetBenefit(PsaAccumulator pair, double threshold, int draw) =>
        NetBenefits.Incremental(
            threshold,
            (costs[pair.Scenario][draw], qalys[pair.Scenario][draw]),
            (costs[pair.Against!.Value][draw], qalys[pair.Against.Value][draw])
        );
}
