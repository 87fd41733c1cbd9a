using PdSim.Grains.Storage;

namespace PdSim.Silo.Storage;

/// <summary>Studies in a folder. A <see cref="FileLock"/> gives each one owner, so records need no versions.</summary>
/// <param name="flush">
/// Whether each file must reach the disk before it counts. A command that is merely killed loses nothing without.
/// </param>
internal sealed class FolderStudyStore(string root, bool flush) : IStudyStore
{
    private const string Unfinished = ".part";

    public async Task<(byte[]? Record, string? Version)> ReadRecordAsync(string id) =>
        (await ReadAsync(RecordPath(id)), null);

    public async Task<string?> WriteRecordAsync(string id, byte[] record, string? version)
    {
        await WriteAsync(RecordPath(id), record);
        return null;
    }

    public Task DeleteStudyAsync(string id, string? version)
    {
        if (Directory.Exists(At(StoredStudy.FolderOf(id))))
        {
            // With its record gone the study is gone, wherever this is cut short.
            File.Delete(At(RecordPath(id)));
            Directory.Delete(At(StoredStudy.FolderOf(id)), recursive: true);
        }

        return Task.CompletedTask;
    }

    public Task<byte[]?> ReadAsync(string path)
    {
        try
        {
            return Task.FromResult(File.Exists(At(path)) ? SharedFile.Read(At(path)) : null);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return Task.FromResult<byte[]?>(null);
        }
    }

    public Task WriteAsync(string path, byte[] content)
    {
        if (flush)
        {
            // A flush can take a while, and a grain may be the caller.
            return Task.Run(() => Write(At(path), content));
        }

        Write(At(path), content);
        return Task.CompletedTask;
    }

    public Task DeleteAsync(string prefix)
    {
        var folder = Path.GetDirectoryName(At(prefix))!;
        foreach (var file in Directory.Exists(folder) ? Directory.GetFiles(folder, Path.GetFileName(prefix) + "*") : [])
        {
            File.Delete(file);
        }

        return Task.CompletedTask;
    }

    public Task<string[]> ListAsync(string folder, string? after, int count) =>
        Task.FromResult<string[]>(
            !Directory.Exists(At(folder))
                ? []
                :
                [
                    .. Directory
                        .EnumerateFileSystemEntries(At(folder))
                        .Select(path => Path.GetFileName(path))
                        .Where(name =>
                            !name.EndsWith(Unfinished, StringComparison.Ordinal)
                            && string.CompareOrdinal(name, after) > 0
                        )
                        .Order(StringComparer.Ordinal)
                        .Take(count),
                ]
        );

    public Task<IOpenCheckpoints> OpenCheckpointsAsync(string path) =>
        Task.FromResult<IOpenCheckpoints>(new CheckpointLog(At(path)));

    private static string RecordPath(string id) => $"{StoredStudy.FolderOf(id)}record.json";

    private string At(string path) => Path.Combine(root, path);

    private void Write(string path, byte[] content)
    {
        var temporary = path + Unfinished;
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            using (var file = File.OpenHandle(temporary, FileMode.Create, FileAccess.Write))
            {
                RandomAccess.Write(file, content, 0);
                if (flush)
                {
                    RandomAccess.FlushToDisk(file);
                }
            }

            SharedFile.Replace(temporary, path);
        }
        catch (Exception error) when (DiskFault.Is(error))
        {
            throw DiskFault.Explain(root, error);
        }
    }
}
