using System.Security.Cryptography;
using System.Text.Json;

namespace PdSim.Analysis;

/// <summary>Evaluations that travel, finish and are stored together. An iteration never spans two batches.</summary>
internal sealed record Batch(Conditions Conditions, IReadOnlyList<Evaluation> Evaluations)
{
    public static Batch FromBytes(ReadOnlySpan<byte> json) =>
        JsonSerializer.Deserialize<Batch>(json) ?? throw new InvalidDataException("A batch cannot be null.");

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this);

    /// <summary>Names the batch by its content, so that a resumed study finds what it has finished.</summary>
    public string ComputeKey() => Convert.ToHexStringLower(SHA256.HashData(ToBytes()), 0, 16);
}
