using PdSim.Engine.Formulas;
using PdSim.Modeling.Expressions;
using static PdSim.Engine.Formulas.Term;

namespace PdSim.Engine.People.Compiling;

/// <summary>
/// The values that tell the time of an instant, and what is scaled or shifted from them. They carry the rounding error
/// of the times before, which must not decide whether the second monthly visit is within <c>2 / 12</c> years.
/// </summary>
internal sealed class ExactTimes
{
    /// <summary>Times within this many years of each other are tied.</summary>
    public const double Tie = 1e-9;

    private readonly HashSet<Term> times = [];

    /// <summary>An age or a year with its rounding error removed, as the model's clock does it.</summary>
    public static Term Tidied(Term years)
    {
        var round = ((years * 1024) + 0.5).Apply(Operation.Floor) * (1.0 / 1024);
        return If((years - round).Apply(Operation.Abs) < 1e-10, round, years);
    }

    /// <summary>Takes an age, a year or a time in a state, at an instant.</summary>
    public Term Add(Term years) => Noted(Tidied(years));

    /// <summary>A table's key, which then finds the band that begins at a whole month or week.</summary>
    public Term AsKey(Term key) => times.Contains(key) ? Tidied(key) : key;

    /// <summary>An operation of the model's language, in which tied times are equal.</summary>
    public Term Apply(Operation operation, Term a, Term b)
    {
        if (!times.Contains(a) && !times.Contains(b))
        {
            return a.Apply(operation, b);
        }

        return operation switch
        {
            >= Operation.Equal and <= Operation.GreaterOrEqual => a.Apply(operation, If(AreTied(a, b), a, b)),
            Operation.Floor => (a + Tie).Apply(operation),
            Operation.Mod when a.Apply(operation, b) is var rest => Noted(If(AreTied(rest, b), 0, rest)),
            Operation.Add
            or Operation.Subtract
            or Operation.Multiply
            or Operation.Divide
            or Operation.Negate
            or Operation.Abs
            or Operation.Min
            or Operation.Max => Noted(a.Apply(operation, b)),
            _ => a.Apply(operation, b),
        };
    }

    private static Term AreTied(Term a, Term b) =>
        (a - b).Apply(Operation.Abs).Derive(NodeKind.Below, a.Graph.Number(Tie));

    private Term Noted(Term time)
    {
        times.Add(time);
        return time;
    }
}
