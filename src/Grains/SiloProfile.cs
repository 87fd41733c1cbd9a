namespace PdSim.Grains;

/// <summary>What a silo's grains need to know of it.</summary>
/// <param name="Limits">Null on a silo inside a command, which runs that command's study and has no catalog.</param>
internal sealed record SiloProfile(string Fingerprint, int Threads, StudyLimits? Limits);

/// <summary>What a cluster will accept.</summary>
internal sealed record StudyLimits
{
    public int UnfinishedStudies { get; set; } = 256;

    /// <summary>The most evaluations in one study.</summary>
    public long Evaluations { get; set; } = 10_000_000;

    /// <summary>The most people in one shard, which bounds a tick's time and memory.</summary>
    public int ShardSize { get; set; } = 10_000_000;

    /// <summary>The largest HTTP body.</summary>
    public int BodyBytes { get; set; } = 32 << 20;
}
