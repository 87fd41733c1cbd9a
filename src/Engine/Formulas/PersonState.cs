using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Formulas;

/// <summary>A number of 16 bits for each of the 8 axes.</summary>
internal readonly record struct ByAxis(ulong Early, ulong Late)
{
    private const int InAWord = 4;

    public bool IsZero => (Early | Late) == 0;

    public int this[int axis] => (ushort)((axis < InAWord ? Early : Late) >> Shift(axis));

    public ByAxis With(int axis, int value)
    {
        var change = (ulong)(this[axis] ^ value) << Shift(axis);
        return axis < InAWord ? new(Early ^ change, Late) : new(Early, Late ^ change);
    }

    /// <param name="axes">A bit for each axis whose number is kept; the others become 0.</param>
    public ByAxis Only(int axes) =>
        new(Early & (Ones(axes) * ushort.MaxValue), Late & (Ones(axes >> InAWord) * ushort.MaxValue));

    /// <param name="axes">A bit for each axis whose number goes up by 1.</param>
    public ByAxis Raised(int axes) => new(Early + Ones(axes), Late + Ones(axes >> InAWord));

    public override int GetHashCode() => HashCode.Combine((int)Early, (int)(Early >> 32), (int)Late, (int)(Late >> 32));

    private static int Shift(int axis) => axis % InAWord * 16;

    private static ulong Ones(int axes) =>
        ((uint)axes & 1) | (((ulong)axes & 2) << 15) | (((ulong)axes & 4) << 30) | (((ulong)axes & 8) << 45);
}

/// <summary>A person's state on every axis, and how long they have been in it where that matters.</summary>
/// <param name="Waits">Cycles in the state, less one.</param>
internal sealed record PersonState(ByAxis States, ByAxis Waits, bool IsDead)
{
    /// <summary>The first state of every axis.</summary>
    public static PersonState First { get; } = new(default, default, false);

    /// <summary>The stratum that their states on entry put them in, where results are split by an axis.</summary>
    public int Origin { get; init; }

    /// <summary>The same states, with no time counted.</summary>
    public PersonState Fresh => Counting(0);

    /// <summary>A bit for each axis whose count of cycles is read.</summary>
    public static int CountedAxes(Dependencies dependencies) =>
        (int)((long)(dependencies & Dependencies.Counters) >> 40);

    /// <summary>-1 for the dead, on any axis but the first.</summary>
    public int On(int axis) => IsDead && axis > 0 ? -1 : States[axis];

    public int CyclesOn(int axis) => Waits[axis] + 1;

    public AxisState[] Members(StateSpace space)
    {
        var members = new AxisState[IsDead ? 1 : space.Axes.Count];
        for (var axis = 0; axis < members.Length; axis++)
        {
            members[axis] = new AxisState(axis, States[axis]);
        }

        return members;
    }

    public PersonState MovedTo(IReadOnlyList<AxisState> destinations, StateSpace space)
    {
        var states = States;
        var waits = Waits;
        foreach (var destination in destinations)
        {
            if (space.IsDead(destination))
            {
                return new PersonState(default(ByAxis).With(0, destination.Index), default, true) { Origin = Origin };
            }

            states = states.With(destination.Axis, destination.Index);
            waits = waits.With(destination.Axis, 0);
        }

        return this with
        {
            States = states,
            Waits = waits,
        };
    }

    /// <param name="axes">A bit for each axis whose count goes up.</param>
    /// <param name="limits">The count at which each axis stops; null for none.</param>
    public PersonState ACycleLater(int axes, int[]? limits)
    {
        for (var axis = 0; axis < limits?.Length; axis++)
        {
            axes &= CyclesOn(axis) < limits[axis] ? ~0 : ~(1 << axis);
        }
        return axes == 0 ? this : this with { Waits = Waits.Raised(axes) };
    }

    /// <param name="axes">A bit for each axis whose count is kept.</param>
    public PersonState Counting(int axes) => Waits.IsZero ? this : this with { Waits = Waits.Only(axes) };

    /// <summary>As much of the state as a value with these reads can see.</summary>
    public PersonState Only(Dependencies dependencies) =>
        (dependencies & (Dependencies.States | Dependencies.Counters)) == 0
            ? First
            : new PersonState(
                States.Only((int)((long)(dependencies & Dependencies.States) >> 32)),
                Waits.Only(CountedAxes(dependencies)),
                IsDead
            );

    public string Describe(StateSpace space) => string.Join(", ", Members(space).Select(space.NameOf));

    public string DescribeCounters(StateSpace space) =>
        string.Concat(
            space
                .Axes.Index()
                .Where(axis => CyclesOn(axis.Index) > 1)
                .Select(axis => $", cycles_in({axis.Item.Name}) {CyclesOn(axis.Index)}")
        );
}
