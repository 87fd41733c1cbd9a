namespace PdSim.Modeling.Files;

/// <summary>
/// The names that files have inside a bundle: paths from the model file's folder, with forward slashes.
/// </summary>
internal static class BundlePath
{
    public const string BuiltInFolder = "built-in/";

    public static bool IsModelFile(string name) =>
        name.EndsWith(".yaml", StringComparison.OrdinalIgnoreCase)
        || name.EndsWith(".yml", StringComparison.OrdinalIgnoreCase);

    public static string OfBuiltIn(string name) => $"{BuiltInFolder}{name}.yaml";

    /// <summary>The name of a file that another file mentions.</summary>
    public static string Beside(string file, string written)
    {
        written = written.Replace('\\', '/');
        var isRooted = written is ['/', ..] or [_, ':', '/', ..];
        var whole = isRooted ? written : file[..(file.LastIndexOf('/') + 1)] + written;
        var parts = new List<string>();
        foreach (var part in whole.Split('/', StringSplitOptions.RemoveEmptyEntries).Where(part => part != "."))
        {
            if (part == ".." && parts is [.., not ".."])
            {
                parts.RemoveAt(parts.Count - 1);
            }
            else
            {
                parts.Add(part);
            }
        }

        var root = whole switch
        {
            ['/', '/', ..] => "//",
            ['/', ..] => "/",
            _ => "",
        };
        return root + string.Join('/', parts);
    }
}
