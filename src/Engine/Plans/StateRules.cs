namespace PdSim.Engine;

/// <summary>One way out of a state.</summary>
/// <param name="Weight">The node of its own counting, or -1.</param>
internal sealed record Way(int Move, IReadOnlyList<AxisState> To, int Weight, Valued[] Amounts);

/// <summary>What one step offers a person in one state: a way for each chance of the menu.</summary>
internal sealed record Offer(int Stage, Menu Menu, Way[] Ways);

/// <summary>Works out what the model offers, and what it pays, in any one state.</summary>
internal sealed class StateRules
{
    private const string ProbabilityAdvice = "A probability must lie between 0 and 1. To scale one by a ratio, convert it with to_rate and give a rate.";

    private readonly Model model;
    private readonly Specializer specializer;
    private readonly MenuBuilder menus;
    private readonly ConditionIndex<(int Stage, Move Move)> moves;
    private readonly ConditionIndex<(int Index, Definition Group)> groups;
    private readonly ConditionIndex<(int Category, Term Term)>[] terms;
    private readonly ILookup<int, (int Category, Expression Amount)> amountsByMove;
    private ILookup<int, StartShare>? startShares;

    public StateRules(Variant variant, Specializer specializer)
    {
        (model, this.specializer, menus) = (variant.Model, specializer, new MenuBuilder(specializer.Graph));
        var categories = model.Categories.Index().ToList();
        ConditionIndex<(int, Term Term)> Terms(Func<Category, IReadOnlyList<Term>> of) =>
            new(variant, categories.SelectMany(category => of(category.Item).Select(term => (category.Index, term))), entry => entry.Term.Condition);

        moves = new(variant, model.Steps.SelectMany((step, stage) => step.Moves.Select(move => (stage, move))), entry => entry.Move.From);
        groups = new(variant, model.Groups.Index(), entry => entry.Group.Expression);
        terms = [Terms(category => category.PerYear), Terms(category => category.PerCycle), Terms(category => category.PerEntry)];
        amountsByMove = categories.SelectMany(category => category.Item.PerMove.Select(pair => (Move: pair.Key, Amount: (category.Index, pair.Value)))).ToLookup(entry => entry.Move, entry => entry.Amount);
    }

    private Graph Graph => specializer.Graph;

    public List<Offer> InCycle(PersonState state)
    {
        var offers = new List<Offer>();
        foreach (var step in moves.For(state).GroupBy(entry => entry.Stage, entry => entry.Move))
        {
            var open = step.Select(move => (Move: move, Node: specializer.Compile(move.From, state))).Where(entry => entry.Node != Graph.Zero).ToList();
            if (open.Count > 0)
            {
                var built = menus.Build(open.ConvertAll(entry => new Option(entry.Move.Name, entry.Move.Place, entry.Node, entry.Move.IsRate, ChanceOf(entry.Move, state))), isEntry: false);
                offers.Add(new Offer(step.Key, built.Menu, Array.ConvertAll(built.Kept, option => WayOf(open[option].Move, state, built.Hazard))));
            }
        }

        return offers;
    }

    /// <summary>Each axis is a step, from the first state to those that have a share. One set of rules serves one intake.</summary>
    public List<Offer> OnEntry(Intake intake, PersonState state)
    {
        var offers = new List<Offer>();
        var drawn = state.Members(model.States).LastOrDefault(member => member.Index > 0, new(-1, 0)).Axis;
        foreach (var axis in (startShares ??= intake.Start.ToLookup(share => share.State.Axis)).Where(axis => axis.Key > drawn).OrderBy(axis => axis.Key))
        {
            var shares = axis.ToList();
            var options = shares.ConvertAll(share =>
            {
                var name = model.States.NameOf(share.State);
                var chance = share.Share is null ? -1 : specializer.CompileChecked(share.Share, state, NodeKind.Probability, $"the starting share of \"{name}\"", "A share must lie between 0 and 1.");
                return new Option(name, share.Place, Graph.One, false, chance);
            });
            var built = menus.Build(options, isEntry: true);
            offers.Add(new Offer(axis.Key, built.Menu, Array.ConvertAll(built.Kept, option => new Way(-1, [shares[option].State], -1, []))));
        }

        return offers;
    }

    public Valuation Value(PersonState state)
    {
        var (columns, members) = (model.Columns, state.Members(model.States).ToList());
        Valued[] inGroups = state.IsDead ? [] :
        [
            .. groups.For(state).Select(entry => new Valued(entry.Index, Graph.Apply(Operation.NotEqual, specializer.Compile(entry.Group.Expression!, state), Graph.Zero)))
                .Where(valued => valued.Node != Graph.Zero),
        ];
        return new Valuation(
            state,
            Earned(terms[0], state),
            Earned(terms[1], state),
            Earned(terms[2], state),
            inGroups,
            state.IsDead ? [] : [columns.LifeYears, .. members.Select(columns.YearsIn)],
            [.. state.IsDead ? [] : new[] { columns.Alive }, .. members.Select(columns.HeadCount)]);
    }

    public Valued[] Overall() =>
        [.. model.Categories.Index().Where(category => category.Item.Overall is not null).Select(category => new Valued(category.Index, Amount(category.Index, category.Item.Overall!, PersonState.First)))];

    private int ChanceOf(Move move, PersonState state) => move.Chance is null ? -1
        : move.IsRate ? specializer.CompileChecked(move.Chance, state, NodeKind.NotNegative, $"the rate of \"{move.Name}\"", "A rate may not be negative.")
        : specializer.CompileChecked(move.Chance, state, NodeKind.Probability, $"the probability of \"{move.Name}\"", ProbabilityAdvice);

    private Way WayOf(Move move, PersonState state, int hazard)
    {
        var weight = move.Counting switch
        {
            null => -1,
            { Kind: CountingKind.Exact } => Graph.Derive(NodeKind.EventTime, hazard),
            var own => specializer.CompileChecked(own.Weight!, state, NodeKind.Probability, $"the counting of \"{move.Name}\"", "It is a share of the cycle, so it must lie between 0 and 1."),
        };
        var amounts = amountsByMove[move.Index].Select(entry => new Valued(entry.Category, Amount(entry.Category, entry.Amount, state)));
        return new Way(move.Index, move.To, weight, [.. amounts.Where(valued => valued.Node != Graph.Zero)]);
    }

    private Valued[] Earned(ConditionIndex<(int Category, Term Term)> index, PersonState state)
    {
        var deadName = state.IsDead ? model.States.NameOf(new(0, state.On(0))) : null;
        var earned = new List<Valued>();
        foreach (var (category, term) in index.For(state).Where(entry => deadName is null || (entry.Term.Condition as Name)?.Word == deadName))
        {
            var holds = term.Condition is null ? Graph.One : specializer.Compile(term.Condition, state);
            if (holds != Graph.Zero && Graph.If(holds, Amount(category, term.Amount, state), Graph.Zero) is var node and not Graph.Zero)
            {
                earned.Add(new Valued(category, node));
            }
        }

        return [.. earned];
    }

    private int Amount(int category, Expression amount, PersonState state) =>
        specializer.CompileChecked(amount, state, NodeKind.Finite, $"an amount of {model.Categories[category].Measure}", "Look for a division by zero.");
}
