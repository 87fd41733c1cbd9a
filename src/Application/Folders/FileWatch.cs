namespace PdSim.Application.Folders;

/// <summary>Remembers the files that were read, or looked for, so as to tell when any has changed.</summary>
internal sealed class FileWatch
{
    private readonly System.Collections.Concurrent.ConcurrentDictionary<string, (DateTime, long)?> stamps = [];

    public bool HasChanged => stamps.Any(file => StampOf(file.Key) != file.Value);

    /// <summary>Call this before the file is read.</summary>
    public void Add(string path) => stamps.TryAdd(path, StampOf(path));

    private static (DateTime, long)? StampOf(string path) =>
        new FileInfo(path) is { Exists: true } file ? (file.LastWriteTimeUtc, file.Length) : null;
}
