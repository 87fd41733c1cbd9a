using System.Text.Json;
using System.Text.Json.Serialization;

namespace PdSim;

/// <summary>
/// The small, changing part of a stored study. Its request, checkpoints and result lie beside it, and never change.
/// </summary>
internal sealed record StudyRecord
{
    /// <summary>The version of this record, and of the layout of everything that is stored with it.</summary>
    public const int CurrentFormat = 1;

    public int Format { get; init; } = CurrentFormat;

    public required StudyStatus Status { get; init; }

    /// <summary>Names the checkpoints that belong together. A restart takes a new name.</summary>
    public required string Run { get; init; }

    /// <summary>
    /// Names the stored request, and tells a repeated submission from a different one under the same id.
    /// </summary>
    public required string RequestSha256 { get; init; }

    /// <summary>How many times in a row it was started and then lost with its silo, with nothing finished.</summary>
    [JsonPropertyName("barren_starts")]
    public int StartsWithoutProgress { get; init; }

    public int ResultParts { get; init; }

    /// <summary>The SHA-256 of each part of the result; null in a record from before 0.3.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? ResultSha256 { get; init; }

    /// <summary>Whether the command that made a local study would have printed JSON.</summary>
    public bool Json { get; init; }

    /// <summary>The full path of the folder that it would have written.</summary>
    public string? Out { get; init; }

    public static StudyRecord Begin(
        string id,
        StudyRequest request,
        string requestSha256,
        long evaluations,
        string fingerprint
    ) =>
        new()
        {
            Status = new StudyStatus
            {
                Id = id,
                Analysis = request.Analysis,
                Model = Path.GetFileNameWithoutExtension(request.Model.Entry),
                Total = evaluations,
                Created = DateTimeOffset.UtcNow,
                Fingerprint = fingerprint,
            },
            Run = StudyId.New(),
            RequestSha256 = requestSha256,
        };

    /// <exception cref="InvalidDataException">The record is damaged, or a later release wrote it.</exception>
    public static StudyRecord FromBytes(ReadOnlyMemory<byte> json)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            var format = document.RootElement.GetProperty("format").GetInt32();
            return format == CurrentFormat
                ? document.Deserialize(StudyJson.Default.StudyRecord)!
                : throw new InvalidDataException(
                    $"it is stored in format {format}, and this release reads format {CurrentFormat}"
                );
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InvalidDataException("its record is damaged", error);
        }
    }

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this, StudyJson.Default.StudyRecord);

    public StudyRecord In(StudyState state, string? reason = null) =>
        this with
        {
            Status = Status with { Status = state, Reason = reason, Problems = [] },
        };

    /// <summary>The same request with nothing finished, for another build.</summary>
    public StudyRecord Restarted(string fingerprint) =>
        this with
        {
            Status = Status.WithProgress(0, Status.Total) with { Fingerprint = fingerprint },
            Run = StudyId.New(),
            ResultParts = 0,
            ResultSha256 = null,
        };
}

/// <summary>Generated, so that storing a study costs a short command no reflection.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    Converters = [typeof(StudyStateConverter)]
)]
[JsonSerializable(typeof(StudyRecord))]
[JsonSerializable(typeof(IReadOnlyList<Problem>))]
internal sealed partial class StudyJson : JsonSerializerContext;

internal sealed class StudyStateConverter()
    : JsonStringEnumConverter<StudyState>(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false);
