using PdSim.Modeling.Curves;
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
    Attribute,
    Curve,
}

internal sealed record ValueRange(Expression Low, Expression High);

/// <summary>What one name of the shared name space means.</summary>
internal sealed class Definition(string name, DefinitionKind kind, SourceLocation location)
{
    private Expression[]? leaves;
    private Distribution? distribution;

    public string Name => name;

    public DefinitionKind Kind => kind;

    public SourceLocation Location => location;

    /// <summary>Its name as a model writes it, which for a curve is not its key.</summary>
    public string WrittenName => CurveNames.NameOf(name) ?? name;

    public string KindName => kind.ToString().ToLowerInvariant();

    /// <summary>Its kind with the article, as in "an attribute".</summary>
    public string Described => $"{(kind == DefinitionKind.Attribute ? "an" : "a")} {KindName}";

    /// <summary>
    /// A parameter's value, or a formula or group. A parameter with none is its distribution's mean, or is held.
    /// </summary>
    public Expression? Expression { get; init; }

    /// <summary>The definition that this one overrides, to which its own name refers: <c>cost: cost * 2</c>.</summary>
    public Definition? Replaced { get; init; }

    /// <summary>Whether a scenario, a request or an analysis put it in place of the model's own.</summary>
    public bool IsOverride { get; init; }

    public ValueRange? Range { get; init; }

    public Distribution? Distribution
    {
        get => distribution;
        init => distribution = value;
    }

    public string? Source { get; init; }

    public TableColumn? Column { get; init; }

    /// <summary>A state's axis.</summary>
    public int Axis { get; init; }

    /// <summary>
    /// A state's index on its axis, a trait's or an attribute's among its kind, or a held value's among those held.
    /// </summary>
    public int Index { get; init; }

    /// <summary>Whether an analysis supplies its value, as a sweep does.</summary>
    public bool IsHeld => IsOverride && Expression is null;

    /// <summary>The names that its value, and a draw of it, need.</summary>
    public Expression[] Leaves => leaves ??= LeavesOf(Column?.Expressions ?? Inputs());

    public static Expression[] LeavesOf(IEnumerable<Expression> expressions) =>
        [
            .. expressions
                .SelectMany(expression => expression.Parts())
                .Where(part => part is Modeling.Expressions.Name or TimeInState)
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

        var found = definitions.GetValueOrDefault(name);
        if (definitions.GetValueOrDefault(CurveNames.KeyOf(name)) is { } curve)
        {
            return found is null || !CanOverride(found)
                ? curve
                : throw location.Error(
                    $"\"{name}\" is both a curve and a {found.KindName}, so it cannot be overridden; rename one of them"
                );
        }

        if (found is null)
        {
            var names = definitions
                .Values.Where(known => CanOverride(known) || known.Kind == DefinitionKind.Curve)
                .Select(known => known.WrittenName);
            throw location.Error($"there is no parameter or formula \"{name}\"{Spelling.Hint(name, names)}");
        }

        return CanOverride(found)
            ? found
            : throw location.Error(
                $"\"{name}\" is {found.Described}; " + "only parameters, formulas and curves can be overridden"
            );
    }

    public Definition OverriddenBy(Expression expression) =>
        new(name, kind, expression.Location)
        {
            Expression = kind == DefinitionKind.Curve ? CurveNames.AsCurve(expression) : expression,
            Replaced = this,
            IsOverride = true,
        };

    public Definition HeldAt(int index) =>
        kind == DefinitionKind.Curve
            ? throw location.Error(
                $"\"{WrittenName}\" is a curve, so it cannot be given a number",
                "Vary one of its parameters, or choose another curve with --set or --cases."
            )
            : new(name, DefinitionKind.Parameter, location) { Index = index, IsOverride = true };

    public Definition With(Distribution given)
    {
        var copy = (Definition)MemberwiseClone();
        copy.distribution = given;
        copy.leaves = null;
        return copy;
    }

    private IEnumerable<Expression> Inputs() =>
        [
            .. Expression is null ? [] : new[] { Expression },
            .. Distribution?.Arguments.Values ?? [],
            .. Distribution is { NeedsRange: true } && Range is not null ? new[] { Range.Low, Range.High } : [],
        ];
}
