using PdSim.Engine.Formulas;

namespace PdSim.Engine.People.Compiling;

/// <summary>A person at one point in a program.</summary>
/// <param name="Values">The node that each of their columns has there. It is never changed.</param>
internal sealed record PersonView(Term[] Values, Term Cycle, Term Year, Term Age)
{
    /// <summary>The state that they are dead in; -1 if they are taken to be alive.</summary>
    public int DeadState { get; init; } = -1;

    /// <summary>The years since the baseline, at the instant of an event.</summary>
    public Term? Instant { get; init; }

    public Term this[int column] => Values[column];

    public PersonView With(int column, Term value) => With([(column, value)]);

    public PersonView With(IEnumerable<(int Column, Term Value)> changes)
    {
        Term[] values = [.. Values];
        foreach (var (column, value) in changes)
        {
            values[column] = value;
        }
        return values.SequenceEqual(Values) ? this : this with { Values = values };
    }
}

/// <summary>What the engine supplies to a program in each cycle.</summary>
internal enum CycleInput
{
    /// <summary>The years on the model's clock since the block's people entered.</summary>
    SinceEntry,

    /// <summary>When their first cycle began, in years since the baseline.</summary>
    EntryTime,

    /// <summary>When the last cycle ends.</summary>
    Horizon,

    /// <summary>The first state's share of the cycle.</summary>
    Weight,

    /// <summary>Whether the cycle is in the years that totals cover.</summary>
    InTotals,
    CostOnEntry,
    CostEarly,
    CostLate,
    QalyOnEntry,
    QalyEarly,
    QalyLate,
}
