namespace PdSim.Engine.Markov;

/// <summary>
/// Lets a method be compiled a second time for a model with no traits, where every loop over lanes falls away.
/// </summary>
internal interface ILaneCount
{
    static abstract int Of(int lanes);
}

internal readonly struct OneLane : ILaneCount
{
    public static int Of(int lanes) => 1;
}

internal readonly struct AnyLanes : ILaneCount
{
    public static int Of(int lanes) => lanes;
}
