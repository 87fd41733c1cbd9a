namespace PdSim.Application.Studies;

/// <summary>
/// A result, as records and as the bytes of result.json. Either is made from the other only if it is wanted.
/// </summary>
internal sealed class ComputedResult(StudyResult? result, byte[]? json)
{
    public byte[] Json => json ??= PdSimJson.Write(result!);

    public StudyResult Result => result ??= PdSimJson.ReadResult(json);
}
