using System.Collections.Concurrent;
using PdSim.Documents;
using PdSim.Engine.Formulas;
using PdSim.Engine.Markov;
using PdSim.Engine.Markov.Compiling;
using PdSim.Engine.Markov.Exact;
using PdSim.Engine.Markov.Individuals;
using PdSim.Engine.Randomness;
using PdSim.Modeling;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine;

/// <summary>Solves one study's evaluations. It may be called from many threads, and compiles each scenario once.</summary>
internal sealed class Solver(Model written, RunOptions options)
{
    private const int MostCachedParts = 2_000_000;

    private readonly Lazy<Model> model = new(() => written.With(options.Set));
    private readonly ConcurrentDictionary<string, Lazy<CompiledScenario>> compiled = [];
    private long cachedParts;

    /// <summary>The model with the request's overrides.</summary>
    public Model Model => model.Value;

    /// <summary>Solves each evaluation whole, on this thread.</summary>
    /// <exception cref="InputException">The fault of the first evaluation that has one.</exception>
    public Outcome[] Solve(IReadOnlyList<Evaluation> evaluations, CancellationToken cancellation)
    {
        var outcomes = new Outcome[evaluations.Count];
        ParameterDraw? draw = null;
        for (var i = 0; i < outcomes.Length; i++)
        {
            var evaluation = evaluations[i];
            draw = draw?.Iteration == evaluation.Iteration ? draw : DrawOf(evaluation);
            outcomes[i] = Naming(evaluation, () =>
                options.Method == Method.Exact
                    ? ExactSolver.Solve(Bind(evaluation, draw), cancellation)
                    : Simulate(evaluation, draw, null, cancellation).Run(cancellation)
            );
        }

        return outcomes;
    }

    /// <summary>Prepares one evaluation of individuals, whose shards may then run anywhere.</summary>
    /// <exception cref="InputException">Someone could meet a fault, whatever the luck of the sample.</exception>
    public MarkovSimulation Simulate(Evaluation evaluation, int? shardSize, CancellationToken cancellation) =>
        Naming(evaluation, () => Simulate(evaluation, DrawOf(evaluation), shardSize, cancellation));

    public BoundMarkovModel Bind(Evaluation evaluation) =>
        Naming(evaluation, () => Bind(evaluation, DrawOf(evaluation)));

    private static T Naming<T>(Evaluation evaluation, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException error) when (evaluation.Iteration > 0 || evaluation.Values.Count > 0)
        {
            var occasion =
                evaluation.Iteration > 0
                    ? $"in iteration {evaluation.Iteration} of the draws; no draw is dropped or clamped, so the distributions must keep the model valid"
                    : $"when {PlainText.List(evaluation.Values.Select(held => $"{held.Name} is {FaultReport.Number(held.Value)}"))}";
            throw new InputException([
                .. error.Problems.Select(problem => problem with { Details = [occasion, .. problem.Details] }),
            ]);
        }
    }

    private MarkovSimulation Simulate(
        Evaluation evaluation,
        ParameterDraw? draw,
        int? shardSize,
        CancellationToken cancellation
    ) =>
        new(
            MoveThresholdsOf(evaluation, draw, cancellation),
            new RandomSource(options.Seed, evaluation.Iteration, evaluation.Replicate),
            options.Scale,
            shardSize
        );

    // Replicates differ only in luck, so each scenario keeps its last odds for as long as memory is not wanted.
    private MoveThresholds MoveThresholdsOf(Evaluation evaluation, ParameterDraw? draw, CancellationToken cancellation)
    {
        var scenario = CompiledFor(evaluation);
        if (
            scenario.LastOdds is { } last
            && last.Evaluation.Iteration == evaluation.Iteration
            && last.Evaluation.Values.SequenceEqual(evaluation.Values)
            && last.MoveThresholds.TryGetTarget(out var kept)
        )
        {
            return kept;
        }

        var moveThresholds = MoveThresholds.Of(Bind(evaluation, draw), cancellation);
        scenario.LastOdds = new CachedThresholds(evaluation, new(moveThresholds));
        return moveThresholds;
    }

    private ParameterDraw? DrawOf(Evaluation evaluation)
    {
        var random = new RandomSource(options.Seed, evaluation.Iteration, 0);
        return evaluation.Iteration == 0
            ? null
            : new ParameterDraw(Model, evaluation.Iteration, name => random.Uniform(StreamKey.OfParameter(name)));
    }

    private BoundMarkovModel Bind(Evaluation evaluation, ParameterDraw? draw)
    {
        double[] held = [.. evaluation.Values.Select(value => value.Value)];
        var scenario = CompiledFor(evaluation);
        var parameters = new ParameterValues(scenario.Resolved, draw, held);
        var settings = Settings.Of(parameters);
        var reference = CompiledFor(new Evaluation(Model.Reference) { Values = evaluation.Values });
        settings.RequireClock(reference.ClockAt(held), Model, evaluation.Scenario);

        var bySex = scenario
            .BySex.GetOrAdd(settings.Clock.Cycles, cycles =>
                new(() => Compiled(scenario.Resolved, cycles, evaluation.TraitsRemoved))
            )
            .Value;
        var readsAge =
            options.Strata.AgeCuts.Count > 0 || Array.Exists(bySex, compiled => compiled.Schedule.ByAge.Length > 0);
        var bound = new BoundMarkovModel(
            parameters,
            settings,
            bySex,
            new Cohorts(settings, readsAge, options.Strata),
            options.Strata
        );
        bound.CheckMemory(_ => 0, "");
        return bound;
    }

    private CompiledModel[] Compiled(ResolvedScenario resolved, int cycles, IReadOnlyList<string> removedTraits)
    {
        CompiledModel[] bySex =
        [
            .. Model.Population.Sexes.Select(sex =>
                ModelCompiler.Compile(resolved, sex, cycles, removedTraits, options.Strata.Traits)
            ),
        ];
        if (
            Interlocked.Add(ref cachedParts, bySex.Sum(compiled => compiled.Size) + resolved.Constants.Count)
                > MostCachedParts
            && compiled.Count > 8
        )
        {
            compiled.Clear();
            Interlocked.Exchange(ref cachedParts, 0);
        }

        return bySex;
    }

    private CompiledScenario CompiledFor(Evaluation evaluation)
    {
        string[] held = [.. evaluation.Values.Select(value => value.Name)];
        var key = $"{string.Join(',', held)};{string.Join(',', evaluation.TraitsRemoved)};{evaluation.Scenario}";
        return compiled
            .GetOrAdd(key, _ => new(() => new CompiledScenario(ResolvedScenario.Of(Model, evaluation.Scenario, held))))
            .Value;
    }

    private sealed record CachedThresholds(Evaluation Evaluation, WeakReference<MoveThresholds> MoveThresholds);

    private sealed class CompiledScenario(ResolvedScenario resolved)
    {
        private Clock? unheld;

        public ResolvedScenario Resolved => resolved;

        /// <summary>By horizon, which an analysis may vary.</summary>
        public ConcurrentDictionary<int, Lazy<CompiledModel[]>> BySex { get; } = [];

        public CachedThresholds? LastOdds { get; set; }

        public Clock ClockAt(double[] held) =>
            held.Length == 0
                ? unheld ??= Settings.Of(new ParameterValues(resolved)).Clock
                : Settings.Of(new ParameterValues(resolved, null, held)).Clock;
    }
}
