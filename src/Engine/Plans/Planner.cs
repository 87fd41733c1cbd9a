namespace PdSim.Engine;

/// <summary>Compiles one scenario for one sex. Only states that some run of moves can reach within the horizon are built.</summary>
internal sealed class Planner
{
    private readonly Variant variant;
    private readonly Sex sex;
    private readonly bool keepsNames;
    private readonly StateList states;
    private readonly Specializer specializer;
    private readonly StateRules rules;
    private readonly Entry baseline;
    private readonly Entry? entrants;
    private readonly Passage cycle;
    private readonly Valuation[] valuations;

    /// <param name="counted">The axes whose cycles each state counts; null while that is being found out.</param>
    private Planner(Variant variant, Sex sex, int cycles, Dictionary<PersonState, int>? counted, bool keepsNames)
    {
        (this.variant, this.sex, this.keepsNames, states) = (variant, sex, keepsNames, new StateList(variant.Model));
        specializer = new Specializer(NewGraph(), variant, sex, countersKnown: counted is not null);
        rules = new StateRules(variant, specializer);
        baseline = Enter(Model.Population.Baseline);
        entrants = Model.Population.Entrants is { } intake ? Enter(intake) : null;

        var builder = new PassageBuilder(Model, specializer.Graph, states, rules.InCycle, state => counted?.GetValueOrDefault(state.Fresh) ?? 0, takesTime: true);
        for (int elapsed = 0, explored = 0; elapsed < cycles && explored < states.States.Count; elapsed++)
        {
            for (var found = states.States.Count; explored < found; explored++)
            {
                builder.Explore(builder.Start(explored, states.States[explored]));
            }
        }

        cycle = builder.Build([.. states.States.Select((state, index) => builder.Start(index, state))], stage => Purpose.OfStep(Model.Steps[stage]));
        var parts = 0L;
        valuations = [.. states.States.Select(state =>
        {
            var valuation = rules.Value(state);
            states.CheckSize(specializer.Graph.Count + ((parts += valuation.Nodes.Count()) / 8));
            return valuation;
        })];
    }

    private Model Model => variant.Model;

    /// <param name="removedTraits">Traits that nobody has.</param>
    /// <param name="strataTraits">Traits that results are split by.</param>
    /// <param name="keepsNames">Whether its graphs have <see cref="Graph.Names"/>.</param>
    public static Plan Compile(Variant variant, Sex sex, int cycles, IReadOnlyList<string> removedTraits, IReadOnlyList<string> strataTraits, bool keepsNames = false)
    {
        var planner = new Planner(variant, sex, cycles, null, keepsNames);
        var counted = planner.FindCounters();
        return (counted is null ? planner : new Planner(variant, sex, cycles, counted, keepsNames)).Finish(removedTraits, strataTraits);
    }

    private Graph NewGraph() => new() { Names = keepsNames ? [] : null };

    private Entry Enter(Intake intake)
    {
        var own = new Specializer(NewGraph(), variant, sex, countersKnown: true);
        var ownRules = new StateRules(variant, own);
        var builder = new PassageBuilder(Model, own.Graph, states, state => ownRules.OnEntry(intake, state), _ => 0, takesTime: false);
        builder.Explore(builder.Start(0, PersonState.First));
        return new Entry(intake, own, builder.Build([0], axis => Purpose.OfAxis(Model.States.Axes[axis].Name)));
    }

    /// <summary>A state counts an axis's cycles if it uses them, or can reach a state that does without resetting them. Null if none does.</summary>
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

        int AxesRead(IEnumerable<int> nodes) => nodes.Aggregate(0, (axes, node) => axes | PersonState.CountedAxes(specializer.Graph.ReadsOf(node)));

        foreach (var valuation in valuations)
        {
            Count(valuation.State, AxesRead(valuation.Nodes));
        }

