using PdSim.Analysis.Checking;
using PdSim.Analysis.Comparing;
using PdSim.Analysis.Framing;
using PdSim.Analysis.Running;
using PdSim.Analysis.Sensitivity;
using PdSim.Engine;
using PdSim.Modeling;

namespace PdSim.Analysis.Probabilistic;

/// <summary>How sure a result is, and what it would be worth to know more.</summary>
internal sealed class PsaAnalysis : IAnalysis
{
    private const int MostIterations = 1_000_000;
    private const int MostGroups = 1_000;
    private const double MostFigures = 5e7;

    private readonly PsaRequest request;
    private readonly List<ScenarioPair> pairs;
    private readonly MeasureSet measures;
    private readonly List<ModelCase> cases;
    private readonly List<TrialDesign> designs;

    /// <param name="written">The model before any override.</param>
    public PsaAnalysis(PsaRequest request, AnalysisContext context, Model written)
    {
        this.request = request;
        Context = request.By.Count == 0 ? context : context.SplitBy(Strata.Of(request.By, context));
        cases = ModelCase.All(request.Cases, context, written);
        pairs = ScenarioChoice.Pairs(request, context.Model);
        measures = context.Measures;
        if (request.Iterations is < 2 or > MostIterations)
        {
            throw new InputException(
                $"iterations must be from 2 to {MostIterations:N0}, and it is {request.Iterations}"
            );
        }

        var uncertain = context.Model.UncertainParameters.ToList();
        if (!HasDraws(context))
        {
            throw NothingToDraw(
                uncertain.Count == 0
                    ? "no parameter of this model has a distribution"
                    : "every parameter that has a distribution is overridden"
            );
        }

        CheckGroups([.. uncertain.Select(parameter => parameter.Name)]);
        designs = TrialDesign.All(context.Model);
        var accumulators = (2.0 * context.Scenarios.Count) + pairs.Count;
        var trialColumns = designs.Sum(design => design.Trial.Data.Count);
        var drawn =
            (double)request.Iterations
            * (uncertain.Count + trialColumns + (context.Scenarios.Count * measures.All.Count));
        var summarised =
            accumulators
            * (
                (3.0 * Cycles * measures.Width)
                + ((measures.Width + context.Thresholds.Count) * (10 + (request.Iterations / 10)))
            );
        AnalysisContext.RequireRoom(
            drawn
                + summarised
                + (
                    (PsaParts.StrataOf(Context) + cases.Count)
                    * accumulators
                    * measures.Width
                    * (10 + (request.Iterations / 10))
                ),
            MostFigures,
            $"ask for fewer iterations, {(request.By.Count + cases.Count > 0 ? "strata or cases, " : "")}"
                + "or fewer scenarios with --scenario"
        );
    }

    public AnalysisContext Context { get; }

    public long Evaluations => (1 + cases.Count) * PsaParts.Evaluations(Context, request.Iterations);

    /// <summary>Whether each cycle has its intervals too.</summary>
    public bool WithCycles { get; init; } = true;

    /// <summary>Once it has run, its totals in the form that strata and cases have.</summary>
    public PsaBrief? Brief { get; private set; }

    /// <summary>
    /// The memory for intervals by cycle. The cycles that do not fit are reduced in further passes over the stored
    /// outcomes.
    /// </summary>
    public double BytesForCycles { get; init; } =
        Math.Min(160 << 20, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 8);

    private int Cycles => Context.Bound.Clock.Cycles;

    /// <summary>Whether some scenario has a parameter to draw.</summary>
    public static bool HasDraws(AnalysisContext context) =>
        context.Scenarios.Any(scenario =>
            context.Solver.Bind(new Evaluation(scenario)).Parameters is var values
            && context.Model.UncertainParameters.Any(parameter => values.Of(parameter) is not null)
        );

