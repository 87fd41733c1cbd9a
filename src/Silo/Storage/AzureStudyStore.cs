using System.Collections.Concurrent;
using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Orleans.Storage;
using PdSim.Grains.Abstractions.Connecting;
using PdSim.Grains.Storage;

namespace PdSim.Silo.Storage;

/// <summary>
/// Studies in a blob container. Records are Orleans grain state, whose versions stop two silos from both owning a
/// study.
/// </summary>
internal sealed class AzureStudyStore(BlobContainerClient container, IGrainStorage records) : IStudyStore
{
    private const string StateName = "record";

    public static BlobServiceClient Connect(ClusterConnection connection)
    {
        // About a minute of retries, so that a finished checkpoint waits out a short outage.
        var options = new BlobClientOptions
        {
            Retry =
            {
                MaxRetries = 22,
                Delay = TimeSpan.FromMilliseconds(200),
                MaxDelay = TimeSpan.FromSeconds(3),
                NetworkTimeout = TimeSpan.FromSeconds(30),
            },
        };
        return ClusterConnection.Open(() =>
            connection.Credential() is { } credential
                ? new BlobServiceClient(connection.EndpointOf("blob"), credential, options)
                : new BlobServiceClient(connection.Storage, options)
        );
    }

    public Task<(byte[]? Record, string? Version)> ReadRecordAsync(string id) =>
        AskAsync<(byte[]?, string?)>(async () =>
        {
            var state = new GrainState<RecordBytes>(new RecordBytes());
            await records.ReadStateAsync(StateName, GrainOf(id), state);
            return (state.RecordExists ? state.State!.Json : null, state.ETag);
        });

    public Task<string?> WriteRecordAsync(string id, byte[] record, string? version) =>
        AskAsync(async () =>
        {
            var state = new GrainState<RecordBytes>(new RecordBytes { Json = record }, version);
            try
            {
                await records.WriteStateAsync(StateName, GrainOf(id), state);
                return state.ETag;
            }
            catch (InconsistentStateException)
            {
                throw new RecordChangedException(id);
            }
        });

    public async Task DeleteStudyAsync(string id, string? version)
    {
        // The record goes last, so that a deletion that is cut short can be found and repeated.
        await DeleteAsync(StoredStudy.FolderOf(id));
        if (version is not null)
        {
            await TellAsync(() =>
                records.ClearStateAsync(StateName, GrainOf(id), new GrainState<RecordBytes>(new RecordBytes(), version))
            );
        }
    }

    public Task<byte[]?> ReadAsync(string path) => ReadAsync(path, CancellationToken.None);

    public Task WriteAsync(string path, byte[] content) => WriteAsync(path, content, CancellationToken.None);

    public Task DeleteAsync(string prefix) =>
        TellAsync(() =>
            Parallel.ForEachAsync(
                container.GetBlobsAsync(BlobTraits.None, BlobStates.None, prefix, CancellationToken.None),
                new ParallelOptions { MaxDegreeOfParallelism = 8 },
                async (blob, cancellation) =>
                    await container.DeleteBlobIfExistsAsync(blob.Name, cancellationToken: cancellation)
            )
        );

    public Task<string[]> ListAsync(string folder, string? after, int count) =>
        AskAsync(async () =>
            await container
                .GetBlobsAsync(BlobTraits.None, BlobStates.None, $"{folder}/", CancellationToken.None)
                .Select(blob => blob.Name[(folder.Length + 1)..])
                .Where(name => string.CompareOrdinal(name, after) > 0)
                .Take(count)
                .ToArrayAsync()
        );

    public async Task<IOpenCheckpoints> OpenCheckpointsAsync(string path) =>
        new BlobCheckpoints(this, path, await ListAsync(path, after: null, int.MaxValue));

    private static GrainId GrainOf(string id) => GrainId.Create("study", id);

    private static async Task<T> AskAsync<T>(Func<Task<T>> ask)
    {
        try
        {
            return await ask();
        }
        catch (Exception error) when (error is not (RecordChangedException or OperationCanceledException))
        {
            throw new IOException($"the cluster's storage cannot be used: {AzureClients.CauseOf(error)}");
        }
    }

    private static Task<bool> TellAsync(Func<Task> tell) =>
        AskAsync(async () =>
        {
            await tell();
            return true;
        });

    private Task<byte[]?> ReadAsync(string path, CancellationToken cancellation) =>
        AskAsync(async () =>
        {
            try
            {
                return (await container.GetBlobClient(path).DownloadContentAsync(cancellation)).Value.Content.ToArray();
            }
            catch (RequestFailedException error) when (error.ErrorCode == BlobErrorCode.BlobNotFound)
            {
                return null;
            }
        });

    private Task<bool> WriteAsync(string path, byte[] content, CancellationToken cancellation) =>
        TellAsync(() =>
            container.GetBlobClient(path).UploadAsync(new BinaryData(content), overwrite: true, cancellation)
        );

    /// <summary>Stores a record as the JSON that it already is.</summary>
    internal sealed class RecordSerializer : IGrainStorageSerializer
    {
        public BinaryData Serialize<T>(T? input) => new(((RecordBytes)(object)input!).Json);

        public T Deserialize<T>(BinaryData input) => (T)(object)new RecordBytes { Json = input.ToArray() };
    }

    private sealed class RecordBytes
    {
        public byte[] Json { get; init; } = [];
    }

    /// <summary>
    /// A blob for each checkpoint. They are listed once, so that a checkpoint that is missing costs no request.
    /// </summary>
    private sealed class BlobCheckpoints(AzureStudyStore store, string folder, string[] found) : IOpenCheckpoints
    {
        private readonly ConcurrentDictionary<string, bool> keys = new(
            found.Select(key => KeyValuePair.Create(key, true))
        );

        public async Task<byte[]?> ReadAsync(string key, CancellationToken cancellation) =>
            keys.ContainsKey(key) ? await store.ReadAsync($"{folder}/{key}", cancellation) : null;

        public async Task WriteAsync(string key, byte[] checkpoint, CancellationToken cancellation)
        {
            await store.WriteAsync($"{folder}/{key}", checkpoint, cancellation);
            keys[key] = true;
        }

        public void Dispose() { }
    }
}
