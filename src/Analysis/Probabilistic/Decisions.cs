using System.Text.Json;

namespace PdSim.Analysis;

/// <summary>What the draws' costs and QALYs say about the choice between scenarios.</summary>
internal sealed class Decisions(Setup setup, DrawTable table)
{
    private const int CurveSteps = 100;
    private const int MostRunningMeans = 200;

    private readonly double[][] costs = [.. setup.Scenarios.Select((_, scenario) => table.Of(scenario, setup.Measures.Cost))];
    private readonly double[][] qalys = [.. setup.Scenarios.Select((_, scenario) => table.Of(scenario, setup.Measures.Qaly))];

    private int Draws => costs[0].Length;

    public PsaComparison Compare(Track track)
    {
        var (cost, qaly) = Increments(track);
        var (verdicts, worthIt) = (new int[Enum.GetValues<Verdict>().Length], new int[setup.Thresholds.Count]);
        for (var draw = 0; draw < Draws; draw++)
        {
            verdicts[(int)Frontier.VerdictOf(cost[draw], qaly[draw])]++;
            for (var index = 0; index < worthIt.Length; index++)
            {
                worthIt[index] += setup.Thresholds[index] * qaly[draw] > cost[draw] ? 1 : 0;
            }
        }

        var (meanCost, meanQaly) = (track.Mean(setup.Measures.Cost), track.Mean(setup.Measures.Qaly));
        return new PsaComparison
        {
            Summary = track.Summaries(),
            ByCycle = track.Bands(),
            Icer = Frontier.Icer(meanCost, meanQaly),
            Verdict = Frontier.VerdictOf(meanCost, meanQaly),
            Quadrants = Enum.GetValues<Verdict>().ToDictionary(verdict => JsonNamingPolicy.KebabCaseLower.ConvertName(verdict.ToString()), verdict => (double)verdicts[(int)verdict] / Draws),
            ProbabilityCostEffective = setup.Thresholds.Index().ToDictionary(at => Setup.KeyOf(at.Item), at => (double)worthIt[at.Index] / Draws),
            NetBenefit = track.NetBenefits(),
        };
    }

    /// <param name="rivals">Each scenario but the reference, against the reference.</param>
    public Dictionary<string, ThresholdDecision> AtThresholds(IEnumerable<Track> rivals, IReadOnlyDictionary<string, IReadOnlyList<string>> groups, CancellationToken cancellation)
    {
        var (varying, regression) = (table.Varying(), new PartialValue(rivals.Select(Increments)));
        var choices = setup.Thresholds.Select(threshold => Choice.At(threshold, costs, qalys)).ToList();
        (double Value, double StandardError)[]? ValueOf(IEnumerable<string> names)
        {
            cancellation.ThrowIfCancellationRequested();
            List<double[]> columns = [.. names.Distinct().Where(varying.ContainsKey).Select(name => varying[name])];
            return columns.Count == 0 || choices.TrueForAll(choice => choice.Evpi == 0) ? new (double, double)[choices.Count]
                : SplineBasis.Of(columns, Draws) is { } basis ? regression.Of(basis, setup.Thresholds) : null;
        }

        var values = setup.Model.UncertainParameters.Select(parameter => (parameter.Name, Values: ValueOf([parameter.Name])))
            .Concat(groups.Select(group => (Name: group.Key, Values: ValueOf(group.Value)))).ToList();
        return choices.Index().ToDictionary(at => Setup.KeyOf(setup.Thresholds[at.Index]), at => new ThresholdDecision
        {
            ProbabilityBest = setup.Scenarios.Zip(at.Item.ProbabilityBest).ToDictionary(),
            Best = setup.Scenarios[at.Item.Best],
            Evpi = at.Item.Evpi,

            // Knowing some parameters cannot be worth more than knowing all, though its estimate can be.
            Evppi = values.ToDictionary(about => about.Name, about => MeasureSet.Defined(Math.Min(at.Item.Evpi, about.Values?[at.Index].Value ?? double.NaN))),
            EvppiSe = values.ToDictionary(about => about.Name, about => MeasureSet.Defined(about.Values?[at.Index].StandardError ?? double.NaN)),
        });
    }

    /// <summary>Over round steps from 0 to at least twice the highest threshold, and the thresholds themselves.</summary>
    public AcceptabilityCurves Curves()
    {
        var least = (setup.Thresholds.Max() is var highest and > 0 and < 1e300 ? 2 * highest : 100_000) / CurveSteps;
        var power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        var step = power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
        List<double> grid = [.. setup.Thresholds.Concat(Enumerable.Range(0, CurveSteps + 1).Select(index => index * step)).DistinctBy(Setup.KeyOf).Order()];
        var choices = grid.ConvertAll(threshold => Choice.At(threshold, costs, qalys));
        return new AcceptabilityCurves
        {
            Thresholds = grid,
            ProbabilityBest = setup.Scenarios.Index().ToDictionary(scenario => scenario.Item, IReadOnlyList<double> (scenario) => choices.ConvertAll(choice => choice.ProbabilityBest[scenario.Index])),
            Best = choices.ConvertAll(choice => setup.Scenarios[choice.Best]),
            Evpi = choices.ConvertAll(choice => choice.Evpi),
        };
    }

    public Convergence RunningMeans(IEnumerable<Track> rivals)
    {
        var points = Math.Min(Draws, MostRunningMeans);
        List<int> counts = [.. Enumerable.Range(1, points).Select(point => (int)((long)point * Draws / points))];
        IReadOnlyList<double> Running(double[] values)
        {
            var (sum, taken) = (0.0, 0);
            return counts.ConvertAll(count => (sum += values[taken..(taken = count)].Sum()) / count);
        }

        IReadOnlyDictionary<string, IReadOnlyList<double>> Of((double[] Cost, double[] Qaly) draws, bool withNetBenefit)
        {
            var means = new Dictionary<string, IReadOnlyList<double>> { [Columns.Cost] = Running(draws.Cost), [Columns.Qaly] = Running(draws.Qaly) };
            if (withNetBenefit)
            {
                means["net_benefit"] = [.. means[Columns.Cost].Zip(means[Columns.Qaly], (cost, qaly) => (setup.Thresholds[0] * qaly) - cost)];
            }

            return means;
        }

        return new Convergence
        {
            Iterations = counts,
            Scenarios = setup.Scenarios.Index().ToDictionary(scenario => scenario.Item, scenario => Of((costs[scenario.Index], qalys[scenario.Index]), withNetBenefit: false)),
            Comparison = rivals.ToDictionary(track => setup.Scenarios[track.Scenario], track => Of(Increments(track), withNetBenefit: true)),
        };
    }

    private (double[] Cost, double[] Qaly) Increments(Track track) =>
        ([.. costs[track.Scenario].Zip(costs[track.Against!.Value], MeasureSet.Minus)], [.. qalys[track.Scenario].Zip(qalys[track.Against.Value], MeasureSet.Minus)]);
}
