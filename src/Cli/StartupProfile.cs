using System.Runtime;

namespace PdSim.Cli;

/// <summary>
/// Lets the runtime compile, on a spare core, what a similar command needed last time. That takes a fifth off a short
/// command.
/// </summary>
/// <remarks>
/// Each process works on a copy of its own and then renames it, so commands that run at once never read half a profile.
/// </remarks>
internal sealed class StartupProfile(string own, string shared) : IDisposable
{
    // Commands that share a slot only save less, and the cache stays small.
    private const int Slots = 61;

    /// <summary>Null where there is no spare core or no cache folder, and for a server, which starts once.</summary>
    public static StartupProfile? Begin(string[] args)
    {
        if (Environment.ProcessorCount < 2 || args is [] or ["silo" or "studio", ..] || CacheFolder() is not { } folder)
        {
            return null;
        }

        var kind = 0u;
        for (var i = 0; i < args.Length; i++)
        {
            foreach (var letter in i < 2 || args[i].StartsWith("--", StringComparison.Ordinal) ? args[i] : "")
            {
                kind = (kind * 33) + letter;
            }
        }

        var own = Path.Combine(folder, $"{Guid.NewGuid():N}.tmp");
        var shared = Path.Combine(folder, $"startup-{kind % Slots}");
        return Try(() =>
        {
            Directory.CreateDirectory(folder);
            if (File.Exists(shared))
            {
                File.Copy(shared, own);
            }

            ProfileOptimization.SetProfileRoot(folder);
            ProfileOptimization.StartProfile(Path.GetFileName(own));
            File.Delete(own);
        })
            ? new StartupProfile(own, shared)
            : null;
    }

    public void Dispose()
    {
        ProfileOptimization.StartProfile(null);
        Try(() => File.Move(own, shared, overwrite: true));
    }

    private static string? CacheFolder()
    {
        var root =
            Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } chosen ? chosen
            : OperatingSystem.IsWindows() ? Path.GetTempPath()
            : Environment.GetEnvironmentVariable("HOME") is { Length: > 0 } home ? Path.Combine(home, ".cache")
            : null;
        return Path.IsPathRooted(root) ? Path.Combine(root, "pdsim") : null;
    }

    // Without its profile a command is only slower.
    private static bool Try(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
