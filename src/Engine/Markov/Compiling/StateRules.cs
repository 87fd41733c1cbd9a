using PdSim.Engine.Curves;
using PdSim.Engine.Formulas;
using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Markov.Compiling;

/// <summary>A move that is open in a state, with what it earns there.</summary>
/// <param name="Weight">The node of its own counting, or -1.</param>
internal sealed record OpenMove(int Move, IReadOnlyList<AxisState> To, int Weight, RewardNode[] Amounts);

/// <summary>The moves of one step that are open in one state: one for each probability of the move set.</summary>
internal sealed record OpenStep(int Step, MoveSet MoveSet, OpenMove[] Moves);

/// <summary>Compiles the moves that are open in a state, and the rewards that it earns.</summary>
internal sealed class StateRules
{
    private readonly Model model;
    private readonly ExpressionCompiler compiler;
    private readonly MoveSetBuilder moveSets;
    private readonly ConditionIndex<(int Step, Move Move)> moves;
    private readonly ConditionIndex<(int Index, Definition Group)> groups;
    private readonly ConditionIndex<(int Category, ConditionalAmount Term)>[] terms;
    private readonly ILookup<int, (int Category, Expression Amount)> amountsByMove;
    private ILookup<int, StateShare>? startShares;

    public StateRules(ResolvedScenario resolved, ExpressionCompiler compiler)
    {
        model = resolved.Model;
        this.compiler = compiler;
        moveSets = new MoveSetBuilder(compiler.Graph);
        var categories = model.Categories.Index().ToList();
        ConditionIndex<(int, ConditionalAmount Term)> Terms(Func<Category, IReadOnlyList<ConditionalAmount>> of) =>
            new(
                resolved,
                categories.SelectMany(category => of(category.Item).Select(term => (category.Index, term))),
                entry => entry.Term.Condition
            );

        moves = new(
            resolved,
            model.Steps.SelectMany((step, index) => step.Moves.Select(move => (index, move))),
            entry => entry.Move.From
        );
        groups = new(resolved, model.Groups.Index(), entry => entry.Group.Expression);
        terms =
        [
            Terms(category => category.PerYear),
            Terms(category => category.PerCycle),
            Terms(category => category.PerEntry),
        ];
        amountsByMove = categories
            .SelectMany(category =>
                category.Item.PerMove.Select(pair => (Move: pair.Key, Amount: (category.Index, pair.Value)))
            )
            .ToLookup(entry => entry.Move, entry => entry.Amount);
    }

    private ExpressionGraph Graph => compiler.Graph;

    /// <summary>Null unless the model is a partition.</summary>
    public PartitionRules? Partition =>
        field ??= model.Structure == Structure.Partition ? new PartitionRules(compiler) : null;

    /// <param name="restarted">
    /// A bit for each axis whose clock a move has restarted in this cycle, which closes its curves.
    /// </param>
    public List<OpenStep> InCycle(PersonState state, int restarted)
    {
        var openSteps = new List<OpenStep>();
        foreach (var step in moves.For(state).GroupBy(entry => entry.Step, entry => entry.Move))
        {
            var open = step.Where(move =>
                    move.Hazard is not { Axis: >= 0 and var axis } || ((restarted >> axis) & 1) == 0
                )
                .Select(move => (Move: move, Node: compiler.Compile(move.From, state)))
                .Where(entry => entry.Node != ExpressionGraph.Zero)
                .ToList();
            if (open.Count > 0)
            {
                var built = moveSets.Build(
                    open.ConvertAll(entry => new MoveOption(
                        entry.Move.Name,
                        entry.Move.Location,
                        entry.Node,
                        entry.Move.IsRate && Partition is null,
                        ChanceOf(entry.Move, state)
                    ))
                );
                openSteps.Add(
                    new OpenStep(
                        step.Key,
                        built.MoveSet,
                        Array.ConvertAll(built.Kept, option => OpenMoveOf(open[option].Move, state, built.Hazard))
                    )
                );
            }
        }

        return openSteps;
    }

