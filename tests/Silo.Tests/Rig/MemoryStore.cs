using System.Collections.Concurrent;
using PdSim.Grains.Storage;

namespace PdSim.Silo.Tests.Rig;

/// <summary>Storage that all of a test's silos share, which can hold a study at a chosen piece, or fail.</summary>
internal sealed class MemoryStore : IStudyStore
{
    private readonly ConcurrentDictionary<string, byte[]> files = [];
    private readonly Dictionary<string, (byte[]? Record, string? Version)> records = [];
    private readonly ConcurrentDictionary<string, int> allowances = [];
    private readonly ConcurrentQueue<string> checkpointsWritten = [];

    /// <summary>If set, why no piece can be written.</summary>
    public string? Fault { get; set; }

    /// <summary>Given a file's path, says what its writing must wait for.</summary>
    public Func<string, Task>? BeforeWrite { get; set; }

    /// <summary>How long it takes to read or write a piece.</summary>
    public TimeSpan Latency { get; set; }

    public IEnumerable<string> Paths => files.Keys;

    /// <summary>The key of every piece that was ever written for a study, with any repeats.</summary>
    public List<string> CheckpointsOf(string id) =>
        [.. checkpointsWritten.Where(path => path.StartsWith(StoredStudy.FolderOf(id), StringComparison.Ordinal))];

    /// <summary>Makes a study wait once it has stored so many pieces.</summary>
    public void Hold(string id, int checkpoints) => allowances[id] = checkpoints;

    public void Release(string id) => allowances.TryRemove(id, out _);

    public Task<(byte[]? Record, string? Version)> ReadRecordAsync(string id)
    {
        lock (records)
        {
            return Task.FromResult(records.GetValueOrDefault(id));
        }
    }

    public Task<string?> WriteRecordAsync(string id, byte[] record, string? version)
    {
        lock (records)
        {
            records[id] =
                records.GetValueOrDefault(id).Version == version
                    ? (record, Guid.NewGuid().ToString())
                    : throw new RecordChangedException(id);
            return Task.FromResult(records[id].Version);
        }
    }

    public Task DeleteStudyAsync(string id, string? version)
    {
        lock (records)
        {
            records.Remove(id);
        }

        return DeleteAsync(StoredStudy.FolderOf(id));
    }

    public Task<byte[]?> ReadAsync(string path) => Task.FromResult(files.GetValueOrDefault(path));

    public async Task WriteAsync(string path, byte[] content)
    {
        await (BeforeWrite?.Invoke(path) ?? Task.CompletedTask);
        files[path] = content;
    }

    public Task DeleteAsync(string prefix) =>
        Task.FromResult(Under(prefix).ToList().RemoveAll(path => files.TryRemove(path, out _)));

    public Task<string[]> ListAsync(string folder, string? after, int count) =>
        Task.FromResult<string[]>([
            .. Under($"{folder}/")
                .Select(path => path[(folder.Length + 1)..])
                .Where(name => string.CompareOrdinal(name, after) > 0)
                .Order(StringComparer.Ordinal)
                .Take(count),
        ]);

    public Task<IOpenCheckpoints> OpenCheckpointsAsync(string path) =>
        Task.FromResult<IOpenCheckpoints>(new Pieces(this, path));

    private IEnumerable<string> Under(string prefix) =>
        files.Keys.Where(path => path.StartsWith(prefix, StringComparison.Ordinal));

    private bool TryWriteCheckpoint(string path, byte[] checkpoint)
    {
        lock (checkpointsWritten)
        {
            var id = path.Split('/')[1];
            if (allowances.TryGetValue(id, out var allowed) && CheckpointsOf(id).Count >= allowed)
            {
                return false;
            }

            files[path] = Fault is null ? checkpoint : throw new IOException(Fault);
            checkpointsWritten.Enqueue(path);
            return true;
        }
    }

    private sealed class Pieces(MemoryStore store, string folder) : IOpenCheckpoints
    {
        public async Task<byte[]?> ReadAsync(string key, CancellationToken cancellation)
        {
            await Task.Delay(store.Latency, cancellation);
            return await store.ReadAsync($"{folder}/{key}");
        }

        public async Task WriteAsync(string key, byte[] checkpoint, CancellationToken cancellation)
        {
            await Task.Delay(store.Latency, cancellation);
            while (!store.TryWriteCheckpoint($"{folder}/{key}", checkpoint))
            {
                await Task.Delay(20, cancellation);
            }
        }

        public void Dispose() { }
    }
}
