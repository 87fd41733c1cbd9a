using System.Diagnostics;

namespace PdSim.Silo.Storage;

/// <summary>A lock between processes, which the system frees however its holder ends.</summary>
internal static class FileLock
{
    /// <summary>The held lock, or null if another process keeps it for all of the wait.</summary>
    public static async Task<IDisposable?> TakeAsync(string path, TimeSpan wait, CancellationToken cancellation)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        var waiting = Stopwatch.StartNew();
        var misses = 0;
        while (true)
        {
            try
            {
                return File.OpenHandle(
                    path,
                    FileMode.OpenOrCreate,
                    FileAccess.ReadWrite,
                    FileShare.None,
                    FileOptions.DeleteOnClose
                );
            }
            catch (IOException) when (File.Exists(path) || ++misses < 3)
            {
                // With no file there, either its holder has just gone, or none can be made.
                if (waiting.Elapsed >= wait)
                {
                    return null;
                }

                await Task.Delay(20, cancellation);
            }
        }
    }

    public static bool IsHeld(string path)
    {
        try
        {
            File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.Read).Dispose();
            return false;
        }
        catch (IOException error)
        {
            return error is not (FileNotFoundException or DirectoryNotFoundException);
        }
    }
}
