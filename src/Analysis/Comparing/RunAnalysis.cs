using PdSim.Analysis.Framing;
using PdSim.Analysis.Running;
using PdSim.Documents;
using PdSim.Engine;

namespace PdSim.Analysis.Comparing;

/// <summary>What happens in each scenario, and which is worth it.</summary>
internal sealed class RunAnalysis : IAnalysis
{
    private const double MostFigures = 5e7;
    private const double StandardErrorsApart = 1.96;

    private readonly List<ScenarioPair> pairs;
    private readonly MeasureSet measures;
    private readonly Tabulator tabulator;
    private readonly SeverityModifier? modifier;
    private readonly BudgetUptake? budget;

    public RunAnalysis(RunRequest request, AnalysisContext context)
    {
        Context = context.SplitBy(Strata.Of(request.By, context));
        pairs = ScenarioChoice.Pairs(request, context.Model);
        measures = context.Measures;
        tabulator = new Tabulator(context);
        modifier = SeverityModifier.Of(context);
        budget = BudgetUptake.Of(context);
        var figures =
            ((2.0 * Context.Scenarios.Count) + pairs.Count)
            * Split.CountWithOverall(context.Model.Population.Sexes.Count)
            * (context.Bound.Clock.Cycles + 3)
            * measures.All.Count;
        AnalysisContext.RequireRoom(figures, MostFigures, "choose fewer scenarios with --scenario, or fewer strata");
    }

    public AnalysisContext Context { get; }

    public long Evaluations => (long)Context.Scenarios.Count * Context.Replicates;

    private Stratification Split => Context.Options.Strata;

