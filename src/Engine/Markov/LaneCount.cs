using System.Runtime.CompilerServices;

namespace PdSim.Engine.Markov;

/// <summary>
/// Lets a method be compiled a second time for a model with no traits, where every loop over lanes falls away.
/// </summary>
internal static class LaneCount
{
    // A static interface member would keep its callers from being precompiled.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Of<T>(int lanes)
        where T : struct => typeof(T) == typeof(OneLane) ? 1 : lanes;
}

internal readonly struct OneLane;

internal readonly struct AnyLanes;
