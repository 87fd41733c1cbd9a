using PdSim.Modeling.Expressions;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;
using PdSim.Numerics.Distributions;

namespace PdSim.Modeling;

/// <summary>
/// A model, parsed, merged and checked. Faults that depend on the states people reach are found later, by an engine.
/// </summary>
internal sealed record Model
{
    /// <summary>The perspective of a model that names none.</summary>
    public const string AllCategories = "all";

    public required string Name { get; init; }

    public required SourceLocation Location { get; init; }

    public required string Sha256 { get; init; }

    public required string Title { get; init; }

    public required string? Notes { get; init; }

    public required string? Currency { get; init; }

    public required Timing Time { get; init; }

    public required IReadOnlyList<Expression> Thresholds { get; init; }

    public required StateSpace States { get; init; }

    public required IReadOnlyList<Trait> Traits { get; init; }

    public required IReadOnlyList<PersonAttribute> Attributes { get; init; }

    public required Population Population { get; init; }

    /// <summary>The shared name space, with a request's overrides in place.</summary>
    public required IReadOnlyDictionary<string, Definition> Definitions { get; init; }

    /// <summary>The parameters as the model writes them.</summary>
    public required IReadOnlyList<Definition> Parameters { get; init; }

    public required Copula Correlations { get; init; }

    public required IReadOnlyList<Definition> Groups { get; init; }

    public required IReadOnlyList<LookupTable> Tables { get; init; }

    public required IReadOnlyList<Definition> Curves { get; init; }

    public required Structure Structure { get; init; }

    /// <summary>The key that rules out the exact method, such as <c>attributes</c>; null if there is none.</summary>
    public required YamlText? NeedsIndividuals { get; init; }

    /// <summary>
    /// Parameters that serve only curves which no scenario reads. Analyses of uncertainty leave them out.
    /// </summary>
    public IReadOnlySet<string> IdleParameters { get; init; } = new HashSet<string>();

    public required IReadOnlyList<Step> Steps { get; init; }

    /// <summary>Costs, then QALYs.</summary>
    public required IReadOnlyList<Category> Categories { get; init; }

    /// <summary>Each perspective's indices into <see cref="Categories"/>. The first is the default.</summary>
    public required OrderedDictionary<string, int[]> Perspectives { get; init; }

    public required Columns Columns { get; init; }

    public required IReadOnlyList<OutcomeFormula> Outcomes { get; init; }

    public required OrderedDictionary<string, Scenario> Scenarios { get; init; }

    public required string Reference { get; init; }

    public required Appraisal Appraisal { get; init; }

    public required IReadOnlyList<ProposedTrial> Trials { get; init; }

    /// <summary>The expressions that, under events, keep their values from one change to the next.</summary>
    public IEnumerable<Expression> HeldExpressions =>
        Moves
            .SelectMany(move => move.Conditions)
            .Concat(
                Categories
                    .SelectMany(category => category.PerYear)
                    .SelectMany(term => new[] { term.Condition, term.Amount })
            )
            .Concat(Groups.Select(group => group.Expression))
            .OfType<Expression>();

    /// <summary>Warnings about input that is valid but may not mean what its author intended.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    public IEnumerable<Move> Moves => Steps.SelectMany(step => step.Moves);

    /// <summary>Every trait, attribute and axis.</summary>
    public IEnumerable<Variable> Variables =>
        [
            .. Traits.Select((_, index) => new Variable(VariableKind.Trait, index)),
            .. Attributes.Select((_, index) => new Variable(VariableKind.Attribute, index)),
            .. States.Axes.Select((_, index) => new Variable(VariableKind.Axis, index)),
        ];

    /// <summary>The parameters that have a distribution, in the order of an outcome's draws.</summary>
    public IEnumerable<Definition> UncertainParameters =>
        Parameters.Where(parameter => parameter.Distribution is not null && !IdleParameters.Contains(parameter.Name));

    /// <summary>This model with parameters or formulas replaced, beneath any scenario's own overrides.</summary>
    /// <exception cref="InputException">A name is unknown, or an expression makes the model invalid.</exception>
    public Model With(IReadOnlyDictionary<string, string> overrides)
    {
        var diagnostics = new Diagnostics();
        var definitions = new OrderedDictionary<string, Definition>(Definitions);
        foreach (var (name, text) in overrides.OrderBy(pair => pair.Key, StringComparer.Ordinal))
        {
            var location = new SourceLocation($"--set {name}");
            var written = diagnostics.Try(() =>
                Definition.Overridable(Definitions, name, location).OverriddenBy(ExpressionParser.Parse(text, location))
            );
            if (written is not null)
            {
                definitions[written.Name] = written;
                diagnostics.Warn(DoubtfulArithmetic.Warning(written.Expression!));
            }
        }

        diagnostics.ThrowIfAny();

        var changed = this with { Definitions = definitions, Warnings = [.. Warnings, .. diagnostics.Warnings] };
        return overrides.Count == 0 ? this : ModelRules.Check(changed, diagnostics);
    }

    public string NameOf(Variable variable) =>
        variable.Kind switch
        {
            VariableKind.Trait => Traits[variable.Index].Name,
            VariableKind.Attribute => Attributes[variable.Index].Name,
            _ => States.Axes[variable.Index].Name,
        };

    /// <summary>Refuses a method that the model lacks.</summary>
    public void Require(Method method)
    {
        if (method == Method.Exact && NeedsIndividuals is { } key)
        {
            throw key.Location.Error(
                $"a model with \"{key.Text}\" cannot be solved exactly; its only method is individuals",
                "Leave out --method. To lessen the noise, raise --people."
            );
        }

        if (method == Method.Individuals && Structure == Structure.Partition)
        {
            throw Moves
                .First()
                .Location.Error(
                    "a model with \"partition\" has no individuals to simulate; its only method is exact",
                    "Its curves say how many people are in each state, but not who moves where."
                );
        }
    }
}