        foreach (var fork in cycle.Stages.SelectMany(stage => stage.Forks))
        {
            var edges = cycle.Edges.AsSpan(fork.FirstEdge, fork.Menu.Chances.Length).ToArray();
            Count(cycle.Courses[fork.Course], AxesRead([fork.Menu.Stay, .. edges.Select(edge => edge.Weight), .. edges.SelectMany(edge => edge.Amounts).Select(amount => amount.Node)]));
        }

        if (counted.Count == 0)
        {
            return null;
        }

        var moves = Model.Moves.ToList();
        var into = cycle.Edges.ToLookup(edge => cycle.Courses[edge.To]);
        while (changed.TryPop(out var state))
        {
            foreach (var edge in into[state])
            {
                Count(edge.Leaves, moves[edge.Move].To.Aggregate(counted[state], (axes, destination) => axes & ~(1 << destination.Axis)));
            }
        }

        return counted;
    }

    private Plan Finish(IReadOnlyList<string> removedTraits, IReadOnlyList<string> strataTraits)
    {
        var (graph, overall) = (specializer.Graph, rules.Overall());
        int[] priced =
        [
            .. valuations.SelectMany(valuation => valuation.Nodes),
            .. cycle.Edges.SelectMany(edge => edge.Amounts).Concat(overall).Select(amount => amount.Node),
            .. cycle.Endings.Select(ending => ending.Weight),
        ];
        var reads = priced.Aggregate(Reads.None, (all, node) => all | graph.ReadsOf(node));
        var inStrata = strataTraits.Select(name => Model.Definitions[name].Index).Reverse().ToList();
        var traits = Enumerable.Range(0, Model.Traits.Count).ToList();
        var grouped = traits.Except(inStrata).Where(trait => (reads & BuiltInNames.TraitBit(trait)) != 0).Concat(inStrata).ToList();
        var order = grouped.Union(traits).ToList();
        int[] bitOfTrait = [.. traits.Select(trait => order.IndexOf(trait))];
        return new Plan(
            sex,
            valuations,
            cycle,
            new Schedule(graph, priced.Concat(cycle.ChanceNodes), bitOfTrait),
            priced,
            overall,
            Finish(baseline, removedTraits, bitOfTrait),
            entrants is null ? null : Finish(entrants, removedTraits, bitOfTrait),
            1 << grouped.Count);
    }

    private EntryPlan Finish(Entry entry, IReadOnlyList<string> removedTraits, int[] bitOfTrait)
    {
        var (own, graph) = (entry.Specializer, entry.Specializer.Graph);
        int Count(Expression count, string what) =>
            own.Check(own.CompileChecked(count, PersonState.First, NodeKind.NotNegative, what, "A number of people may not be negative."), count, NodeKind.Finite, what, "Look for a division by zero.");

        int[] prevalences =
        [
            .. Model.Traits.Select(trait => removedTraits.Contains(trait.Name) ? Graph.Zero
                : own.CompileChecked(trait.Prevalence, PersonState.First, NodeKind.Probability, $"the prevalence of \"{trait.Name}\"", "A prevalence must lie between 0 and 1.")),
        ];
        var share = Graph.One;
        foreach (var (trait, prevalence) in prevalences.Index())
        {
            var has = graph.Leaf(NodeKind.Trait, BuiltInNames.TraitBit(trait), trait);
            share = graph.Derive(NodeKind.Weigh, share, graph.If(has, prevalence, graph.Apply(Operation.Subtract, Graph.One, prevalence)));
        }

        var people = Count(entry.Intake.People, $"people under {entry.Intake.Name}");
        var total = entry.Intake.Total is { } written ? Count(written, $"total under {entry.Intake.Name}") : -1;
        return new EntryPlan(entry.Passage, new Schedule(graph, [people, total, share, .. prevalences, .. entry.Passage.ChanceNodes], bitOfTrait), people, total, prevalences, share);
    }

    private sealed record Entry(Intake Intake, Specializer Specializer, Passage Passage);
}