    public async Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation)
    {
        var places = Context.Scenarios.Index().ToDictionary(scenario => scenario.Item, scenario => scenario.Index);
        PsaAccumulator Follow(string scenario, string? against) =>
            new(Context, request.Iterations, places[scenario], against is null ? null : places[against]);

        var scenarios = Context.Scenarios.ToDictionary(scenario => scenario, scenario => Follow(scenario, null));
        var comparators = Context
            .Scenarios.Where(scenario => scenario != Context.Reference)
            .ToDictionary(scenario => scenario, scenario => Follow(scenario, Context.Reference));
        var further = pairs.ToDictionary(pair => pair.Key, pair => Follow(pair.Scenario, pair.Against));

        // The trials' data come first, so that a fault in them is met before the draws are paid for.
        var trials = TrialData.Simulate(designs, Context, request.Iterations, cancellation);
        var parts = await PsaParts.BeginAsync(Context, request.Iterations, runner, cancellation);
        var table = await new PsaReduction(Context, request.Iterations, WithCycles, BytesForCycles).RunAsync(
            runner,
            parts,
            [.. scenarios.Values, .. comparators.Values, .. further.Values],
            cancellation
        );
        if (table.Varying().Count == 0)
        {
            throw NothingToDraw("every distribution of this model has a spread of 0");
        }

        var brief = Brief = parts.Whole();
        var byCase = new List<PsaBrief>();
        foreach (var one in cases)
        {
            byCase.Add(await one.NamingFaults(() => PsaParts.RunAsync(one, request.Iterations, runner, cancellation)));
        }

        var decisions = new PsaDecisions(Context, table);
        var comparison = comparators.ToDictionary(
            comparator => comparator.Key,
            comparator => decisions.Compare(comparator.Value, brief.Comparison[comparator.Key])
        );
        var paired = further.ToDictionary(
            pair => pair.Key,
            pair => decisions.Compare(pair.Value, brief.Comparison[pair.Key])
        );
        var frontier = Frontier.Of(
            scenarios.Select(scenario =>
                (scenario.Key, scenario.Value.Mean(measures.Cost), scenario.Value.Mean(measures.Qaly))
            )
        );
        var hasIcer = Frontier.ShowsIcer(frontier, comparison.Values.Concat(paired.Values).Select(entry => entry.Icer));
        double[] referenceMeans = [.. Enumerable.Range(0, measures.Width).Select(scenarios[Context.Reference].Mean)];
        var thresholds = decisions.AtThresholds(comparators.Values, request.Groups, trials, cancellation);
        return new PsaResult(
            Context.Header(
                hasIcer ? referenceMeans : null,
                [
                    .. PsaWarnings.NotDrawn(Context),
                    .. TrialWarnings.Of(designs, Context),
                    .. PsaParts.StrataOf(Context) > 0 ? Strata.Warnings(Context.Model) : [],
                    .. cases.SelectMany(one => one.Warnings()),
                    .. ModelLint.OffCentre(Context.Model, Context.Model.UncertainParameters),
                    .. Context.Model.Appraisal.Headline.Count > 0 ? [] : PsaWarnings.TooClose(thresholds),
                    .. PsaWarnings.Noise(Context, comparators.Count > 0 ? comparators : scenarios),
                ]
            )
        )
        {
            Iterations = request.Iterations,
            Years = [.. Enumerable.Range(1, Cycles).Select(Context.Bound.Clock.Year)],
            Scenarios = scenarios.ToDictionary(
                scenario => scenario.Key,
                scenario => new PsaScenario { Summary = scenario.Value.Summaries(), ByCycle = scenario.Value.Bands() }
            ),
            Comparison = comparison,
            Pairs = paired.Count == 0 ? null : paired,
            Frontier = frontier,
            Thresholds = thresholds,
            Acceptability = decisions.Curves(),
            Convergence = decisions.RunningMeans(comparators.Values),
            Severity = brief.Severity,
            Strata = parts.ByStratum(),
            Cases = byCase.Count == 0 ? null : byCase,
            Draws = table.ToResult(),
        };
    }

    private static InputException NothingToDraw(string cause) =>
        new(
            new Problem($"there is nothing to draw: {cause}")
            {
                Details =
                [
                    "Give a parameter a spread, as in {value: 0.2, distribution: \"beta(sd=0.05)\"}, "
                        + "or use one-way with --percent 20.",
                ],
            }
        );

    private void CheckGroups(HashSet<string> uncertain)
    {
        foreach (var (name, members) in request.Groups)
        {
            var fault =
                request.Groups.Count > MostGroups ? $"there may be at most {MostGroups:N0} groups"
                : string.IsNullOrWhiteSpace(name) || uncertain.Contains(name)
                    ? $"a group needs a name that no drawn parameter has, so it cannot be \"{name}\""
                : members is null or [] || members.Contains(null)
                    ? $"the group \"{name}\" needs the names of its parameters"
                : members.FirstOrDefault(member => !uncertain.Contains(member)) is { } unknown
                    ? $"there is no parameter \"{unknown}\" with a distribution, for the group \"{name}\""
                        + $"{Spelling.Hint(unknown, uncertain)}"
                : null;
            if (fault is not null)
            {
                throw new InputException(fault);
            }
        }
    }
}
