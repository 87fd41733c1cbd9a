using System.Security.Cryptography;
using PdSim.Grains.Abstractions;

namespace PdSim.Grains.Storage;

/// <summary>
/// One study in a store: its record, request, checkpoints and result. It has one owner at a time, who saves one change
/// at a time.
/// </summary>
internal sealed class StoredStudy(IStudyStore store, string id)
{
    public const string Folder = "studies";

    private StudyRecord? record;
    private string? version;
    private string? damage;

    public string Id => id;

    public bool Exists => record is not null || damage is not null;

    public bool IsDamaged => damage is not null;

    /// <summary>
    /// Whether the store may hold another record than this: before the first read, and after a failed write.
    /// </summary>
    public bool IsStale { get; private set; } = true;

    public StudyRecord Record =>
        record
        ?? throw new InputException(damage is null ? StudyId.NotFound(id) : $"study {id} cannot be read: {damage}");

    /// <summary>A study that cannot be read is still listed, and can be deleted.</summary>
    public StudyStatus Status =>
        damage is null
            ? Record.Status
            : new()
            {
                Id = id,
                Analysis = "",
                Model = "",
                Fingerprint = "",
                Status = StudyState.Paused,
                Reason = damage,
            };

    public static string FolderOf(string id) => $"{Folder}/{id}/";

    public static string HashOf(byte[] content) => Convert.ToHexStringLower(SHA256.HashData(content));

    public static async Task<byte[]> ReadRequestAsync(IStudyStore store, string id, string sha256)
    {
        var request = await store.ReadAsync(RequestPath(id))
            ?? throw new IOException($"the request of study {id} is missing from the store");
        return HashOf(request) == sha256
            ? request
            : throw new InvalidDataException($"the stored request of study {id} is damaged");
    }

    public async Task LoadAsync()
    {
        (var bytes, version) = await store.ReadRecordAsync(id);
        try
        {
            record = bytes is null ? null : StudyRecord.FromBytes(bytes);
            damage = null;
        }
        catch (InvalidDataException error)
        {
            record = null;
            damage = error.Message;
        }

        IsStale = false;
    }

    /// <summary>The record goes in last, so a study that has one has its request.</summary>
    public async Task CreateAsync(StudyRecord first, byte[] request)
    {
        await store.WriteAsync(RequestPath(id), request);
        await SaveAsync(first);
    }

    public async Task SaveAsync(StudyRecord changed)
    {
        IsStale = true;
        version = await store.WriteRecordAsync(id, changed.ToBytes(), version);
        record = changed;
        IsStale = false;
    }

    /// <summary>Makes a stopped study a running one. With a fingerprint, it begins again for that build.</summary>
    public async Task ReviveAsync(string? restartFor)
    {
        var old = Record;
        await SaveAsync(
            (restartFor is null ? old : old.Restarted(restartFor)).In(StudyState.Running) with
            {
                StartsWithoutProgress = 0,
            }
        );
        if (restartFor is not null)
        {
            await store.DeleteAsync(CheckpointsPath(old));
        }
    }

    public Task<byte[]> ReadRequestAsync() => ReadRequestAsync(store, id, Record.RequestSha256);

    public Task<IOpenCheckpoints> OpenCheckpointsAsync() => store.OpenCheckpointsAsync(CheckpointsPath(Record));

    public Task DropCheckpointsAsync() => store.DeleteAsync(CheckpointsPath(Record));

    public async Task FinishAsync(byte[] result)
    {
        var hashes = new List<string>();
        foreach (var part in result.Chunk(MessageSize.PartBytes))
        {
            await store.WriteAsync(ResultPath(hashes.Count), part);
            hashes.Add(HashOf(part));
        }

        var done = Record.In(StudyState.Done);
        await SaveAsync(
            done with
            {
                ResultParts = hashes.Count,
                ResultSha256 = hashes,
                Status = done.Status with { Total = done.Status.Done, Progress = 1 },
            }
        );
    }

    public Task FailAsync(string reason, IReadOnlyList<Problem> problems) =>
        SaveAsync(
            Record with
            {
                Status = Record.Status with { Status = StudyState.Failed, Reason = reason, Problems = problems },
            }
        );

    /// <summary>A part of result.json, or null after the last.</summary>
    public async Task<byte[]?> ReadResultAsync(int part)
    {
        if (part >= Record.ResultParts)
        {
            return null;
        }

        var bytes = await store.ReadAsync(ResultPath(part))
            ?? throw new InvalidDataException($"the result of study {id} is missing from the store");
        return IsWhole(part, bytes)
            ? bytes
            : throw new InvalidDataException(
                $"the stored result of study {id} is damaged; delete the study, and run it again"
            );
    }

    public async Task DeleteAsync()
    {
        IsStale = true;
        await store.DeleteStudyAsync(id, version);
        record = null;
        version = null;
        damage = null;
        IsStale = false;
    }

    private static string RequestPath(string id) => $"{FolderOf(id)}request.json";

    /// <summary>
    /// Without hashes, a part is known by its length, and the last by the brace that closes the result.
    /// </summary>
    private bool IsWhole(int part, byte[] bytes) =>
        Record.ResultSha256 is { } hashes ? HashOf(bytes) == hashes.ElementAtOrDefault(part)
        : part < Record.ResultParts - 1 ? bytes.Length == MessageSize.PartBytes
        : bytes.AsSpan().EndsWith("\n}\n"u8) || (part > 0 && bytes.Length > 0 && "}\n"u8.EndsWith(bytes));

    private string CheckpointsPath(StudyRecord of) => $"{FolderOf(id)}pieces-{of.Run}";

    private string ResultPath(int part) => $"{FolderOf(id)}result-{Record.Run}-{part}";
}
