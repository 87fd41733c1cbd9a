using System.Security.Cryptography;
using System.Text.Json;

namespace PdSim.Reports.Folder;

/// <summary>A file to write, by its path inside the folder, with forward slashes.</summary>
internal sealed record OutputFile(string Path, byte[] Content)
{
    public string Hash => Convert.ToHexStringLower(SHA256.HashData(Content));
}

/// <summary>
/// Which files of a folder pdsim wrote, with their SHA-256. While one run replaces another, a file has both runs'
/// hashes.
/// </summary>
internal sealed record FileRecord(int Format, Dictionary<string, string[]> Files)
{
    public const string Name = ".pdsim-files.json";

    public static FileRecord Read(string directory)
    {
        var path = Path.Combine(directory, Name);
        if (!File.Exists(path))
        {
            return new(1, []);
        }

        try
        {
            if (
                JsonSerializer.Deserialize<FileRecord>(File.ReadAllBytes(path), PdSimJson.Options)
                    is { Format: 1 } record
                && record.Files.All(file => IsInside(file.Key) && file.Value is not null)
            )
            {
                return record;
            }
        }
        catch (JsonException)
        {
            // Reported below, with the other ways to be damaged.
        }

        throw new InputException(
            new Problem(
                "this list of the files that pdsim wrote is damaged, or from a later release; choose another folder"
            )
            {
                File = path,
            }
        );
    }

    public static bool IsInside(string path) =>
        !Path.IsPathRooted(path)
        && !path.Contains('\0')
        && path.Split('/', '\\').All(part => part is not ("" or "." or ".."));

    public static string HashOf(string path)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        return Convert.ToHexStringLower(SHA256.HashData(stream));
    }

    public byte[] ToJson() => JsonSerializer.SerializeToUtf8Bytes(this, PdSimJson.Options);
}
