using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace PdSim.Grains;

/// <summary>The spans and metrics that a silo offers. They cost next to nothing while nobody listens.</summary>
internal static class Telemetry
{
    public const string Name = "PdSim";

    private static readonly ActivitySource Source = new(Name);
    private static readonly Meter Meter = new(Name);

    public static Counter<long> PersonCycles { get; } =
        Meter.CreateCounter<long>("pdsim.person_cycles", "{person-cycle}", "Person-cycles simulated.");

    public static Counter<long> Evaluations { get; } =
        Meter.CreateCounter<long>("pdsim.evaluations", "{evaluation}", "Evaluations solved on this silo.");

    public static Counter<long> Replays { get; } =
        Meter.CreateCounter<long>("pdsim.replays", "{shard}", "Lost shards that were rebuilt by replaying.");

    public static Counter<long> Retries { get; } =
        Meter.CreateCounter<long>("pdsim.retries", "{job}", "Jobs that were sent again after a silo failed them.");

    public static UpDownCounter<long> UnfinishedStudies { get; } =
        Meter.CreateUpDownCounter<long>(
            "pdsim.studies.unfinished",
            "{study}",
            "Studies that are accepted and not ended."
        );

    /// <param name="parent">The W3C id of the span that this one belongs to; null begins a trace.</param>
    public static Activity? Begin(string name, string study, string? parent)
    {
        Activity.Current = null;
        return Source.StartActivity(name, ActivityKind.Internal, parent)?.SetTag("pdsim.study", study);
    }
}
