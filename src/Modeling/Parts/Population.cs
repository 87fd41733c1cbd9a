using PdSim.Modeling.Expressions;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Parts;

internal enum Sex
{
    Female,
    Male,
}

internal sealed record Trait(string Name, Expression Prevalence);

/// <summary>A number that each person carries.</summary>
/// <param name="Start">Null if only a sample gives it.</param>
internal sealed record PersonAttribute(string Name, SourceLocation Location, Expression? Start, Expression? EachCycle);

internal sealed record Population(IReadOnlyList<Sex> Sexes, Intake Baseline, Intake? Entrants)
{
    public IEnumerable<Intake> Intakes => Entrants is null ? [Baseline] : [Baseline, Entrants];

    /// <summary>Who enters in a cycle, where 0 is the baseline; null if nobody does.</summary>
    public Intake? At(int cycle) => cycle == 0 ? Baseline : Entrants;

    public static string NameOf(Sex sex) => sex == Sex.Male ? "male" : "female";
}

/// <summary>How the baseline population, or each cycle's entrants, are made.</summary>
/// <param name="LastAge">Null if everyone has the first age.</param>
internal sealed record Intake(
    string Name,
    Expression FirstAge,
    Expression? LastAge,
    Expression People,
    Expression? Total,
    IReadOnlyList<StateShare> Start
)
{
    /// <summary>
    /// A table of people that was replaced after the total was written, so that the two may not belong together.
    /// </summary>
    public string? TableNewerThanTotal { get; init; }

    /// <summary>The rows that stand in place of ages and people.</summary>
    public SurveySample? Sample { get; init; }
}

/// <param name="Share">Null for <c>rest</c>.</param>
internal sealed record StateShare(SourceLocation Location, AxisState State, Expression? Share);

/// <summary>Rows of a survey, column by column.</summary>
/// <param name="Given">The values of traits, attributes and axes. A missing cell is NaN.</param>
internal sealed record SurveySample(
    SourceLocation Location,
    double[] Weights,
    double[] Ages,
    Sex[] Sexes,
    IReadOnlyDictionary<Variable, double[]> Given
)
{
    private readonly HashSet<Variable> complete =
    [
        .. Given.Where(column => !Array.Exists(column.Value, double.IsNaN)).Select(column => column.Key),
    ];

    /// <summary>Whether every row has a value for it.</summary>
    public bool Gives(Variable variable) => complete.Contains(variable);
}

internal enum VariableKind
{
    Trait,
    Attribute,
    Axis,
}

/// <summary>Something that differs between people of one age and sex.</summary>
internal readonly record struct Variable(VariableKind Kind, int Index);
