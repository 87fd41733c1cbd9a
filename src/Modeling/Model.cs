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

    public required Population Population { get; init; }

    /// <summary>The shared name space, with a request's overrides in place.</summary>
    public required IReadOnlyDictionary<string, Definition> Definitions { get; init; }

    /// <summary>The parameters as the model writes them.</summary>
    public required IReadOnlyList<Definition> Parameters { get; init; }

    public required Copula Correlations { get; init; }

    public required IReadOnlyList<Definition> Groups { get; init; }

    public required IReadOnlyList<LookupTable> Tables { get; init; }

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

    /// <summary>Warnings about input that is valid but may not mean what its author intended.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    public IEnumerable<Move> Moves => Steps.SelectMany(step => step.Moves);

    /// <summary>The parameters that have a distribution, in the order of an outcome's draws.</summary>
    public IEnumerable<Definition> UncertainParameters =>
        Parameters.Where(parameter => parameter.Distribution is not null);

    /// <summary>This model with parameters or formulas replaced, beneath any scenario's own overrides.</summary>
    /// <exception cref="InputException">A name is unknown, or an expression makes the model invalid.</exception>
    public Model With(IReadOnlyDictionary<string, string> overrides)
    {
        var diagnostics = new Diagnostics();
        var definitions = new OrderedDictionary<string, Definition>(Definitions);
        foreach (var (name, text) in overrides.OrderBy(pair => pair.Key, StringComparer.Ordinal))
        {
            var location = new SourceLocation($"--set {name}");
            diagnostics.Try(() =>
                definitions[name] = Definition
                    .Overridable(Definitions, name, location)
                    .OverriddenBy(ExpressionParser.Parse(text, location))
            );
        }

        diagnostics.ThrowIfAny();
        var doubts = overrides
            .Keys.Order(StringComparer.Ordinal)
            .Select(name => DoubtfulArithmetic.Warning(definitions[name].Expression!));
        var changed = this with { Definitions = definitions, Warnings = [.. Warnings, .. doubts.OfType<string>()] };
        return overrides.Count == 0 ? this : ModelRules.Check(changed, diagnostics);
    }
}
