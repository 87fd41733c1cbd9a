namespace PdSim.Grains;

/// <summary>All that a silo needs to do a piece of a study from nothing, so no grain below the study stores anything.</summary>
/// <param name="Run">The study's run, under which a silo keeps its model.</param>
/// <param name="Batch">The evaluations, as JSON: one for a scenario or a shard.</param>
/// <param name="Spread">Whether shards go to every silo, or stay beside their coordinator.</param>
/// <param name="Trace">The W3C id of the span that this work belongs to.</param>
[GenerateSerializer]
[Immutable]
[Alias("work-order")]
internal sealed record WorkOrder(string Study, string Run, string Fingerprint, int? ShardSize, byte[] Batch, bool Spread, string? Trace);

/// <param name="Outcomes">The packed outcomes, or null while the work goes on.</param>
[GenerateSerializer]
[Immutable]
[Alias("job-report")]
internal sealed record JobReport(double Progress, byte[]? Outcomes);
