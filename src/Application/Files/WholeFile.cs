namespace PdSim.Application.Files;

/// <summary>Writes a file whole, or leaves its path as it was.</summary>
internal static class WholeFile
{
    /// <exception cref="InputException">Something is there already.</exception>
    public static void Create(string path, Action<Stream> write)
    {
        if (Path.Exists(path))
        {
            throw new InputException(
                new Problem("this exists already, and is left as it is; give another name, or delete it")
                {
                    File = path,
                }
            );
        }

        Write(path, write, overwrite: false);
    }

    public static void Replace(string path, Action<Stream> write) => Write(path, write, overwrite: true);

    private static void Write(string path, Action<Stream> write, bool overwrite)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        var draft = $"{path}.{Guid.NewGuid():N}.tmp";
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew))
            {
                write(stream);
            }

            SharedFile.Retry(() => File.Move(draft, path, overwrite));
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
