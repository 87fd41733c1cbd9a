namespace PdSim.Silo.Storage;

/// <summary>Where this user's studies are kept when there is no cluster.</summary>
internal static class DataFolder
{
    public const string Variable = "PDSIM_DATA";

    public static string Default
    {
        get
        {
            if (Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } named)
            {
                return Path.GetFullPath(named);
            }

            var home = Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData,
                Environment.SpecialFolderOption.DoNotVerify
            );
            return home.Length > 0
                ? Path.Combine(home, "pdsim")
                : throw new IOException($"this user has no home folder; set {Variable} to a folder for stored studies");
        }
    }

    /// <summary>Makes the folder if need be. Models may be confidential, so only its owner can enter.</summary>
    public static void Create(string folder)
    {
        try
        {
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(folder)
                : Directory.CreateDirectory(
                    folder,
                    UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
                );
        }
        catch (Exception error) when (DiskFault.Is(error))
        {
            throw new IOException(
                $"{DiskFault.Explain(folder, error).Message}; set {Variable} to another folder",
                error
            );
        }
    }
}
