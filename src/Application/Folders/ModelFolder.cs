using PdSim.Application.Files;
using PdSim.Modeling.Files;
using PdSim.Reports;

namespace PdSim.Application.Folders;

/// <summary>
/// A folder of models, tables and results that no name or link can lead out of. Names are paths from its root, with
/// forward slashes.
/// </summary>
internal sealed class ModelFolder
{
    private const int MostLinks = 40;
    private const int DeepestSearch = 6;
    private const int MostFoldersSearched = 2000;

    private static readonly EnumerationOptions Visible = new();

    public ModelFolder(string path) =>
        Root = Directory.Exists(path)
            ? WithoutLinks(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)), MostLinks)
            : throw new InputException($"there is no folder \"{path}\"; make it first, or give another");

    public string Root { get; }

    /// <summary>The full path of a name, whether or not anything is there.</summary>
    /// <exception cref="InputException">It leads out of the folder.</exception>
    public string PathOf(string name) =>
        Find(name)
        ?? throw new InputException(
            new Problem("this lies outside the studio's folder")
            {
                File = name,
                Details = ["Move it into the folder, or start the studio in a folder that holds both."],
            }
        );

    public bool Has(string name) => Path.Exists(PathOf(name));

    /// <summary>Null if there is no such file.</summary>
    public byte[]? Read(string name, int mostBytes) => ModelFiles.ReadDisk(PathOf(name), mostBytes);

    /// <summary>Writes a new file, whole.</summary>
    public void Create(string name, byte[] content) => WholeFile.Create(PathOf(name), file => file.Write(content));

    /// <summary>Writes a file whole, and keeps the permissions of one that it replaces.</summary>
    public void Replace(string name, byte[] content)
    {
        var path = PathOf(name);
        if (File.Exists(path) && new FileInfo(path).IsReadOnly)
        {
            throw new InputException(new Problem("this file is read-only, and is left as it is") { File = name });
        }

        WholeFile.Replace(path, stream =>
        {
            if (!OperatingSystem.IsWindows() && File.Exists(path))
            {
                File.SetUnixFileMode(((FileStream)stream).SafeFileHandle, File.GetUnixFileMode(path));
            }

            stream.Write(content);
        });
    }

    /// <summary>The first of <c>stem.ending</c>, <c>stem-2.ending</c> and so on that nothing has.</summary>
    public string FreeName(string stem, string ending = "") =>
        Enumerable
            .Range(1, int.MaxValue)
            .Select(copy => copy == 1 ? stem + ending : $"{stem}-{copy}{ending}")
            .First(name => !Has(name));

    /// <summary>The visible files, apart from those of results.</summary>
    public IEnumerable<string> Files() => Folders().Where(folder => !IsResult(folder)).SelectMany(FilesIn);

    /// <summary>The folders that <c>--out</c> or the studio wrote.</summary>
    public IEnumerable<string> ResultFolders() => Folders().Where(IsResult).Select(NameOf);

    /// <summary>Every visible file at any depth of one of its folders.</summary>
    public IEnumerable<string> FilesUnder(string name) => Search(new(PathOf(name)), _ => true).SelectMany(FilesIn);

    private static IEnumerable<DirectoryInfo> Search(DirectoryInfo top, Func<DirectoryInfo, bool> enters)
    {
        var waiting = new Queue<(DirectoryInfo Folder, int Depth)>([(top, 0)]);
        while (waiting.TryDequeue(out var next))
        {
            yield return next.Folder;
            if (next.Depth < DeepestSearch && enters(next.Folder))
            {
                foreach (var inner in next.Folder.EnumerateDirectories("*", Visible).OrderBy(inner => inner.Name))
                {
                    if (inner is { LinkTarget: null, Name: not "node_modules" })
                    {
                        waiting.Enqueue((inner, next.Depth + 1));
                    }
                }
            }
        }
    }

    private static string WithoutLinks(string path, int linksLeft)
    {
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        var folder = WithoutLinks(parent, linksLeft);
        var entry = new FileInfo(Path.Combine(folder, Path.GetFileName(path)));
        return entry.LinkTarget is not { } target ? entry.FullName
            : linksLeft > 0
                ? WithoutLinks(Path.TrimEndingDirectorySeparator(Path.GetFullPath(target, folder)), linksLeft - 1)
            : throw new IOException($"{path}: these links go round in a circle");
    }

    private bool IsResult(DirectoryInfo folder) =>
        folder.FullName != Root
        && File.Exists(Path.Combine(folder.FullName, OutputFolder.Result))
        && File.Exists(Path.Combine(folder.FullName, OutputFolder.Manifest));

    private IEnumerable<DirectoryInfo> Folders() =>
        Search(new(Root), folder => !IsResult(folder)).Take(MostFoldersSearched);

    private IEnumerable<string> FilesIn(DirectoryInfo folder) =>
        folder
            .EnumerateFiles("*", Visible)
            .Where(file => file.LinkTarget is null || LeadsInside(file))
            .Select(NameOf)
            .Order(StringComparer.OrdinalIgnoreCase);

    private bool LeadsInside(FileInfo link)
    {
        try
        {
            return Find(link.FullName) is { } target && File.Exists(target);
        }
        catch (IOException)
        {
            return false;
        }
    }

    private string NameOf(FileSystemInfo entry) =>
        Path.GetRelativePath(Root, entry.FullName).Replace(Path.DirectorySeparatorChar, '/');

    // The name is judged before its links are followed, so that nothing outside is so much as looked at.
    private string? Find(string name) =>
        !name.Contains('\0')
        && Path.TrimEndingDirectorySeparator(Path.GetFullPath(name, Root)) is var written
        && IsInside(written)
        && WithoutLinks(written, MostLinks) is var real
        && IsInside(real)
            ? real
            : null;

    private bool IsInside(string path) =>
        path == Root
        || path.StartsWith(
            Path.EndsInDirectorySeparator(Root) ? Root : Root + Path.DirectorySeparatorChar,
            StringComparison.Ordinal
        );
}