    public async Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation)
    {
        var runs = Context.Scenarios.ToDictionary(scenario => scenario, _ => new ReplicateSet(measures));
        var units =
            from replicate in Enumerable.Range(0, Context.Replicates)
            from scenario in Context.Scenarios
            select new[] { new Evaluation(scenario, 0, replicate) };
        var done = 0;
        await foreach (var outcomes in Context.EvaluateAsync(runner, units, cancellation))
        {
            runs[Context.Scenarios[done]].Add(outcomes[0]);
            done = (done + 1) % Context.Scenarios.Count;
        }

        return Tabulate(
            runs.ToDictionary(run => run.Key, run => new SolvedScenario(run.Value.Mean(), run.Value.Totals))
        );
    }

    private RunResult Tabulate(Dictionary<string, SolvedScenario> runs)
    {
        var count = (int)Split.Count(Context.Model.Population.Sexes.Count);
        List<int>? strata =
            runs[Context.Reference].Outcome.Strata == 1
                ? null
                :
                [
                    .. Enumerable
                        .Range(0, count)
                        .Where(stratum => runs.Values.Any(run => run.Outcome.HasAnyone(stratum))),
                ];
        var severity = modifier?.Assess(new Evaluation(Context.Reference), runs[Context.Reference].Outcome);
        var comparison = Context
            .Scenarios.Where(scenario => scenario != Context.Reference)
            .ToDictionary(
                scenario => scenario,
                scenario => Compare(runs[scenario], runs[Context.Reference], strata, severity?.Weight)
            );
        var paired = pairs.ToDictionary(
            pair => pair.Key,
            pair => Compare(runs[pair.Scenario], runs[pair.Against], strata, severity?.Weight)
        );
        var totals = runs.ToDictionary(run => run.Key, run => measures.Total(run.Value.Outcome));
        var frontier = Frontier.Of(totals.Select(run => (run.Key, run.Value[measures.Cost], run.Value[measures.Qaly])));
        var hasIcer = Frontier.ShowsIcer(frontier, comparison.Values.Concat(paired.Values).Select(entry => entry.Icer));
        var warnings = strata is null ? [] : Strata.Warnings(Context.Model);
        var highQalys = totals.SelectMany(run => AnalysisWarnings.HighQalys(Context, run.Key, run.Value)).Take(1);
        return new RunResult(
            Context.Header(
                hasIcer ? totals[Context.Reference] : null,
                [.. warnings, .. ChangedSubgroups(comparison.Concat(paired)), .. highQalys, .. budget?.Warnings() ?? []]
            )
        )
        {
            Scenarios = runs.ToDictionary(run => run.Key, run => Describe(run.Value, strata)),
            Comparison = comparison,
            Pairs = paired.Count == 0 ? null : paired,
            Severity = severity,
            Budget = budget?.Impact(scenario => runs[scenario].Outcome),
            Frontier = frontier,
            TooCloseToCall = TooClose(runs, totals),
            Curves = new CurveResults(Context).Of(runs.Select(run => (run.Key, run.Value.Outcome))),
        };
    }

    private Dictionary<string, IReadOnlyList<string>>? TooClose(
        Dictionary<string, SolvedScenario> runs,
        Dictionary<string, double[]> totals
    )
    {
        IReadOnlyList<string> Rivals(double threshold)
        {
            var best = Context.Scenarios[
                NetBenefits.Best(
                    threshold,
                    [.. Context.Scenarios.Select(scenario => measures.CostAndQaly(totals[scenario]))]
                )
            ];
            bool IsClose(string other) =>
                SamplingNoise.Of(runs[best].Outcome, runs[other].Outcome) is { } noise
                && measures.NetBenefit(totals[best], totals[other], threshold)
                    < StandardErrorsApart * Math.Sqrt(noise.NetBenefitVariance(threshold));
            return [.. Context.Scenarios.Where(other => other != best && IsClose(other))];
        }

        var thresholds = measures.IsEconomic && Context.Model.NeedsIndividuals is not null ? Context.Thresholds : [];
        var close = thresholds
            .Select(threshold => (AnalysisContext.KeyOf(threshold), Rivals: Rivals(threshold)))
            .Where(at => at.Rivals.Count > 0)
            .ToDictionary();
        return close.Count == 0 ? null : close;
    }

    private ScenarioResult Describe(SolvedScenario run, List<int>? strata)
    {
        var brief = tabulator.Scenario(measures.Total(run.Outcome), measures.InCycle(run.Outcome, 0));
        var byCycle = ByCycle(run, null);
        return brief with
        {
            ByCycle = tabulator.Series(measures.All, byCycle, withClock: true),
            Undiscounted = brief.Undiscounted with
            {
                ByCycle = tabulator.Series(measures.Undiscounted, byCycle, withClock: false),
            },
            StandardErrors = SamplingNoise.Combine(
                ReplicateSet.StandardErrors(measures.All, run.Replicates),
                run.Outcome
            ),
            Strata = strata?.ConvertAll(stratum => new Stratum
            {
                Keys = Strata.KeysOf(stratum, Split, Context.Model),
                Totals = MeasureSet.Named(measures.Totals, measures.Total(run.Outcome, stratum)),
                Final = MeasureSet.Named(measures.HeadCounts, measures.Total(run.Outcome, stratum)),
                ByCycle = tabulator.Series(measures.All, ByCycle(run, stratum), withClock: true),
            }),
        };
    }

    private Comparison Compare(SolvedScenario run, SolvedScenario against, List<int>? strata, double? weight) =>
        Within(run, against, null, weight) with
        {
            StandardErrors = SamplingNoise.Combine(
                ReplicateSet.StandardErrors(
                    [.. measures.All, .. measures.ComparisonOutcomes],
                    [.. run.Replicates.Zip(against.Replicates, measures.Difference)]
                ),
                run.Outcome,
                against.Outcome
            ),
            Noise = SamplingNoise
                .Of(run.Outcome, against.Outcome)
                ?.Describe(Context.Thresholds, (double)Context.SimulatedPeople()! * Context.Replicates),
            Strata = strata?.ConvertAll(stratum =>
            {
                var within = Within(run, against, stratum, null) with
                {
                    Keys = Strata.KeysOf(stratum, Split, Context.Model),
                };
                return !Strata.IsSubgroup(Context, stratum, run.Outcome, against.Outcome)
                    ? within with
                    {
                        Icer = null,
                        Verdict = null,
                    }
                    : within;
            }),
        };

    private Comparison Within(SolvedScenario run, SolvedScenario against, int? stratum, double? weight)
    {
        var brief = tabulator.Comparison(
            measures.Total(run.Outcome, stratum),
            measures.Total(against.Outcome, stratum),
            weight
        );
        double[][] byCycle = [.. ByCycle(run, stratum).Zip(ByCycle(against, stratum), measures.Difference)];
        return brief with
        {
            ByCycle = tabulator.Series([.. measures.All, .. measures.ComparisonOutcomes], byCycle, withClock: true),
            Undiscounted = brief.Undiscounted with
            {
                ByCycle = tabulator.Series(measures.Undiscounted, byCycle, withClock: false),
            },
        };
    }

    private IEnumerable<string> ChangedSubgroups(IEnumerable<KeyValuePair<string, Comparison>> comparisons)
    {
        var changed = comparisons
            .Where(entry => entry.Value.Strata?.Any(stratum => stratum.Verdict is null) == true)
            .Select(entry => entry.Key)
            .ToList();
        if (changed.Count > 0 && Split.AgeCuts.Count == 0)
        {
            yield return $"Some strata have no ICER for {PlainText.List(changed)}, "
                + "because the scenarios put different people in them. Their differences mix who is in the stratum "
                + "with what happens to them. Split by something that no scenario changes.";
        }
    }

    private double[][] ByCycle(SolvedScenario run, int? stratum) =>
        [.. Enumerable.Range(1, run.Outcome.Cycles).Select(cycle => measures.InCycle(run.Outcome, cycle, stratum))];

    private sealed record SolvedScenario(Outcome Outcome, List<double[]> Replicates);
}
