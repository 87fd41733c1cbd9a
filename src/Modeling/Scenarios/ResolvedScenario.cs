using PdSim.Modeling.Curves;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Scenarios;

/// <summary>
/// The model under one scenario: what each name means, what it depends on, and the order of the parameters.
/// </summary>
internal sealed class ResolvedScenario
{
    private readonly Dictionary<string, Definition> overrides = [];
    private readonly Dictionary<Definition, Dependencies?> dependencies = [];
    private readonly Dictionary<Definition, int> slots = [];
    private readonly List<Definition> constants = [];
    private readonly List<Definition> path = [];
    private readonly Diagnostics diagnostics;

    /// <param name="held">Names that an analysis holds at values of its own, beneath the scenario's overrides.</param>
    /// <param name="diagnostics">Takes unknown names and circles.</param>
    public ResolvedScenario(Model model, Scenario? scenario, IReadOnlyList<string> held, Diagnostics diagnostics)
    {
        Model = model;
        Scenario = scenario;
        this.diagnostics = diagnostics;
        DirichletGroups = model
            .Parameters.Where(parameter => parameter.Distribution?.Group is not null)
            .ToLookup(parameter => parameter.Distribution!.Group!);
        foreach (var (index, name) in held.Index())
        {
            overrides[name] = Definition.Overridable(model.Definitions, name, model.Location).HeldAt(index);
        }

        foreach (var (name, expression) in scenario?.Overrides ?? [])
        {
            overrides[name] = Find(name, null)!.OverriddenBy(expression);
        }

        foreach (var name in model.Definitions.Keys)
        {
            Visit(Find(name, null)!);
        }
    }

    public Model Model { get; }

    public Scenario? Scenario { get; }

    /// <summary>
    /// The parameters that are the same for everyone, each after those that it needs. A parameter's index here is its
    /// slot.
    /// </summary>
    public IReadOnlyList<Definition> Constants => constants;

    public ILookup<string, Definition> DirichletGroups { get; }

    public static ResolvedScenario Of(Model model, string scenario, IReadOnlyList<string> held) =>
        Diagnostics.Require(diagnostics => new ResolvedScenario(model, model.Scenarios[scenario], held, diagnostics));

    /// <summary>What a name means inside a definition, or outside any; null if it is built in or unknown.</summary>
    public Definition? Find(string name, Definition? within) =>
        within is { Replaced: { } replaced } && within.Name == name
            ? replaced
            : overrides.GetValueOrDefault(name) ?? Model.Definitions.GetValueOrDefault(name);

    /// <summary>-1 for what is not a constant.</summary>
    public int SlotOf(Definition definition) => slots.GetValueOrDefault(definition, -1);

    public Dependencies DependenciesOf(Definition definition) => dependencies[definition]!.Value;

    /// <summary>All that some whole expressions depend on.</summary>
    public Dependencies DependenciesOfAll(IEnumerable<Expression> roots) =>
        Definition.LeavesOf(roots).Aggregate(Dependencies.None, (all, leaf) => all | DependenciesOf(leaf));

    public Dependencies DependenciesOf(Expression leaf, Definition? within = null)
    {
        if (leaf is TimeInState counter)
        {
            var axis = Model.States.FindAxis(counter.Axis);
            var axes = Model.States.Axes.Select(known => known.Name);
            return axis >= 0
                ? (counter.IsInYears ? Dependencies.Instant : BuiltInNames.CounterBit(axis))
                : Unknown(leaf, () => $"there is no axis \"{counter.Axis}\"{Spelling.Hint(counter.Axis, axes)}");
        }

        var word = ((Name)leaf).Word;
        return Find(word, within) is { } definition ? Visit(definition)
            : BuiltInNames.All.TryGetValue(word, out var builtIn) ? builtIn
            : Unknown(leaf, () =>
                CurveNames.NameOf(word) is { } curve
                    ? "there is no curve "
                        + $"\"{curve}\"{Spelling.Hint(curve, Model.Curves.Select(known => known.WrittenName))}"
                    : $"there is no name \"{word}\"{Hint(word)}"
            );
    }

