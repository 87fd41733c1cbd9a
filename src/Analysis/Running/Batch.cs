using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using PdSim.Engine;

namespace PdSim.Analysis.Running;

/// <summary>Evaluations that travel, finish and are stored together. An iteration never spans two batches.</summary>
/// <remarks>Its JSON names its stored checkpoint, so the names in that JSON must not change.</remarks>
internal sealed record Batch(
    [property: JsonPropertyName("Conditions")] RunOptions Options,
    IReadOnlyList<Evaluation> Evaluations
)
{
    public static Batch FromBytes(ReadOnlySpan<byte> json) =>
        JsonSerializer.Deserialize(json, BatchJson.Default.Batch)
        ?? throw new InvalidDataException("A batch cannot be null.");

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this, BatchJson.Default.Batch);

    /// <summary>Names the batch by its content, so that a resumed study finds what it has finished.</summary>
    public string ComputeKey() => Convert.ToHexStringLower(SHA256.HashData(ToBytes()), 0, 16);
}

/// <summary>Generated, so that a short command spends no time on reflection.</summary>
[JsonSerializable(typeof(Batch))]
internal sealed partial class BatchJson : JsonSerializerContext;