    /// <summary>
    /// Each axis is a step, from the first state to those that have a share. An instance must be used with only one
    /// intake.
    /// </summary>
    public List<OpenStep> OnEntry(Intake intake, PersonState state)
    {
        var openSteps = new List<OpenStep>();
        var drawn = state.Members(model.States).LastOrDefault(member => member.Index > 0, new(-1, 0)).Axis;
        startShares ??= intake.Start.ToLookup(share => share.State.Axis);
        foreach (var axis in startShares.Where(axis => axis.Key > drawn).OrderBy(axis => axis.Key))
        {
            var shares = axis.ToList();
            var built = moveSets.Build(
                shares.ConvertAll(share => compiler.Option(share, state, "starting share")),
                "start"
            );
            openSteps.Add(
                new OpenStep(
                    axis.Key,
                    built.MoveSet,
                    Array.ConvertAll(built.Kept, option => new OpenMove(-1, [shares[option].State], -1, []))
                )
            );
        }

        return openSteps;
    }

    public StateRewards RewardsIn(PersonState state)
    {
        var columns = model.Columns;
        var members = state.Members(model.States).ToList();
        RewardNode[] inGroups = state.IsDead
            ? []
            :
            [
                .. groups
                    .For(state)
                    .Select(entry => new RewardNode(
                        entry.Index,
                        Graph.Apply(
                            Operation.NotEqual,
                            compiler.Compile(entry.Group.Expression!, state),
                            ExpressionGraph.Zero
                        )
                    ))
                    .Where(reward => reward.Node != ExpressionGraph.Zero),
            ];
        return new StateRewards(
            state,
            Earned(terms[0], state),
            Earned(terms[1], state),
            Earned(terms[2], state),
            inGroups,
            state.IsDead ? [] : [columns.LifeYears, .. members.Select(columns.YearsIn)],
            [.. state.IsDead ? [] : new[] { columns.Alive }, .. members.Select(columns.HeadCount)]
        );
    }

    public RewardNode[] Overall() =>
        [
            .. model
                .Categories.Index()
                .Where(category => category.Item.Overall is not null)
                .Select(category => new RewardNode(
                    category.Index,
                    compiler.Amount(category.Item, category.Item.Overall!, PersonState.First)
                )),
        ];

    private int ChanceOf(Move move, PersonState state)
    {
        if (Partition is not null || move.Hazard is null)
        {
            return Partition?.Chances[move.Index] ?? compiler.Chance(move, state);
        }

        var curve = new MoveCurve<PersonState>(compiler, move, state);
        var cycle = Graph.Term(Graph.Leaf(NodeKind.Cycle, Dependencies.Cycle));
        var age = Graph.Term(Graph.Leaf(NodeKind.Age, Dependencies.Age));
        return curve
            .RateInCycle(curve.ClockAtStart(cycle, age, axis => Graph.Term(compiler.Counter(axis, state))))
            .Node;
    }

    private OpenMove OpenMoveOf(Move move, PersonState state, int hazard)
    {
        var weight = compiler.Weight(move, state, hazard);
        var amounts = amountsByMove[move.Index]
            .Select(entry => new RewardNode(
                entry.Category,
                compiler.Amount(model.Categories[entry.Category], entry.Amount, state)
            ));
        return new OpenMove(
            move.Index,
            move.To,
            weight,
            [.. amounts.Where(reward => reward.Node != ExpressionGraph.Zero)]
        );
    }

    private RewardNode[] Earned(ConditionIndex<(int Category, ConditionalAmount Term)> index, PersonState state)
    {
        var deadName = state.IsDead ? model.States.NameOf(new(0, state.On(0))) : null;
        var earned = new List<RewardNode>();
        var candidates = index
            .For(state)
            .Where(entry => deadName is null || (entry.Term.Condition as Name)?.Word == deadName);
        foreach (var (category, term) in candidates)
        {
            var node = compiler.Amount(model.Categories[category], term, state);
            if (node != ExpressionGraph.Zero)
            {
                earned.Add(new RewardNode(category, node));
            }
        }

        return [.. earned];
    }
}
