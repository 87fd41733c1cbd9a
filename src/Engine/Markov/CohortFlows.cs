using PdSim.Engine.Markov.Compiling;

namespace PdSim.Engine.Markov;

/// <summary>
/// What one cohort did in one cycle, in people. Each entry has a lane for each of the model's kinds of profiles.
/// </summary>
internal sealed class CohortFlows(CompiledModel compiled)
{
    /// <summary>By state, entrants included.</summary>
    public double[] Started { get; } = new double[compiled.States.Length * compiled.Kinds];

    /// <summary>By edge.</summary>
    public double[] Moved { get; } = new double[compiled.Cycle.Edges.Length * compiled.Kinds];

    /// <summary>By ending.</summary>
    public double[] Ended { get; } = new double[compiled.Cycle.Terminals.Length * compiled.Kinds];

    public void Clear()
    {
        Started.AsSpan().Clear();
        Moved.AsSpan().Clear();
        Ended.AsSpan().Clear();
    }
}
