using PdSim.Modeling.Text;

namespace PdSim.Modeling.Files;

/// <summary>
/// Gathers a model's files, from the disk or from those built in. Nothing else in modeling opens a path.
/// </summary>
internal static class ModelFiles
{
    // A build on Windows names its resources with backslashes.
    private static readonly Dictionary<string, string> Resources = typeof(ModelFiles)
        .Assembly.GetManifestResourceNames()
        .ToDictionary(name => name.Replace('\\', '/'));

    public static IReadOnlyList<string> BuiltInNames { get; } =
    [
        .. Resources
            .Keys.Where(name => BundlePath.IsModelFile(name) && name.AsSpan().Count('/') == 1)
            .Select(name => Path.GetFileNameWithoutExtension(name))
            .Order(StringComparer.Ordinal),
    ];

    public static bool IsBuiltIn(string name) => BuiltInNames.Contains(name);

    /// <summary>
    /// The model with its parents and tables. A file that they name but that is absent is left for the reader to
    /// report.
    /// </summary>
    public static ModelBundle Load(string nameOrPath)
    {
        if (IsBuiltIn(nameOrPath))
        {
            return Gather(BundlePath.OfBuiltIn(nameOrPath), (name, _) => ReadBuiltIn(name));
        }

        if (!BundlePath.IsModelFile(nameOrPath))
        {
            throw new InputException(
                $"\"{nameOrPath}\" is neither a built-in model nor a .yaml file"
                    + $"{Spelling.Hint(nameOrPath, BuiltInNames)}"
            );
        }

        if (!File.Exists(nameOrPath))
        {
            throw new InputException($"there is no file \"{nameOrPath}\"");
        }

        // A linked model's files may lie beside the link, or beside the file that it stands for.
        var folder = Path.GetDirectoryName(nameOrPath) ?? "";
        var linkedFolder = Path.GetDirectoryName(Resolve(nameOrPath)?.FullName);
        return Gather(Path.GetFileName(nameOrPath), (name, limit) =>
            ReadDisk(Path.Combine(folder, name), limit)
            ?? (linkedFolder is null ? null : ReadDisk(Path.Combine(linkedFolder, name), limit))
            ?? ReadBuiltIn(name)
        );
    }

    /// <summary>A built-in file by its name in a bundle; null if there is none.</summary>
    public static byte[]? ReadBuiltIn(string name)
    {
        if (!Resources.TryGetValue(name, out var resource))
        {
            return null;
        }

        using var stream = typeof(ModelFiles).Assembly.GetManifestResourceStream(resource)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    /// <param name="read">Gives a file by its name in the bundle, and the most bytes that it may have.</param>
    public static ModelBundle Gather(string entry, Func<string, int, byte[]?> read)
    {
        var files = new Dictionary<string, byte[]>();
        byte[]? Keep(string name, int limit)
        {
            if (!files.ContainsKey(name) && read(name, limit) is { } bytes)
            {
                files[name] = bytes;
            }

            return files.GetValueOrDefault(name);
        }

        var merged = Inheritance.Merge(
            entry,
            name => Keep(name, Limits.ModelFileBytes),
            new Diagnostics(),
            name => Keep(name, Math.Max(Limits.TableBytes, Limits.SampleBytes))
        );
        IEnumerable<YamlMap> Under(string key) =>
            ((merged.Root[key] as YamlMap)?.Entries ?? []).Select(part => part.Value).OfType<YamlMap>();
        void KeepFiles(IEnumerable<YamlMap> parts, int limit)
        {
            foreach (var file in parts.Select(part => part["file"]).OfType<YamlText>())
            {
                Keep(ModelLayer.PathOf(file), limit);
            }
        }

        KeepFiles(
            [.. Under("tables"), .. Under("curves"), .. Under("covariances"), .. Under("draws")],
            Limits.TableBytes
        );
        KeepFiles(Under("population").Select(intake => intake["sample"]).OfType<YamlMap>(), Limits.SampleBytes);

        return new ModelBundle(entry, files);
    }

    /// <summary>The file that a symbolic link stands for; null for any other path.</summary>
    private static FileInfo? Resolve(string path)
    {
        try
        {
            return new FileInfo(path).ResolveLinkTarget(returnFinalTarget: true) as FileInfo;
        }
        catch (IOException error)
        {
            throw new SourceLocation(path).Error($"this file cannot be read: {error.Message}");
        }
    }

    /// <summary>Null if there is no such file.</summary>
    public static byte[]? ReadDisk(string path, int limit)
    {
        try
        {
            if (!File.Exists(path))
            {
                return null;
            }

            var file = Resolve(path) ?? new FileInfo(path);
            if (file.Length > limit)
            {
                throw new SourceLocation(path).Error($"this file is larger than the limit of {limit >> 20} MB");
            }

            // A device or a pipe has no length, and reading it might never end.
            var bytes = new byte[file.Length];
            if (bytes.Length > 0)
            {
                // A spreadsheet program may hold the file open.
                using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
                stream.ReadExactly(bytes);
            }

            return bytes;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new SourceLocation(path).Error($"this file cannot be read: {error.Message}");
        }
    }
}
