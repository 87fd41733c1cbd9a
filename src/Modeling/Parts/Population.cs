using PdSim.Modeling.Expressions;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Parts;

internal enum Sex
{
    Female,
    Male,
}

internal sealed record Trait(string Name, Expression Prevalence);

internal sealed record Population(IReadOnlyList<Sex> Sexes, Intake Baseline, Intake? Entrants)
{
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
    IReadOnlyList<StartShare> Start
)
{
    /// <summary>
    /// A table of people that was replaced after the total was written, so that the two may not belong together.
    /// </summary>
    public string? TableNewerThanTotal { get; init; }
}

/// <param name="Share">Null for <c>rest</c>.</param>
internal sealed record StartShare(SourceLocation Location, AxisState State, Expression? Share);
