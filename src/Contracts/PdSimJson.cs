using System.Buffers;
using System.IO.Pipelines;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace PdSim;

/// <summary>Writes and reads requests and results. The same value always gives the same bytes.</summary>
public static class PdSimJson
{
    /// <summary>The version of result.json that this build writes.</summary>
    internal const int ResultFormat = 1;

    internal static JsonSerializerOptions Options { get; } =
        new()
        {
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            WriteIndented = true,
            NewLine = "\n",
            AllowOutOfOrderMetadataProperties = true,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
            TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { OmitUnweighted } },
            Converters =
            {
                new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false),
                new SeriesConverter(),
            },
        };

    /// <summary>The type of each analysis's result.</summary>
    internal static IReadOnlyDictionary<string, Type> ResultTypes { get; } =
        new Dictionary<string, Type>
        {
            ["run"] = typeof(RunResult),
            ["psa"] = typeof(PsaResult),
            ["one-way"] = typeof(OneWayResult),
            ["sweep"] = typeof(SweepResult),
            ["break-even"] = typeof(BreakEvenResult),
            ["attribute"] = typeof(AttributeResult),
            ["validate"] = typeof(ValidateResult),
            ["calibrate"] = typeof(CalibrateResult),
            ["appraise"] = typeof(AppraiseResult),
        };

    /// <summary>The bytes of result.json.</summary>
    public static byte[] Write(StudyResult result)
    {
        // A pipe grows by pieces, where one buffer would be copied each time that it doubled.
        var pipe = new Pipe(new PipeOptions(pauseWriterThreshold: 0, minimumSegmentSize: 1 << 17));
        using (var writer = new Utf8JsonWriter(pipe.Writer, new() { Indented = true, NewLine = Options.NewLine }))
        {
            JsonSerializer.Serialize(writer, result, result.GetType(), Options);
        }

        pipe.Writer.Write("\n"u8);
        pipe.Writer.Complete();
        pipe.Reader.TryRead(out var written);
        var bytes = written.Buffer.ToArray();
        pipe.Reader.Complete();
        return bytes;
    }

    /// <summary>A request as JSON, with its model's files.</summary>
    public static byte[] Write(StudyRequest request) => JsonSerializer.SerializeToUtf8Bytes(request, Options);

    /// <summary>Reads result.json as the type that its analysis gives.</summary>
    /// <exception cref="InputException">It is not a result, or a later release wrote it.</exception>
    public static StudyResult ReadResult(ReadOnlySpan<byte> json)
    {
        var heading = Read<ResultHeading>(json, typeof(ResultHeading), "result");
        if (heading.Format != ResultFormat)
        {
            throw new InputException(
                $"this result has format {heading.Format}, and this release reads format {ResultFormat}"
            );
        }

        var type = ResultTypes.GetValueOrDefault(heading.Analysis)
            ?? throw new InputException($"\"{heading.Analysis}\" is not an analysis of a model");
        return Read<StudyResult>(json, type, "result");
    }

    /// <summary>Reads a request as the type that its analysis names.</summary>
    /// <exception cref="InputException">It is not a request.</exception>
    public static StudyRequest ReadRequest(ReadOnlySpan<byte> json) =>
        Read<StudyRequest>(json, typeof(StudyRequest), "request");

    // Null says that there is no trade-off, so a weighted ICER is left out only where nothing is weighted.
    private static void OmitUnweighted(JsonTypeInfo type)
    {
        if (type.Properties.FirstOrDefault(field => field.Name == "weighted_icer") is { } icer)
        {
            var benefit = type.Properties.First(field => field.Name == "weighted_net_benefit");
            icer.ShouldSerialize = (owner, _) => benefit.Get!(owner) is not null;
        }
    }

    private static T Read<T>(ReadOnlySpan<byte> json, Type type, string what)
    {
        try
        {
            return (T?)JsonSerializer.Deserialize(json, type, Options) ?? throw new JsonException("It is null.");
        }
        catch (Exception error) when (error is JsonException or NotSupportedException)
        {
            throw new InputException($"this is not a PdSim {what}: {error.Message}");
        }
    }

    private sealed record ResultHeading(int Format, string Analysis);
}
