namespace PdSim.Modeling.Parts;

/// <summary>One state on one axis.</summary>
internal readonly record struct AxisState(int Axis, int Index);

internal sealed record StateAxis(string Name, IReadOnlyList<string> States);

/// <param name="Dead">The indices on the first axis of the states that end a life.</param>
internal sealed record StateSpace(IReadOnlyList<StateAxis> Axes, IReadOnlySet<int> Dead)
{
    public IEnumerable<AxisState> All =>
        Axes.SelectMany((axis, index) => axis.States.Select((_, state) => new AxisState(index, state)));

    public string NameOf(AxisState state) => Axes[state.Axis].States[state.Index];

    public bool IsDead(AxisState state) => state.Axis == 0 && Dead.Contains(state.Index);

    /// <summary>-1 if there is none.</summary>
    public int FindAxis(string name) => Axes.Select(axis => axis.Name).ToList().IndexOf(name);
}
