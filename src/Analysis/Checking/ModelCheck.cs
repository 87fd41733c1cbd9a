using PdSim.Analysis.Comparing;
using PdSim.Analysis.Framing;
using PdSim.Analysis.Probabilistic;
using PdSim.Documents;
using PdSim.Engine;
using PdSim.Engine.Randomness;
using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Reading;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;

namespace PdSim.Analysis.Checking;

/// <summary>Solves every scenario of a valid model in the ways that the black-box tests need.</summary>
internal sealed class ModelCheck
{
    private const int Replicates = 20;

    // For a model that has only individuals.
    private const int PeopleChecked = 50_000;
    private const int MostScenariosSampled = 5;
    private const double PersonCyclesInARun = 2e6;

    private readonly AnalysisContext context;
    private readonly BlackBoxTests tests;
    private readonly CancellationToken cancellation;
    private readonly Dictionary<string, string> failures = [];
    private readonly List<string> warnings = [];
    private readonly Dictionary<string, double[]> totalsOf = [];

    private ModelCheck(AnalysisContext context, CancellationToken cancellation)
    {
        this.context = context;
        tests = new BlackBoxTests(context.Model, context.Measures);
        this.cancellation = cancellation;
    }

    private Model Model => context.Model;

    /// <exception cref="InputException">
    /// All of the model's errors, with each scenario's first run-time fault.
    /// </exception>
    public static CheckResult Run(
        ModelBundle bundle,
        IReadOnlyDictionary<string, string> set,
        CancellationToken cancellation
    )
    {
        var model = ModelReader.Read(bundle);
        var request = new RunRequest(bundle) { Set = set };
        request = model.NeedsIndividuals is null
            ? request with
            {
                Method = Method.Exact,
            }
            : request with
            {
                People = PeopleChecked,
            };
        return new ModelCheck(AnalysisContext.Of(request, model), cancellation).Run();
    }

    private CheckResult Run()
    {
        var diagnostics = new Diagnostics();
        warnings.AddRange([
            .. ModelLint.UnusedParameters(Model),
            .. diagnostics.Try(() => ModelLint.Inputs(Model)) ?? [],
            .. diagnostics.Try(() => TrialWarnings.Of(TrialDesign.All(Model), context).ToList()) ?? [],
        ]);
        TestScenarios(diagnostics);
        var sampled = Model is { NeedsIndividuals: null, Structure: Structure.Cycle } ? TestIndividuals() : null;
        var scenarios = PlainText.Count(context.Scenarios.Count, "scenario");
        List<CheckOutcome> checks =
        [
            Verdict(
                "conservation",
                $"Everyone who has entered is in one state of each axis, in every cycle of {scenarios}."
            ),
            Verdict("head-counts", "No head-count is negative, and the dead never fall."),
            Verdict("discounting", "Discounting at 0 gives the undiscounted totals."),
            Verdict("same-overrides", $"A scenario given the overrides of \"{context.Reference}\" equals it."),
            .. sampled is null ? [] : new[] { Verdict("individuals", sampled) },
        ];
        var measures = context.Measures;
        var reference = totalsOf[context.Reference];
        var frontier = Frontier.Of(
            totalsOf.Select(run => (run.Key, run.Value[measures.Cost], run.Value[measures.Qaly]))
        );
        var icers = totalsOf
            .Values.Select(totals => measures.Difference(totals, reference))
            .Select(difference => Frontier.Icer(difference[measures.Cost], difference[measures.Qaly]));
        return new CheckResult(
            context.Header(Frontier.ShowsIcer(frontier, icers) ? reference : null, warnings),
            checks
        );
    }

