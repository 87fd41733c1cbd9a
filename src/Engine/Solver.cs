using System.Collections.Concurrent;

namespace PdSim.Engine;

/// <summary>Solves one study's evaluations. It may be called from many threads, and compiles each scenario once.</summary>
internal sealed class Solver(Model written, Conditions conditions)
{
    private const int MostCachedParts = 2_000_000;

    private readonly Lazy<Model> model = new(() => written.With(conditions.Set));
    private readonly ConcurrentDictionary<string, Lazy<Compiled>> compiled = [];
    private long cachedParts;

    /// <summary>The model with the request's overrides.</summary>
    public Model Model => model.Value;

    /// <summary>Solves each evaluation whole, on this thread.</summary>
    /// <exception cref="InputException">The fault of the first evaluation that has one.</exception>
    public Outcome[] Solve(IReadOnlyList<Evaluation> evaluations, CancellationToken cancellation)
    {
        var outcomes = new Outcome[evaluations.Count];
        Draw? draw = null;
        for (var i = 0; i < outcomes.Length; i++)
        {
            var evaluation = evaluations[i];
            draw = draw?.Iteration == evaluation.Iteration ? draw : DrawOf(evaluation);
            outcomes[i] = Naming(evaluation, () => conditions.Method == Method.Exact
                ? ExactSolver.Solve(Bind(evaluation, draw), cancellation)
                : Simulate(evaluation, draw, null, cancellation).Run(cancellation));
        }

        return outcomes;
    }

    /// <summary>Prepares one evaluation of individuals, whose shards may then run anywhere.</summary>
    /// <exception cref="InputException">Someone could meet a fault, whatever the luck of the sample.</exception>
    public Simulation Simulate(Evaluation evaluation, int? shardSize, CancellationToken cancellation) =>
        Naming(evaluation, () => Simulate(evaluation, DrawOf(evaluation), shardSize, cancellation));

    public Chain Bind(Evaluation evaluation) => Naming(evaluation, () => Bind(evaluation, DrawOf(evaluation)));

    private static T Naming<T>(Evaluation evaluation, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException error) when (evaluation.Iteration > 0 || evaluation.Values.Count > 0)
        {
            var occasion = evaluation.Iteration > 0 ? $"in iteration {evaluation.Iteration} of the draws; no draw is dropped or clamped, so the distributions must keep the model valid"
                : $"when {Documents.PlainText.List(evaluation.Values.Select(held => $"{held.Name} is {FaultReport.Number(held.Value)}"))}";
            throw new InputException([.. error.Problems.Select(problem => problem with { Details = [occasion, .. problem.Details] })]);
        }
    }

    private Simulation Simulate(Evaluation evaluation, Draw? draw, int? shardSize, CancellationToken cancellation) =>
        new(OddsOf(evaluation, draw, cancellation), new Luck(conditions.Seed, evaluation.Iteration, evaluation.Replicate), conditions.Scale, shardSize);

    // Replicates differ only in luck, so each scenario keeps its last odds for as long as memory is not wanted.
    private Odds OddsOf(Evaluation evaluation, Draw? draw, CancellationToken cancellation)
    {
        var scenario = CompiledFor(evaluation);
        if (scenario.LastOdds is { } last && last.Evaluation.Iteration == evaluation.Iteration && last.Evaluation.Values.SequenceEqual(evaluation.Values) && last.Odds.TryGetTarget(out var kept))
        {
            return kept;
        }

        var odds = Odds.Of(Bind(evaluation, draw), cancellation);
        scenario.LastOdds = new KeptOdds(evaluation, new(odds));
        return odds;
    }

    private Draw? DrawOf(Evaluation evaluation)
    {
        var luck = new Luck(conditions.Seed, evaluation.Iteration, 0);
        return evaluation.Iteration == 0 ? null : new Draw(Model, evaluation.Iteration, name => luck.Uniform(Purpose.OfParameter(name)));
    }

    private Chain Bind(Evaluation evaluation, Draw? draw)
    {
        double[] held = [.. evaluation.Values.Select(value => value.Value)];
        var scenario = CompiledFor(evaluation);
        var parameters = new ParameterValues(scenario.Variant, draw, held);
        var settings = Settings.Of(parameters);
        var reference = CompiledFor(new Evaluation(Model.Reference) { Values = evaluation.Values });
        settings.RequireClock(reference.ClockAt(held), Model, evaluation.Scenario);

        var plans = scenario.Plans.GetOrAdd(settings.Clock.Cycles, cycles => new(() => Plan(scenario.Variant, cycles, evaluation.TraitsRemoved))).Value;
        var readsAge = conditions.Strata.AgeCuts.Count > 0 || Array.Exists(plans, plan => plan.Schedule.ByAge.Length > 0);
        var chain = new Chain(parameters, settings, plans, new Cohorts(settings, readsAge, conditions.Strata), conditions.Strata);
        chain.CheckMemory(_ => 0, "");
        return chain;
    }

    private Plan[] Plan(Variant variant, int cycles, IReadOnlyList<string> removedTraits)
    {
        Plan[] plans = [.. Model.Population.Sexes.Select(sex => Planner.Compile(variant, sex, cycles, removedTraits, conditions.Strata.Traits))];
        if (Interlocked.Add(ref cachedParts, plans.Sum(plan => plan.Size) + variant.Constants.Count) > MostCachedParts && compiled.Count > 8)
        {
            compiled.Clear();
            Interlocked.Exchange(ref cachedParts, 0);
        }

        return plans;
    }

    private Compiled CompiledFor(Evaluation evaluation)
    {
        string[] held = [.. evaluation.Values.Select(value => value.Name)];
        var key = $"{string.Join(',', held)};{string.Join(',', evaluation.TraitsRemoved)};{evaluation.Scenario}";
        return compiled.GetOrAdd(key, _ => new(() => new Compiled(Variant.Of(Model, evaluation.Scenario, held)))).Value;
    }

    private sealed record KeptOdds(Evaluation Evaluation, WeakReference<Odds> Odds);

    private sealed class Compiled(Variant variant)
    {
        private Clock? unheld;

        public Variant Variant => variant;

        /// <summary>By horizon, which an analysis may vary.</summary>
        public ConcurrentDictionary<int, Lazy<Plan[]>> Plans { get; } = [];

        public KeptOdds? LastOdds { get; set; }

        public Clock ClockAt(double[] held) => held.Length == 0 ? unheld ??= Settings.Of(new ParameterValues(variant)).Clock : Settings.Of(new ParameterValues(variant, null, held)).Clock;
    }
}
