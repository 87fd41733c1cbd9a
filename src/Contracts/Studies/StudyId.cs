using System.Security.Cryptography;
using System.Text;

namespace PdSim;

/// <summary>A study's id is 16 hexadecimal digits, so it is safe in a path, a blob's name and a URL.</summary>
internal static class StudyId
{
    private const int Length = 16;

    public static string New() =>
        Convert.ToHexStringLower(Guid.NewGuid().ToByteArray().Where((_, index) => index is < 6 or > 13).ToArray());

    /// <summary>The same key always names the same study, which makes a repeated submission harmless.</summary>
    public static string ForKey(string key) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)), 0, Length / 2);

    public static bool IsValid(string id) => id.Length == Length && id.All(char.IsAsciiHexDigitLower);

    /// <summary>A study's line in a cluster's list. In ordinal order, the newest comes first.</summary>
    public static string EntryOf(StudyStatus study) => $"{long.MaxValue - study.Created.UtcTicks:x16}-{study.Id}";

    public static bool IsEntry(string entry) => entry.Split('-') is [var time, var id] && IsValid(time) && IsValid(id);

    public static string NotFound(string id) =>
        IsValid(id) ? $"there is no study {id}" : $"a study's id is {Length} hexadecimal digits";
}
