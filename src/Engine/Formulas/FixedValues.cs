using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Formulas;

/// <summary>
/// Keeps what no draw changes, such as a life table's rates, for each cycle and age. Threads share it.
/// </summary>
/// <remarks>
/// Every draw visits cycles and ages in one order, so the values are a tape that each reads from its start.
/// </remarks>
/// <param name="room">How many numbers it may keep.</param>
internal sealed class FixedValues(int room)
{
    // An entry begins with its cycle and age.
    private const int Header = 2;
    private readonly Lock gate = new();
    private volatile double[] tape = [];
    private volatile int length;
    private Clock? clock;

    /// <summary>Null the first time, since a single run gains nothing, and for any other clock than that one.</summary>
    public FixedValues? For(Clock wanted) =>
        Interlocked.CompareExchange(ref clock, wanted, null) == wanted ? this : null;

    /// <summary>Reads the entry at a place and moves past it, if it is the one that is wanted.</summary>
    public bool TryRead(ref int place, int cycle, double age, Span<double> values)
    {
        if (place >= length || tape is var kept && (kept[place] != cycle || !kept[place + 1].Equals(age)))
        {
            return false;
        }

        tape.AsSpan(place + Header, values.Length).CopyTo(values);
        place += Header + values.Length;
        return true;
    }

    /// <summary>Adds an entry and moves past it, if the place is the end and there is room.</summary>
    public void Append(ref int place, int cycle, double age, ReadOnlySpan<double> values)
    {
        var end = place + Header + values.Length;
        if (place != length || end > room)
        {
            return;
        }

        lock (gate)
        {
            if (place == length)
            {
                var longer = tape;
                Array.Resize(ref longer, end <= longer.Length ? longer.Length : Math.Min(2 * end, room));
                longer[place] = cycle;
                longer[place + 1] = age;
                values.CopyTo(longer.AsSpan(place + Header));
                tape = longer;
                length = place = end;
            }
        }
    }
}
