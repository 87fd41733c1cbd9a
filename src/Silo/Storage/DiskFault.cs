namespace PdSim.Silo.Storage;

/// <summary>A write to the store's folder that the system refused.</summary>
internal static class DiskFault
{
    /// <summary>.NET reports a file that has outgrown its quota as an argument out of range.</summary>
    public static bool Is(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    public static IOException Explain(string folder, Exception error)
    {
        var cause =
            error is ArgumentOutOfRangeException
                ? "a file would be larger than the system allows"
                : error.Message.Split(" : '")[0].TrimEnd('.');
        return new IOException($"cannot store the study in {folder}: {cause}", error);
    }
}
