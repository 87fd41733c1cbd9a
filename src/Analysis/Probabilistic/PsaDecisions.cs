using System.Text.Json;
using PdSim.Analysis.Comparing;
using PdSim.Analysis.Framing;
using PdSim.Modeling.Parts;
using PdSim.Numerics.LinearAlgebra;

namespace PdSim.Analysis.Probabilistic;

/// <summary>What the draws' costs and QALYs say about the choice between scenarios.</summary>
internal sealed class PsaDecisions(AnalysisContext context, DrawTable table)
{
    private const int CurveSteps = 100;
    private const int MostRunningMeans = 200;
    private const double StandardErrorsApart = 1.96;

    private readonly double[][] costs =
    [
        .. context.Scenarios.Select((_, scenario) => table.Of(scenario, context.Measures.Cost)),
    ];
    private readonly double[][] qalys =
    [
        .. context.Scenarios.Select((_, scenario) => table.Of(scenario, context.Measures.Qaly)),
    ];

    private int Draws => costs[0].Length;

    public PsaComparison Compare(PsaAccumulator accumulator, PsaDifference brief)
    {
        var (cost, qaly) = Increments(accumulator);
        var verdicts = new int[Enum.GetValues<Verdict>().Length];
        for (var draw = 0; draw < Draws; draw++)
        {
            verdicts[(int)Frontier.VerdictOf(cost[draw], qaly[draw])]++;
        }

        return new PsaComparison
        {
            Summary = accumulator.Summaries(),
            ByCycle = accumulator.Bands(),
            Icer = brief.Icer,
            Verdict = brief.Verdict!.Value,
            Quadrants = Enum.GetValues<Verdict>()
                .ToDictionary(
                    verdict => JsonNamingPolicy.KebabCaseLower.ConvertName(verdict.ToString()),
                    verdict => (double)verdicts[(int)verdict] / Draws
                ),
            ProbabilityCostEffective = brief.ProbabilityCostEffective,
            WeightedIcer = brief.WeightedIcer,
            WeightedNetBenefit = brief.WeightedNetBenefit,
            WeightedProbabilityCostEffective = brief.WeightedProbabilityCostEffective,
            NetBenefit = accumulator.NetBenefits(),
        };
    }

    /// <param name="comparators">Each scenario but the reference, against the reference.</param>
    public Dictionary<string, ThresholdDecision> AtThresholds(
        IEnumerable<PsaAccumulator> comparators,
        IReadOnlyDictionary<string, IReadOnlyList<string>> groups,
        List<TrialData> trials,
        CancellationToken cancellation
    )
    {
        var varying = table.Varying();
        var regression = new Evppi(comparators.Select(Increments));
        var choices = context.Thresholds.Select(threshold => ThresholdChoice.At(threshold, costs, qalys)).ToList();
        Information[] ValueOf(List<double[]> columns)
        {
            cancellation.ThrowIfCancellationRequested();
            var estimates =
                columns.Count == 0 || choices.TrueForAll(choice => choice.Evpi == 0)
                    ? new (double, double)[choices.Count]
                : SplineBasis.Of(columns, Draws) is { } basis ? regression.Of(basis, context.Thresholds)
                : [.. choices.Select(_ => (double.NaN, double.NaN))];
            return [.. estimates.Zip(choices, (estimate, choice) => Information.Of(estimate, choice.Evpi))];
        }

        Information[] About(IEnumerable<string> names) =>
            ValueOf([.. names.Distinct().Where(varying.ContainsKey).Select(name => varying[name])]);

        var values = context
            .Model.UncertainParameters.Select(parameter => (parameter.Name, Values: About([parameter.Name])))
            .Concat(groups.Select(group => (Name: group.Key, Values: About(group.Value))))
            .ToList();
        var samples = trials.ConvertAll(trial => (Data: trial, Values: ValueOf(trial.Varying())));
        Dictionary<string, IReadOnlyDictionary<string, TrialValue>> Evsi(int at) =>
            samples
                .GroupBy(sample => sample.Data.Design.Trial.Name)
                .ToDictionary(
                    trial => trial.Key,
                    IReadOnlyDictionary<string, TrialValue> (trial) =>
                        trial.ToDictionary(
                            sample => $"{sample.Data.Design.Size}",
                            sample => sample.Data.Valued(sample.Values[at].Value, sample.Values[at].StandardError)
                        )
                );

        return choices
            .Index()
            .ToDictionary(
                at => AnalysisContext.KeyOf(context.Thresholds[at.Index]),
                at => new ThresholdDecision
                {
                    ProbabilityBest = context.Scenarios.Zip(at.Item.ProbabilityBest).ToDictionary(),
                    Best = context.Scenarios[at.Item.Best],
                    TooCloseToCall = TooClose(context.Thresholds[at.Index], at.Item.Best),
                    Evpi = at.Item.Evpi,
                    Evppi = values.ToDictionary(about => about.Name, about => about.Values[at.Index].Value),
                    EvppiSe = values.ToDictionary(about => about.Name, about => about.Values[at.Index].StandardError),
                    Evsi = trials.Count == 0 ? null : Evsi(at.Index),
                }
            );
    }

