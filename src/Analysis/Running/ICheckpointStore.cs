namespace PdSim.Analysis.Running;

/// <summary>
/// Holds one study's finished batches. A checkpoint is written whole or not at all, and never changes.
/// </summary>
internal interface ICheckpointStore
{
    /// <summary>The checkpoint, or null if there is none.</summary>
    Task<byte[]?> ReadAsync(string key, CancellationToken cancellation);

    Task WriteAsync(string key, byte[] checkpoint, CancellationToken cancellation);
}