    /// <summary>Every definition that these names need, however indirectly.</summary>
    public HashSet<Definition> Needs(IEnumerable<Expression> leaves)
    {
        var needed = new HashSet<Definition>();
        var pending = new Stack<(Expression Leaf, Definition? Within)>(
            leaves.Select(leaf => (leaf, (Definition?)null))
        );
        while (pending.TryPop(out var next))
        {
            if (next.Leaf is Name name && Find(name.Word, next.Within) is { } definition && needed.Add(definition))
            {
                foreach (var leaf in LeavesOf(definition))
                {
                    pending.Push((leaf, definition));
                }
            }
        }

        return needed;
    }

    private Dependencies Unknown(Expression leaf, Func<string> message)
    {
        if (!diagnostics.IsFull)
        {
            diagnostics.Add(leaf.Location, message());
        }

        return Dependencies.None;
    }

    private string Hint(string word) =>
        word switch
        {
            "rest" => "; it may stand only alone, as a move's probability",
            "sex" => "; write female or male",
            _ when Model.Definitions.ContainsKey(CurveNames.KeyOf(word)) =>
                $"; it is a curve, so write survival({word}, years), or give a move \"curve: {word}\"",
            _ when word.ToLowerInvariant() is "true" or "false" or "yes" or "no" => "; write 1 or 0",
            _ when Model.States.Axes.FirstOrDefault(axis => axis.Name == word) is { } axis =>
                $"; it is an axis, so name one of its states, such as {axis.States[0]}",
            _ when Spelling.Nearest(word, Model.Definitions.Keys.Concat(BuiltInNames.All.Keys)) is { } nearest =>
                $"; did you mean \"{nearest}\"?",
            _ => "; define it under parameters or formulas",
        };

    // A Dirichlet member needs every count of its group.
    private IEnumerable<Expression> LeavesOf(Definition definition) =>
        definition.Distribution?.Group is { } group
            ? definition.Leaves.Concat(
                Definition.LeavesOf(DirichletGroups[group].SelectMany(member => member.Distribution!.Arguments.Values))
            )
            : definition.Leaves;

    private Dependencies Visit(Definition definition)
    {
        if (dependencies.TryGetValue(definition, out var known))
        {
            return known ?? ReportCircle(definition);
        }

        if (DeepStack.IsLow)
        {
            return DeepStack.Continue(definition, Visit);
        }

        dependencies[definition] = null;
        path.Add(definition);
        var found = definition.Kind switch
        {
            DefinitionKind.Parameter => Dependencies.None,
            DefinitionKind.Trait => BuiltInNames.TraitBit(definition.Index),
            DefinitionKind.State => BuiltInNames.AxisBit(definition.Axis),
            DefinitionKind.Attribute => Dependencies.Attributes,
            _ => Dependencies.Formula | (definition.Column?.Table.KeyDependencies ?? Dependencies.None),
        };
        foreach (var leaf in LeavesOf(definition))
        {
            found |= DependenciesOf(leaf, definition);
        }

        path.RemoveAt(path.Count - 1);
        dependencies[definition] = found;
        if (found == Dependencies.None)
        {
            slots[definition] = constants.Count;
            constants.Add(definition);
        }

        return found;
    }

    private Dependencies ReportCircle(Definition definition)
    {
        if (!diagnostics.IsFull)
        {
            var circle = path[path.IndexOf(definition)..];
            var names =
                circle.Count > 12
                    ? circle.Take(12).Select(member => member.Name).Append("...")
                    : circle.Select(member => member.Name);
            diagnostics.Add(
                (circle.Find(member => member.IsOverride) ?? definition).Location,
                $"these names are defined in a circle: {string.Join(" -> ", names)} -> {definition.Name}",
                "Give one of them a value that does not need the others."
            );
        }

        return Dependencies.None;
    }
}