    /// <summary>
    /// Over round steps from 0 to at least twice the highest threshold, and the thresholds themselves.
    /// </summary>
    public AcceptabilityCurves Curves()
    {
        var least = (context.Thresholds.Max() is var highest and > 0 and < 1e300 ? 2 * highest : 100_000) / CurveSteps;
        var power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        var step =
            power
            * (
                least <= power ? 1
                : least <= 2 * power ? 2
                : least <= 5 * power ? 5
                : 10
            );
        List<double> grid =
        [
            .. context
                .Thresholds.Concat(Enumerable.Range(0, CurveSteps + 1).Select(index => index * step))
                .DistinctBy(AnalysisContext.KeyOf)
                .Order(),
        ];
        var choices = grid.ConvertAll(threshold => ThresholdChoice.At(threshold, costs, qalys));
        return new AcceptabilityCurves
        {
            Thresholds = grid,
            ProbabilityBest = context
                .Scenarios.Index()
                .ToDictionary(
                    scenario => scenario.Item,
                    IReadOnlyList<double> (scenario) =>
                        choices.ConvertAll(choice => choice.ProbabilityBest[scenario.Index])
                ),
            Best = choices.ConvertAll(choice => context.Scenarios[choice.Best]),
            Evpi = choices.ConvertAll(choice => choice.Evpi),
        };
    }

    public Convergence RunningMeans(IEnumerable<PsaAccumulator> comparators)
    {
        var points = Math.Min(Draws, MostRunningMeans);
        List<int> counts = [.. Enumerable.Range(1, points).Select(point => (int)((long)point * Draws / points))];
        IReadOnlyList<double> Running(double[] values)
        {
            var sum = 0.0;
            var taken = 0;
            return counts.ConvertAll(count => (sum += values[taken..(taken = count)].Sum()) / count);
        }

        IReadOnlyDictionary<string, IReadOnlyList<double>> Of((double[] Cost, double[] Qaly) draws, bool withNetBenefit)
        {
            var means = new Dictionary<string, IReadOnlyList<double>>
            {
                [Columns.Cost] = Running(draws.Cost),
                [Columns.Qaly] = Running(draws.Qaly),
            };
            if (withNetBenefit)
            {
                means["net_benefit"] =
                [
                    .. means[Columns.Cost]
                        .Zip(means[Columns.Qaly], (cost, qaly) => (context.Thresholds[0] * qaly) - cost),
                ];
            }

            return means;
        }

        return new Convergence
        {
            Iterations = counts,
            Scenarios = context
                .Scenarios.Index()
                .ToDictionary(
                    scenario => scenario.Item,
                    scenario => Of((costs[scenario.Index], qalys[scenario.Index]), withNetBenefit: false)
                ),
            Comparison = comparators.ToDictionary(
                accumulator => context.Scenarios[accumulator.Scenario],
                accumulator => Of(Increments(accumulator), withNetBenefit: true)
            ),
        };
    }

    private (double[] Cost, double[] Qaly) Increments(PsaAccumulator accumulator) =>
        (
            [.. costs[accumulator.Scenario].Zip(costs[accumulator.Against!.Value], MeasureSet.Minus)],
            [.. qalys[accumulator.Scenario].Zip(qalys[accumulator.Against.Value], MeasureSet.Minus)]
        );

    private double NetBenefit(double threshold, int scenario, int against, int draw) =>
        NetBenefits.Incremental(
            threshold,
            (costs[scenario][draw], qalys[scenario][draw]),
            (costs[against][draw], qalys[against][draw])
        );

    /// <summary>The scenarios that the best one leads by less than Monte Carlo error; null if there are none.</summary>
    private List<string>? TooClose(double threshold, int best)
    {
        bool IsClose(int other)
        {
            double[] leads = [.. Enumerable.Range(0, Draws).Select(draw => NetBenefit(threshold, best, other, draw))];
            var mean = leads.Average();
            var variance = leads.Sum(lead => (lead - mean) * (lead - mean)) / (Draws - 1);
            return mean < StandardErrorsApart * Math.Sqrt(variance / Draws);
        }

        var close = context.Scenarios.Where((_, other) => other != best && IsClose(other)).ToList();
        return context.Measures.IsEconomic && close.Count > 0 ? close : null;
    }

    /// <summary>The value of knowing some parameters, or a trial's data, at one threshold.</summary>
    private readonly record struct Information(double? Value, double? StandardError)
    {
        // Knowing something cannot be worth more than knowing all, though its estimate can be.
        public static Information Of((double Value, double StandardError) estimate, double evpi) =>
            new(
                MeasureSet.Defined(Math.Min(evpi, estimate.Value)),
                evpi == 0 && estimate.Value == 0 ? 0 : MeasureSet.Defined(estimate.StandardError)
            );
    }
}
