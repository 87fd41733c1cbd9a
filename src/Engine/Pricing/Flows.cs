namespace PdSim.Engine;

/// <summary>What one cohort did in one cycle, in people. Each entry has a lane for each of the plan's kinds of profiles.</summary>
internal sealed class Flows(Plan plan)
{
    /// <summary>By state, entrants included.</summary>
    public double[] Started { get; } = new double[plan.States.Length * plan.Kinds];

    /// <summary>By edge.</summary>
    public double[] Moved { get; } = new double[plan.Cycle.Edges.Length * plan.Kinds];

    /// <summary>By ending.</summary>
    public double[] Ended { get; } = new double[plan.Cycle.Endings.Length * plan.Kinds];

    public void Clear()
    {
        Array.Clear(Started);
        Array.Clear(Moved);
        Array.Clear(Ended);
    }
}
