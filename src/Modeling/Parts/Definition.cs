using PdSim.Modeling.Distributions;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Parts;

internal enum DefinitionKind
{
    Parameter,
    Formula,
    Group,
    Column,
    Trait,
    State,
}

internal sealed record ValueRange(Expression Low, Expression High);

/// <summary>What one name of the shared name space means.</summary>
internal sealed class Definition(string name, DefinitionKind kind, SourceLocation location)
{
    private Expression[]? leaves;

    public string Name => name;

    public DefinitionKind Kind => kind;

    public SourceLocation Location => location;

    /// <summary>
    /// A parameter's value, or a formula or group. A parameter with none is its distribution's mean, or is held.
    /// </summary>
    public Expression? Expression { get; init; }

    /// <summary>The definition that this one overrides, to which its own name refers: <c>cost: cost * 2</c>.</summary>
    public Definition? Replaced { get; init; }

    /// <summary>Whether a scenario, a request or an analysis put it in place of the model's own.</summary>
    public bool IsOverride { get; init; }

    public ValueRange? Range { get; init; }

    public Distribution? Distribution { get; init; }

    public string? Source { get; init; }

    public TableColumn? Column { get; init; }

    /// <summary>A state's axis.</summary>
    public int Axis { get; init; }

    /// <summary>A state's index on its axis, a trait's among the traits, or a held value's among those held.</summary>
    public int Index { get; init; }

    /// <summary>Whether an analysis supplies its value, as a sweep does.</summary>
    public bool IsHeld => IsOverride && Expression is null;

    /// <summary>The names that its value, and a draw of it, need.</summary>
    public Expression[] Leaves => leaves ??= LeavesOf(Column?.Expressions ?? Inputs());

    public static Expression[] LeavesOf(IEnumerable<Expression> expressions) =>
        [
            .. expressions
                .SelectMany(expression => expression.Parts())
                .Where(part => part is Modeling.Expressions.Name or CyclesIn)
                .DistinctBy(part => (part as Modeling.Expressions.Name)?.Word ?? (object)part),
        ];

    public static Definition Overridable(
        IReadOnlyDictionary<string, Definition> definitions,
        string name,
        SourceLocation location
    )
    {
        static bool CanOverride(Definition definition) =>
            definition.Kind is DefinitionKind.Parameter or DefinitionKind.Formula;

        if (!definitions.TryGetValue(name, out var found))
        {
            var names = definitions.Values.Where(CanOverride).Select(known => known.Name);
            throw location.Error($"there is no parameter or formula \"{name}\"{Spelling.Hint(name, names)}");
        }

        return CanOverride(found)
            ? found
            : throw location.Error(
                $"\"{name}\" is a {found.Kind.ToString().ToLowerInvariant()}; "
                    + "only parameters and formulas can be overridden"
            );
    }

    public Definition OverriddenBy(Expression expression) =>
        new(name, kind, expression.Location)
        {
            Expression = expression,
            Replaced = this,
            IsOverride = true,
        };

    public Definition HeldAt(int index) =>
        new(name, DefinitionKind.Parameter, location) { Index = index, IsOverride = true };

    private IEnumerable<Expression> Inputs() =>
        [
            .. Expression is null ? [] : new[] { Expression },
            .. Distribution?.Arguments.Values ?? [],
            .. Distribution is { NeedsRange: true } && Range is not null ? new[] { Range.Low, Range.High } : [],
        ];
}
