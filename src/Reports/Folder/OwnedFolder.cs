using System.Diagnostics;

namespace PdSim.Reports.Folder;

/// <summary>
/// A folder held by one command, in which only files that pdsim wrote, and nobody has changed, are ever replaced.
/// </summary>
internal sealed class OwnedFolder : IDisposable
{
    private const string LockName = ".pdsim-lock";
    private const string StagingName = ".pdsim-staging";

    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(2);

    private readonly string directory;
    private readonly FileStream held;

    private OwnedFolder(string directory, FileStream held)
    {
        this.directory = directory;
        this.held = held;
    }

    public static void Check(string directory, IReadOnlyList<string> paths)
    {
        if (string.IsNullOrWhiteSpace(directory))
        {
            throw new InputException("the output folder needs a name");
        }

        var existing = Path.GetFullPath(directory);
        while (!Path.Exists(existing) && Path.GetDirectoryName(existing) is { } parent)
        {
            existing = parent;
        }

        if (!Directory.Exists(existing))
        {
            throw new InputException($"cannot write to the folder \"{directory}\": \"{existing}\" is a file");
        }

        try
        {
            File.Create(Path.Combine(existing, $".pdsim-probe-{Guid.NewGuid():N}"), 1, FileOptions.DeleteOnClose)
                .Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"cannot write to the folder \"{directory}\": files cannot be made in \"{existing}\""
            );
        }

