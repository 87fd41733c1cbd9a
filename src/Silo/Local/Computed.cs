using System.Text.Json;

namespace PdSim.Silo;

/// <summary>A result, as the bytes of result.json and, if they are wanted, as records.</summary>
internal sealed class Computed(byte[] json, StudyResult? result = null)
{
    public Computed(StudyResult result)
        : this(PdSimJson.Write(result), result)
    {
    }

    public byte[] Json => json;

    public StudyResult Result => result ??= PdSimJson.ReadResult(json);

    /// <summary>Found without making the records, which a command that prints JSON never needs.</summary>
    public IReadOnlyList<string> Warnings
    {
        get
        {
            if (result is not null)
            {
                return result.Warnings;
            }

            using var document = JsonDocument.Parse(json);
            return [.. document.RootElement.GetProperty("warnings").EnumerateArray().Select(warning => warning.GetString()!)];
        }
    }
}
