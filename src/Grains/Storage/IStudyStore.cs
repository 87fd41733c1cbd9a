using PdSim.Analysis.Running;

namespace PdSim.Grains.Storage;

/// <summary>
/// Where studies are kept: a folder, or Azure Storage. Every write is whole or absent, and every failure is an
/// <see cref="IOException"/>.
/// </summary>
internal interface IStudyStore
{
    /// <summary>A study's record and its version, or nulls.</summary>
    Task<(byte[]? Record, string? Version)> ReadRecordAsync(string id);

    /// <summary>Replaces the given version, and gives the new one.</summary>
    /// <exception cref="RecordChangedException">Someone else has written since.</exception>
    Task<string?> WriteRecordAsync(string id, byte[] record, string? version);

    /// <summary>Removes the record, and everything under <see cref="StoredStudy.FolderOf"/>.</summary>
    Task DeleteStudyAsync(string id, string? version);

    Task<byte[]?> ReadAsync(string path);

    Task WriteAsync(string path, byte[] content);

    /// <summary>Removes whatever has a path that begins so.</summary>
    Task DeleteAsync(string prefix);

    /// <summary>The names in a folder, in ordinal order, from after the given one.</summary>
    Task<string[]> ListAsync(string folder, string? after, int count);

    Task<IOpenCheckpoints> OpenCheckpointsAsync(string path);
}

internal interface IOpenCheckpoints : ICheckpointStore, IDisposable;

internal sealed class RecordChangedException(string id)
    : IOException($"the record of study {id} was changed by another silo");
