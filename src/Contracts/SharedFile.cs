namespace PdSim;

/// <summary>Reads and replaces files that another program may have open, which Windows otherwise refuses.</summary>
internal static class SharedFile
{
    private const int SharingViolation = unchecked((int)0x80070020);
    private const int MostAttempts = 40;
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    /// <summary>The file's bytes, even while Excel has it open.</summary>
    public static byte[] Read(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        using var bytes = new MemoryStream(file.CanSeek ? (int)Math.Min(file.Length, Array.MaxLength) : 0);
        file.CopyTo(bytes);
        return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
    }

    /// <summary>Renames a file over another, waiting a moment for a reader or a virus scanner to let go.</summary>
    public static void Replace(string source, string target) => Retry(() => File.Move(source, target, overwrite: true));

    public static void Retry(Action change)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                change();
                return;
            }
            catch (Exception error)
                when (attempt < MostAttempts
                    && error is UnauthorizedAccessException or IOException { HResult: SharingViolation }
                )
            {
                Thread.Sleep(Pause);
            }
        }
    }
}
