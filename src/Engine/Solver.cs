using System.Collections.Concurrent;
using PdSim.Engine.Markov;
using PdSim.Engine.People;
using PdSim.Engine.People.Compiling;
using PdSim.Engine.Randomness;
using PdSim.Modeling;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine;

/// <summary>
/// Solves one study's evaluations. It may be called from many threads, and compiles each scenario once.
/// </summary>
internal sealed class Solver(Model written, RunOptions options)
{
    private const int MostCachedParts = 2_000_000;

    private readonly Lazy<Model> model = new(() =>
        options.QalysByStateOf is { } perspective
            ? StateQalyModel.Of(written.With(options.Set), perspective)
            : written.With(options.Set)
    );
    private readonly ConcurrentDictionary<string, Lazy<CompiledScenario>> scenarios = [];
    private readonly RowOrder rowOrder = new(options.Seed);
    private long cachedParts;

    /// <summary>The model with the request's overrides.</summary>
    public Model Model => model.Value;

    /// <summary>Solves each evaluation whole, on this thread.</summary>
    /// <exception cref="InputException">The fault of the first evaluation that has one and may not fail.</exception>
    public Outcome[] Solve(IReadOnlyList<Evaluation> evaluations, CancellationToken cancellation)
    {
        var outcomes = new Outcome[evaluations.Count];
        ParameterDraw? draw = null;
        foreach (var (index, evaluation) in evaluations.Index())
        {
            draw = draw?.Iteration == evaluation.Iteration ? draw : DrawOf(evaluation);
            try
            {
                outcomes[index] = evaluation.NamingFaults(() =>
                    options.Method == Method.Exact
                        ? Bind(evaluation, draw).Solve(cancellation)
                        : Simulate(evaluation, draw, null, cancellation).Run(cancellation)
                );
                outcomes[index] = evaluation.TotalsOnly ? outcomes[index].InOneCycle(Model.Columns) : outcomes[index];
            }
            catch (InputException fault) when (evaluation.MayFail)
            {
                outcomes[index] = Outcome.Failed(fault.Problems);
            }
        }

        return outcomes;
    }

    /// <summary>Prepares one evaluation of individuals, whose shards may then run anywhere.</summary>
    public ISimulation Simulate(Evaluation evaluation, int? shardSize, CancellationToken cancellation) =>
        evaluation.NamingFaults(() => Simulate(evaluation, DrawOf(evaluation), shardSize, cancellation));

    public IBoundModel Bind(Evaluation evaluation) =>
        evaluation.NamingFaults(() => Bind(evaluation, DrawOf(evaluation)));

    private ISimulation Simulate(
        Evaluation evaluation,
        ParameterDraw? draw,
        int? shardSize,
        CancellationToken cancellation
    )
    {
        var scenario = ScenarioOf(evaluation);
        var bound = scenario.Recall(evaluation) ?? Bind(evaluation, draw);
        scenario.Remember(evaluation, bound);
        var random = new RandomSource(options.Seed, evaluation.Iteration, evaluation.Replicate);
        return bound.Simulate(random, options.Scale, shardSize, cancellation);
    }

    /// <summary>Null for an evaluation that leaves every parameter at its value.</summary>
    public ParameterDraw? DrawOf(Evaluation evaluation)
    {
        var random = new RandomSource(options.Seed, evaluation.Iteration, 0);
        return evaluation.Iteration == 0
            ? null
            : new ParameterDraw(
                Model,
                evaluation.Iteration,
                name => random.Uniform(StreamKey.OfParameter(name)),
                column => rowOrder.RowOf(column, evaluation.Iteration)
            );
    }

    private IBoundModel Bind(Evaluation evaluation, ParameterDraw? draw)
    {
        double[] held = [.. evaluation.Values.Select(value => value.Value)];
        var scenario = ScenarioOf(evaluation);
        var parameters = new ParameterValues(scenario.Resolved, draw, held);
        var settings = Settings.Of(parameters);
        var reference = ScenarioOf(new Evaluation(Model.Reference) { Values = evaluation.Values });
        settings.RequireClock(reference.ClockAt(held), Model, evaluation.Scenario);

        var sizeBefore = scenario.Engine.Size;
        var bound = scenario.Engine.Bind(parameters, settings);
        if (
            Interlocked.Add(ref cachedParts, scenario.Engine.Size - sizeBefore) > MostCachedParts
            && scenarios.Count > 8
        )
        {
            scenarios.Clear();
            Interlocked.Exchange(ref cachedParts, 0);
        }

        return bound;
    }

    private CompiledScenario ScenarioOf(Evaluation evaluation)
    {
        string[] held = [.. evaluation.Values.Select(value => value.Name)];
        var key = $"{string.Join(',', held)};{string.Join(',', evaluation.TraitsRemoved)};{evaluation.Scenario}";
        if (held.Length > 0 && !scenarios.ContainsKey(key) && scenarios.Count > 32 + (4 * Model.Scenarios.Count))
        {
            // A one-way analysis holds each parameter in turn, and never comes back to one.
            scenarios.Clear();
            Interlocked.Exchange(ref cachedParts, 0);
        }

        return scenarios.GetOrAdd(key, _ => new(Compile)).Value;

        CompiledScenario Compile()
        {
            var resolved = ResolvedScenario.Of(Model, evaluation.Scenario, held);
            return new CompiledScenario(resolved, EngineFor(resolved, evaluation.TraitsRemoved));
        }
    }

    private IEngine EngineFor(ResolvedScenario resolved, IReadOnlyList<string> removedTraits)
    {
        if (Model.NeedsIndividuals is null)
        {
            return new MarkovEngine(resolved, removedTraits, options.Strata);
        }

        var categories = Model.Perspectives[options.Totals?.Perspective ?? Model.Perspectives.GetAt(0).Key];
        return new PeopleEngine(
            resolved,
            new PeopleOptions(removedTraits, options.Strata, categories, options.Totals?.Years)
        );
    }

    private sealed record LastBinding(Evaluation Evaluation, WeakReference<IBoundModel> Bound);

    private sealed class CompiledScenario(ResolvedScenario resolved, IEngine engine)
    {
        private Clock? unheld;
        private LastBinding? last;

        public ResolvedScenario Resolved => resolved;

        public IEngine Engine => engine;

        public Clock ClockAt(double[] held) =>
            held.Length == 0
                ? unheld ??= Settings.Of(new ParameterValues(resolved)).Clock
                : Settings.Of(new ParameterValues(resolved, null, held)).Clock;

        /// <summary>Keeps a bound model for its further replicates, for as long as the memory is not wanted.</summary>
        public void Remember(Evaluation evaluation, IBoundModel bound) =>
            last = new LastBinding(evaluation, new(bound));

        public IBoundModel? Recall(Evaluation evaluation) =>
            last is { } kept
            && kept.Evaluation.Iteration == evaluation.Iteration
            && kept.Evaluation.Values.SequenceEqual(evaluation.Values)
            && kept.Bound.TryGetTarget(out var bound)
                ? bound
                : null;
    }
}
