namespace PdSim.Engine;

/// <summary>What one cohort did in one cycle, in people. Each entry has a lane for each of the plan's groups of profiles.</summary>
internal sealed class Flows(Plan plan)
{
    /// <summary>By state, entrants included.</summary>
    public double[] Started { get; } = new double[plan.States.Length * plan.Groups];

    /// <summary>By edge.</summary>
    public double[] Moved { get; } = new double[plan.Cycle.Edges.Length * plan.Groups];

    /// <summary>By ending.</summary>
    public double[] Ended { get; } = new double[plan.Cycle.Endings.Length * plan.Groups];

    public void Clear()
    {
        Array.Clear(Started);
        Array.Clear(Moved);
        Array.Clear(Ended);
    }
}