    private void TestScenarios(Diagnostics diagnostics)
    {
        var own = SolverOf(Model);
        var zero = new Literal(Model.Location, 0);
        var undiscounted = SolverOf(Model with { Time = Model.Time with { CostDiscount = zero, QalyDiscount = zero } });
        var highQalys = SolverOf(ModelLint.CountingHighQalys(Model));
        var everSeen = new bool[Model.Columns.Count];
        var warnedOf = new HashSet<int>();
        foreach (var scenario in context.Scenarios)
        {
            if (diagnostics.Try(() => Solve(own, scenario)) is not { } outcome)
            {
                continue;
            }

            totalsOf[scenario] = context.Measures.Total(outcome);
            Note(
                "conservation",
                scenario,
                tests.Conservation(
                    outcome,
                    context.IsSampled
                        ? tests.People(outcome, 0)
                        : context.Solver.Bind(new Evaluation(scenario)).TakeCensus().Baseline
                )
            );
            Note("head-counts", scenario, tests.HeadCounts(outcome));
            Note("discounting", scenario, tests.Discounting(outcome, Solve(undiscounted, scenario)));
            for (var cycle = 0; cycle <= outcome.Cycles; cycle++)
            {
                for (var column = 0; column < everSeen.Length; column++)
                {
                    everSeen[column] |= outcome.Row(0, cycle)[column] > 0;
                }
            }

            var high = context.Measures.Total(Solve(highQalys, scenario));
            warnings.AddRange(
                Model
                    .Categories.Where((_, index) => high[index] > 0 && warnedOf.Add(index))
                    .Select(category => ModelLint.HighQalys(category, scenario))
            );
        }

        diagnostics.ThrowIfAny();
        var among = context.IsSampled ? $" That is among the {PeopleChecked:N0} people checked." : "";
        warnings.AddRange(ModelLint.Unreachable(Model, everSeen).Select(warning => warning + among));
        TestSameness(context.Options.Method, context.Options.Scale);
    }

    /// <returns>What was compared; null if the model is too large for individuals.</returns>
    private string? TestIndividuals()
    {
        var clock = context.Bound.Clock;
        var people = Math.Clamp(Math.Round(PersonCyclesInARun / clock.Cycles), 1000, 50_000);
        var scale = people / context.Census.Total;
        var solver = SolverOf(Model, Method.Individuals, scale);
        var scenarios = context.Scenarios.Prepend(context.Reference).Distinct().Take(MostScenariosSampled).ToList();
        try
        {
            foreach (var scenario in scenarios)
            {
                var bound = solver.Bind(new Evaluation(scenario));
                var outcomes = Enumerable
                    .Range(0, Replicates)
                    .Select(replicate => new RandomSource(context.Options.Seed, 0, replicate))
                    .Select(random => bound.Simulate(random, scale, null, cancellation).Run(cancellation));
                var totals = outcomes.Select(outcome =>
                {
                    Note("conservation", scenario, tests.Conservation(outcome, tests.People(outcome, 0)));
                    Note("head-counts", scenario, tests.HeadCounts(outcome));
                    return context.Measures.Total(outcome);
                });
                Note(
                    "individuals",
                    scenario,
                    tests.Agreement(
                        totalsOf[scenario],
                        [.. totals],
                        scale,
                        clock.Cycles * Math.Max(clock.CycleLength, 1)
                    )
                );
            }

            TestSameness(Method.Individuals, scale);
        }
        catch (InputException error)
        {
            warnings.Add($"Individuals were not compared with exact: {error.Problems[0].Message}.");
            return null;
        }

        var isUnpriced = scenarios.Exists(scenario => tests.HasRareMove(totalsOf[scenario], 1 / (scale * Replicates)));
        return $"Individuals agree with exact within sampling error, in {Replicates} runs of {people:N0} people in "
            + $"{PlainText.List(scenarios)}."
            + (
                isUnpriced
                    ? " Some move is too rare to price from such a sample, so where it is possible only counts and "
                        + "times were compared."
                    : ""
            );
    }

    private void TestSameness(Method method, double scale)
    {
        var name = context.Reference + "'";
        var reference = Model.Scenarios[context.Reference];
        var solver = SolverOf(
            Model with
            {
                Reference = reference.Name,
                Scenarios = new()
                {
                    [reference.Name] = reference,
                    [name] = new Scenario(name, [.. reference.Overrides.Reverse()]),
                },
            },
            method,
            scale
        );
        Note(
            "same-overrides",
            context.Reference,
            tests.Sameness(Solve(solver, context.Reference), Solve(solver, name))
        );
    }

    // The model has the request's overrides already.
    private Solver SolverOf(Model model, Method? method = null, double? scale = null) =>
        new(
            model,
            context.Options with
            {
                Set = new Dictionary<string, string>(),
                Method = method ?? context.Options.Method,
                Scale = scale ?? context.Options.Scale,
            }
        );

    private Outcome Solve(Solver solver, string scenario) => solver.Solve([new Evaluation(scenario)], cancellation)[0];

    private void Note(string check, string scenario, string? failure)
    {
        if (failure is not null)
        {
            failures.TryAdd(check, $"In scenario \"{scenario}\", {failure}.");
        }
    }

    private CheckOutcome Verdict(string check, string detail) =>
        new(check, !failures.ContainsKey(check), failures.GetValueOrDefault(check, detail));
}
