namespace PdSim.Grains.Abstractions.Work;

/// <summary>
/// All that a silo needs to compute some evaluations from scratch, so that only the study grain stores anything.
/// </summary>
/// <param name="Request">The hash of the study's stored request, which holds its model.</param>
/// <param name="Key">Names the evaluations within the study.</param>
/// <param name="Batch">The evaluations, as JSON: one for a scenario or a shard.</param>
/// <param name="Spread">Whether shards go to every silo, or stay beside their coordinator.</param>
/// <param name="Trace">The W3C id of the span that this work belongs to.</param>
[GenerateSerializer]
[Immutable]
[Alias("work-order")]
internal sealed record WorkOrder(
    string Study,
    string Request,
    string Fingerprint,
    string Key,
    byte[] Batch,
    bool Spread,
    string? Trace
)
{
    /// <summary>No result may mix two builds, whoever chose the silo.</summary>
    public void Require(string fingerprint)
    {
        if (fingerprint != Fingerprint)
        {
            throw new RefusalException(Refusal.Unavailable, $"this silo runs build {fingerprint}, not {Fingerprint}");
        }
    }
}

/// <param name="Outcomes">The packed outcomes or their next part; null while the work goes on.</param>
/// <param name="Remaining">How many bytes follow this part.</param>
[GenerateSerializer]
[Immutable]
[Alias("job-report")]
internal sealed record JobReport(double Progress, byte[]? Outcomes, int Remaining = 0);
