using PdSim.Modeling.Expressions;
using PdSim.Modeling.Scenarios;
using static PdSim.Engine.Formulas.Term;

namespace PdSim.Engine.Formulas;

/// <summary>
/// A graph's ages, years and lengths of time, and what is scaled or shifted from them. Ten months add up to a little
/// less than <c>10 / 12</c>, and such rounding must not decide when a treatment stops.
/// </summary>
internal sealed class TimeValues
{
    /// <summary>Times within this many years of each other are tied.</summary>
    public const double Tie = 1e-9;

    private readonly HashSet<Term> times = [];
    private readonly HashSet<Term> tidied = [];

    /// <summary>An age or a year with its rounding error removed, as <see cref="Clock.Tidied"/> does it.</summary>
    public static Term Tidied(Term years)
    {
        var round = ((years * Clock.PartsOfAYear) + 0.5).Apply(Operation.Floor) * (1 / Clock.PartsOfAYear);
        return If((years - round).Apply(Operation.Abs) < Clock.RoundingError, round, years);
    }

    public Term Add(Term time)
    {
        times.Add(time);
        return time;
    }

    /// <summary>Adds one that needs no allowance against a whole, a half or a quarter year.</summary>
    public Term AddTidied(Term time)
    {
        tidied.Add(time);
        return Add(time);
    }

    public bool Contains(Term value) => times.Contains(value);

    /// <summary>An operation of the model's language, in which tied times are equal.</summary>
    /// <param name="b">Its node is -1 if there is one operand.</param>
    public Term Apply(OperationCall call, Term a, Term b)
    {
        var operation = call.Operation;
        if (!Contains(a) && !Contains(b))
        {
            return a.Apply(operation, b);
        }

        return operation switch
        {
            Operation.Add
            or Operation.Subtract
            or Operation.Multiply
            or Operation.Divide
            or Operation.Negate
            or Operation.Abs
            or Operation.Min
            or Operation.Max => Add(a.Apply(operation, b)),
            Operation.Mod => Add(Mod(call, a, b)),
            _ when IsExact(a, b) || IsExact(b, a) => a.Apply(operation, b),
            Operation.Less or Operation.GreaterOrEqual => a.Apply(operation, b - Tie),
            Operation.LessOrEqual or Operation.Greater => a.Apply(operation, b + Tie),
            Operation.Equal => (a - b).Apply(Operation.Abs) <= Tie,
            Operation.NotEqual => (a - b).Apply(Operation.Abs) > Tie,
            Operation.Floor => (a + Tie).Apply(operation),
            _ => a.Apply(operation, b),
        };
    }

    /// <summary>The model's <c>if</c>, which gives a time if either branch does.</summary>
    public Term Choose(Term condition, Term then, Term otherwise)
    {
        var chosen = condition.Graph.Term(condition.Graph.If(condition.Node, then.Node, otherwise.Node));
        return Contains(then) || Contains(otherwise) ? Add(chosen) : chosen;
    }

    private bool IsExact(Term time, Term other) =>
        tidied.Contains(time)
        && other.Graph.ValueOf(other.Node) is { } value
        && double.IsInteger(value * Clock.PartsOfAYear);

    private Term Mod(OperationCall call, Term a, Term b)
    {
        var rest = a.Apply(Operation.Mod, b);
        rest.Graph.Locations.TryAdd(rest.Node, call.Location);
        return IsExact(a, b)
            ? rest
            : If(Min(rest.Apply(Operation.Abs), (b - rest).Apply(Operation.Abs)) <= Tie, 0, rest);
    }
}
