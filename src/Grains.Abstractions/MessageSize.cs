namespace PdSim.Grains.Abstractions;

/// <summary>
/// What one message between processes may hold. Orleans carries none over 100 MB, and a long one holds up the probes
/// behind it.
/// </summary>
internal static class MessageSize
{
    /// <summary>A request travels whole.</summary>
    public const int RequestBytes = 64 << 20;

    /// <summary>Outcomes and results travel in parts.</summary>
    public const int PartBytes = 4 << 20;

    /// <summary>A shard that would answer a tick with more counts stays beside its coordinator.</summary>
    public const int TickCounts = 4 << 20;
}
