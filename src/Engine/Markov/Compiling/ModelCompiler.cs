using PdSim.Engine.Formulas;
using PdSim.Engine.Randomness;
using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Markov.Compiling;

/// <summary>
/// Compiles one scenario for one sex. Only states that some run of moves can reach within the horizon are built.
/// </summary>
internal sealed class ModelCompiler
{
    // For each sex, over all scenarios.
    private const int MostFixedValues = 2_000_000;
    private readonly ResolvedScenario resolved;
    private readonly Sex sex;
    private readonly Stratification strata;
    private readonly bool keepsNames;
    private readonly StateList states;
    private readonly ExpressionCompiler compiler;
    private readonly StateRules rules;
    private readonly PendingEntry baseline;
    private readonly PendingEntry? entrants;
    private readonly CycleGraph cycle;
    private readonly StateRewards[] stateRewards;

    /// <param name="counted">The axes whose cycles each state counts; null while that is being found out.</param>
    private ModelCompiler(
        ResolvedScenario resolved,
        Sex sex,
        int cycles,
        Dictionary<PersonState, int>? counted,
        int[]? countLimits,
        Stratification strata,
        bool keepsNames
    )
    {
        this.strata = strata;
        this.resolved = resolved;
        this.sex = sex;
        this.keepsNames = keepsNames;
        states = new StateList(resolved.Model);
        compiler = new ExpressionCompiler(NewGraph(), resolved, sex, countersKnown: counted is not null);
        rules = new StateRules(resolved, compiler);
        baseline = Enter(Model.Population.Baseline);
        entrants = Model.Population.Entrants is { } intake ? Enter(intake) : null;

        var builder = new CycleGraphBuilder(
            Model,
            compiler.Graph,
            states,
            rules.InCycle,
            state => counted?.GetValueOrDefault(state.Fresh) ?? 0,
            takesTime: true
        )
        {
            CountLimits = countLimits,
        };
        for (int elapsed = 0, explored = 0; elapsed < cycles && explored < states.States.Count; elapsed++)
        {
            for (var found = states.States.Count; explored < found; explored++)
            {
                builder.Explore(builder.Start(explored, states.States[explored]));
            }
        }

        cycle = builder.Build([.. states.States.Select((state, index) => builder.Start(index, state))], step =>
            StreamKey.OfStep(Model.Steps[step])
        );
        var parts = 0L;
        stateRewards =
        [
            .. states.States.Select(state =>
            {
                var rewards = rules.RewardsIn(state);
                parts += rewards.Nodes.Count();
                states.CheckSize(compiler.Graph.Count + (parts / 8));
                return rewards;
            }),
        ];
    }

    private Model Model => resolved.Model;

    /// <param name="removedTraits">Traits that nobody has.</param>
    /// <param name="keepsNames">Whether its graphs have <see cref="ExpressionGraph.Names"/>.</param>
    public static CompiledModel Compile(
        ResolvedScenario resolved,
        Sex sex,
        Clock clock,
        IReadOnlyList<string> removedTraits,
        Stratification strata,
        bool keepsNames = false
    )
    {
        // The first pass finds which states need a count of their cycles. If any does, a second builds those states.
        var firstPass = new ModelCompiler(resolved, sex, clock.Cycles, null, null, strata, keepsNames);
        if (firstPass.FindCounters() is not { } counted)
        {
            return firstPass.Finish(removedTraits);
        }

        // Someone who is shown the graph may change its numbers, and so needs every count.
        var limits = keepsNames
            ? null
            : CountLimits.Of(firstPass.compiler.Graph, [.. firstPass.NodesRead()], resolved, clock);
        return new ModelCompiler(resolved, sex, clock.Cycles, counted, limits, strata, keepsNames).Finish(
            removedTraits
        );
    }

    private ExpressionGraph NewGraph() => new() { Names = keepsNames ? [] : null };

    private IEnumerable<int> NodesRead() =>
        [
            .. stateRewards.SelectMany(rewards => rewards.Nodes),
            .. cycle.ProbabilityNodes,
            .. cycle.Edges.SelectMany(edge => edge.Amounts.Select(amount => amount.Node).Append(edge.Weight)),
        ];

    private PendingEntry Enter(Intake intake)
    {
        var own = new ExpressionCompiler(NewGraph(), resolved, sex, countersKnown: true);
        var ownRules = new StateRules(resolved, own);
        var builder = new CycleGraphBuilder(
            Model,
            own.Graph,
            states,
            (state, _) => ownRules.OnEntry(intake, state),
            _ => 0,
            takesTime: false,
            strata.OriginOf
        );
        builder.Explore(builder.Start(0, PersonState.First));
        return new PendingEntry(
            intake,
            own,
            builder.Build([0], axis => StreamKey.OfAxis(Model.States.Axes[axis].Name))
        );
    }

