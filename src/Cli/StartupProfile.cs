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
    /// <summary>How many kinds of command keep a profile. Those used longest ago give way.</summary>
    public const int MostKept = 60;

    private const string Prefix = "startup-";

    /// <summary>Null where there is no spare core or no cache folder, and for a server, which starts once.</summary>
    public static StartupProfile? Begin(string[] args)
    {
        if (Environment.ProcessorCount < 2 || args is [] or ["silo" or "studio", ..] || CacheFolder() is not { } folder)
        {
            return null;
        }

        var own = Path.Combine(folder, $"{Guid.NewGuid():N}.tmp");
        var shared = Path.Combine(folder, NameOf(args));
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

    /// <summary>
    /// A name for the command, its first argument and its options, whatever their values. No two kinds may share one: a
    /// quick command would load all that a heavy one needs.
    /// </summary>
    public static string NameOf(string[] args)
    {
        var hash = 0ul;
        for (var i = 0; i < args.Length; i++)
        {
            foreach (var letter in i < 2 || args[i].StartsWith("--", StringComparison.Ordinal) ? args[i] : "")
            {
                hash = (hash * 131) + letter;
            }
        }

        return $"{Prefix}{hash:x16}";
    }

    public void Dispose()
    {
        ProfileOptimization.StartProfile(null);
        Try(() =>
        {
            var isNew = !File.Exists(shared);
            File.Move(own, shared, overwrite: true);
            if (isNew)
            {
                DeleteOldest(Path.GetDirectoryName(shared)!);
            }
        });
    }

    private static void DeleteOldest(string folder)
    {
        var profiles = Directory.GetFiles(folder, Prefix + "*").OrderByDescending(File.GetLastWriteTimeUtc);
        foreach (var profile in profiles.Skip(MostKept))
        {
            File.Delete(profile);
        }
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