        if (Directory.Exists(directory))
        {
            using var folder = Open(directory, CancellationToken.None);
            folder.RefuseLosses(FileRecord.Read(directory).Files, paths.ToDictionary(path => path, _ => ""));
        }
    }

    /// <summary>Creates the folder if need be, and waits until no other command is writing to it.</summary>
    public static OwnedFolder Open(string directory, CancellationToken cancellation)
    {
        Directory.CreateDirectory(directory);
        var path = Path.Combine(directory, LockName);
        var waiting = Stopwatch.StartNew();
        var misses = 0;
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                return new(
                    directory,
                    new FileStream(
                        path,
                        FileMode.OpenOrCreate,
                        FileAccess.ReadWrite,
                        FileShare.None,
                        1,
                        FileOptions.DeleteOnClose
                    )
                );
            }
            catch (IOException) when (File.Exists(path) ? waiting.Elapsed < LongestWait : ++misses < 10)
            {
                // With no lock file there, either its holder has just gone, or none can be made.
                cancellation.WaitHandle.WaitOne(20);
            }
        }
    }

    /// <summary>Puts these files, in order, in place of all that pdsim wrote before, except those to keep.</summary>
    public void Replace(IReadOnlyList<OutputFile> files, Func<string, bool> keep, CancellationToken cancellation)
    {
        if (files.FirstOrDefault(file => !FileRecord.IsInside(file.Path)) is { } stray)
        {
            throw new InputException($"\"{stray.Path}\" would lie outside the folder \"{directory}\"");
        }

        // The lock file is there, so its name in capitals tells whether this disk ignores case.
        var names = File.Exists(At(LockName.ToUpperInvariant()))
            ? StringComparer.OrdinalIgnoreCase
            : StringComparer.Ordinal;
        if (files.GroupBy(file => file.Path, names).FirstOrDefault(same => same.Count() > 1) is { } clash)
        {
            throw new InputException(
                $"two files would both be \"{clash.Key}\", since the disk of \"{directory}\" ignores case; rename one"
            );
        }

        var before = FileRecord.Read(directory).Files;
        var old = before
            .Where(file => !keep(file.Key))
            .GroupBy(file => file.Key, names)
            .ToDictionary(same => same.Key, same => same.SelectMany(file => file.Value).ToArray(), names);
        var hashes = files.ToDictionary(file => file.Path, file => file.Hash);
        RefuseLosses(old, hashes);

        // A user's file that already has the right content stays theirs.
        var incoming = files.Where(file => old.ContainsKey(file.Path) || !File.Exists(At(file.Path))).ToList();
        var after = before
            .Where(file => keep(file.Key))
            .Concat(incoming.Select(file => KeyValuePair.Create(file.Path, new[] { hashes[file.Path] })))
            .ToDictionary();
        var during = before
            .Concat(after)
            .GroupBy(file => file.Key)
            .ToDictionary(same => same.Key, same => same.SelectMany(file => file.Value).Distinct().ToArray());
        try
        {
            // Whatever needs space or time is done aside. What follows is only deleting and renaming.
            RemoveStaging();
            Directory.CreateDirectory(At(StagingName));
            var staged = incoming.Select((file, index) => Stage($"{index}", file.Content, cancellation)).ToList();
            var recordDuring = Stage("during", new FileRecord(1, during).ToJson(), cancellation);
            var recordAfter = Stage("after", new FileRecord(1, after).ToJson(), cancellation);
            incoming.ForEach(file => Directory.CreateDirectory(Path.GetDirectoryName(At(file.Path))!));

            // All of the old run goes before any of the new arrives, so even a crash here cannot mix the two.
            SharedFile.Replace(recordDuring, At(FileRecord.Name));
            foreach (var path in old.Keys.Reverse().Where(path => File.Exists(At(path))))
            {
                SharedFile.Retry(() => File.Delete(At(path)));
            }

            foreach (var (file, source) in incoming.Zip(staged))
            {
                SharedFile.Retry(() => File.Move(source, At(file.Path)));
            }

            SharedFile.Replace(recordAfter, At(FileRecord.Name));
            RemoveEmptied(old.Keys);
        }
        finally
        {
            RemoveStaging();
        }
    }

    /// <summary>Whether pdsim wrote this file.</summary>
    public bool Owns(string path) => FileRecord.Read(directory).Files.ContainsKey(path);

    public void Dispose() => held.Dispose();

    private static IEnumerable<string> Parents(string path)
    {
        for (var end = path.LastIndexOf('/'); end > 0; end = path.LastIndexOf('/', end - 1))
        {
            yield return path[..end];
        }
    }

    private string At(string path) => Path.Combine(directory, path);

    private void RefuseLosses(Dictionary<string, string[]> old, Dictionary<string, string> incoming)
    {
        var problems = old
            .Keys.Union(incoming.Keys)
            .Select(path => Loss(path, old.GetValueOrDefault(path), incoming.GetValueOrDefault(path)))
            .OfType<Problem>()
            .DistinctBy(problem => problem.File)
            .ToList();
        if (problems.Count > 0)
        {
            throw new InputException(problems);
        }
    }

    private Problem? Loss(string path, string[]? written, string? incoming)
    {
        Problem Refusal(string place, string cause) =>
            new($"{cause}; move it, or choose another folder") { File = At(place) };

        var link = Parents(path).Prepend(path).FirstOrDefault(place => new FileInfo(At(place)).LinkTarget is not null);
        if (link is not null)
        {
            return Refusal(link, "this is a link, and pdsim does not write through links");
        }

        var obstacle = Directory.Exists(At(path))
            ? path
            : Parents(path).FirstOrDefault(place => File.Exists(At(place)));
        if (obstacle is not null)
        {
            return Refusal(obstacle, "this is in the way of the results");
        }

        var present = File.Exists(At(path)) ? FileRecord.HashOf(At(path)) : null;
        return present is null || present == incoming || written?.Contains(present) == true
            ? null
            : Refusal(
                path,
                written is null
                    ? "pdsim did not write this file, and will not replace it"
                    : "this file has changed since pdsim wrote it, and will not be replaced"
            );
    }

    private string Stage(string name, byte[] content, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var path = Path.Combine(At(StagingName), name);
        using var stream = new FileStream(path, FileMode.CreateNew);
        stream.Write(content);
        stream.Flush(flushToDisk: true);
        return path;
    }

    private void RemoveStaging()
    {
        if (Directory.Exists(At(StagingName)))
        {
            Directory.Delete(At(StagingName), recursive: true);
        }
    }

    private void RemoveEmptied(IEnumerable<string> paths)
    {
        foreach (
            var parent in paths.SelectMany(Parents).Distinct().OrderByDescending(parent => parent.Length).Select(At)
        )
        {
            if (Directory.Exists(parent) && !Directory.EnumerateFileSystemEntries(parent).Any())
            {
                Directory.Delete(parent);
            }
        }
    }
}
