namespace PdSim.Engine;

/// <summary>A person's state on every axis, and how long they have been in it where that matters. Each axis has 16 bits.</summary>
/// <param name="Waits">Cycles in the state, less one.</param>
internal sealed record PersonState(UInt128 States, UInt128 Waits, bool IsDead)
{
    private const int Bits = 16;

    /// <summary>The first state of every axis.</summary>
    public static PersonState First { get; } = new(0, 0, false);

    /// <summary>The same states, with no time counted.</summary>
    public PersonState Fresh => Waits == 0 ? this : this with { Waits = 0 };

    /// <summary>-1 for the dead, on any axis but the first.</summary>
    public int On(int axis) => IsDead && axis > 0 ? -1 : (ushort)(States >> (axis * Bits));

    public int CyclesOn(int axis) => (ushort)(Waits >> (axis * Bits)) + 1;

    public IEnumerable<AxisState> Members(StateSpace space) => Enumerable.Range(0, IsDead ? 1 : space.Axes.Count).Select(axis => new AxisState(axis, On(axis)));

    public PersonState MovedTo(IReadOnlyList<AxisState> destinations, StateSpace space)
    {
        var (states, waits) = (States, Waits);
        foreach (var destination in destinations)
        {
            if (space.IsDead(destination))
            {
                return new PersonState((uint)destination.Index, 0, true);
            }

            var others = ~Field(1 << destination.Axis);
            states = (states & others) | ((UInt128)(uint)destination.Index << (destination.Axis * Bits));
            waits &= others;
        }

        return new PersonState(states, waits, false);
    }

    /// <param name="axes">A bit for each axis whose count goes up.</param>
    public PersonState ACycleLater(int axes) => axes == 0 ? this : this with { Waits = Waits + (Field(axes) & (UInt128.MaxValue / ushort.MaxValue)) };

    /// <param name="axes">A bit for each axis whose count is kept.</param>
    public PersonState Counting(int axes) => Waits == 0 ? this : this with { Waits = Waits & Field(axes) };

    /// <summary>As much of the state as a value with these reads can see.</summary>
    public PersonState Only(Reads reads) => (reads & (Reads.States | Reads.Counters)) == 0 ? First
        : new PersonState(States & Field((int)((long)(reads & Reads.States) >> 32)), Waits & Field(CountedAxes(reads)), IsDead);

    /// <summary>A bit for each axis whose count of cycles is read.</summary>
    public static int CountedAxes(Reads reads) => (int)((long)(reads & Reads.Counters) >> 40);

    public string Describe(StateSpace space) => string.Join(", ", Members(space).Select(space.NameOf));

    public string DescribeCounters(StateSpace space) =>
        string.Concat(space.Axes.Index().Where(axis => CyclesOn(axis.Index) > 1).Select(axis => $", cycles_in({axis.Item.Name}) {CyclesOn(axis.Index)}"));

    private static UInt128 Field(int axes)
    {
        var field = UInt128.Zero;
        for (var axis = 0; axes >> axis != 0; axis++)
        {
            field |= (UInt128)(uint)(((axes >> axis) & 1) * ushort.MaxValue) << (axis * Bits);
        }

        return field;
    }
}