    /// <summary>
    /// For each state, a bit for each axis whose cycles it must count: those that it reads, or that a state which it
    /// can reach without a reset reads. Null if no state counts any.
    /// </summary>
    private Dictionary<PersonState, int>? FindCounters()
    {
        var counted = new Dictionary<PersonState, int>();
        var changed = new Stack<PersonState>();
        void Count(PersonState state, int axes)
        {
            if ((axes & ~counted.GetValueOrDefault(state)) != 0)
            {
                counted[state] = counted.GetValueOrDefault(state) | axes;
                changed.Push(state);
            }
        }

        int AxesRead(IEnumerable<int> nodes) =>
            nodes.Aggregate(0, (axes, node) => axes | PersonState.CountedAxes(compiler.Graph.DependenciesOf(node)));

        foreach (var rewards in stateRewards)
        {
            Count(rewards.State, AxesRead(rewards.Nodes));
        }

        foreach (var chanceNode in cycle.Steps.SelectMany(step => step.ChanceNodes))
        {
            var edges = cycle.Edges.AsSpan(chanceNode.FirstEdge, chanceNode.MoveSet.Chances.Length).ToArray();
            Count(
                cycle.PathStates[chanceNode.PathState],
                AxesRead([
                    chanceNode.MoveSet.Stay,
                    .. edges.Select(edge => edge.Weight),
                    .. edges.SelectMany(edge => edge.Amounts).Select(amount => amount.Node),
                ])
            );
        }

        if (counted.Count == 0)
        {
            return null;
        }

        var moves = Model.Moves.ToList();
        var into = cycle.Edges.ToLookup(edge => cycle.PathStates[edge.To]);
        while (changed.TryPop(out var state))
        {
            foreach (var edge in into[state])
            {
                Count(
                    edge.Leaves,
                    moves[edge.Move]
                        .To.Aggregate(counted[state], (axes, destination) => axes & ~(1 << destination.Axis))
                );
            }
        }

        return counted;
    }

    private CompiledModel Finish(IReadOnlyList<string> removedTraits)
    {
        var graph = compiler.Graph;
        var overall = rules.Overall();
        int[] priced =
        [
            .. stateRewards.SelectMany(rewards => rewards.Nodes),
            .. cycle.Edges.SelectMany(edge => edge.Amounts).Concat(overall).Select(amount => amount.Node),
            .. cycle.Terminals.Select(terminal => terminal.Weight),
        ];
        var dependencies = priced.Aggregate(Dependencies.None, (all, node) => all | graph.DependenciesOf(node));
        var inStrata = strata.Traits.Select(name => Model.Definitions[name].Index).Reverse().ToList();
        var traits = Enumerable.Range(0, Model.Traits.Count).ToList();
        var grouped = traits
            .Except(inStrata)
            .Where(trait => (dependencies & BuiltInNames.TraitBit(trait)) != 0)
            .Concat(inStrata)
            .ToList();
        var order = grouped.Union(traits).ToList();
        int[] bitOfTrait = [.. traits.Select(trait => order.IndexOf(trait))];
        return new CompiledModel(
            sex,
            stateRewards,
            cycle,
            new EvaluationSchedule(graph, [.. priced, .. cycle.ProbabilityNodes, .. graph.CarriedOn], bitOfTrait)
            {
                FixedValues = new(MostFixedValues / Model.Scenarios.Count),
            },
            priced,
            overall,
            Finish(baseline, removedTraits, bitOfTrait),
            entrants is null ? null : Finish(entrants, removedTraits, bitOfTrait),
            1 << grouped.Count
        )
        {
            Notices = rules.Partition?.Notices ?? [],
        };
    }

    private CompiledEntry Finish(PendingEntry entry, IReadOnlyList<string> removedTraits, int[] bitOfTrait)
    {
        var own = entry.Compiler;
        var graph = entry.Compiler.Graph;

        int[] prevalences =
        [
            .. Model.Traits.Select(trait =>
                removedTraits.Contains(trait.Name) ? ExpressionGraph.Zero : own.Prevalence(trait, PersonState.First)
            ),
        ];
        var share = ExpressionGraph.One;
        foreach (var (trait, prevalence) in prevalences.Index())
        {
            var has = graph.Leaf(NodeKind.Trait, BuiltInNames.TraitBit(trait), trait);
            share = graph.Derive(
                NodeKind.Weigh,
                share,
                graph.If(has, prevalence, graph.Apply(Operation.Subtract, ExpressionGraph.One, prevalence))
            );
        }

        var (people, total) = CompiledIntake.Nodes(own, entry.Intake);
        return new CompiledEntry(
            entry.CycleGraph,
            new EvaluationSchedule(
                graph,
                [people, total, share, .. prevalences, .. entry.CycleGraph.ProbabilityNodes],
                bitOfTrait
            ),
            people,
            total,
            prevalences,
            share
        );
    }

    private sealed record PendingEntry(Intake Intake, ExpressionCompiler Compiler, CycleGraph CycleGraph);
}
