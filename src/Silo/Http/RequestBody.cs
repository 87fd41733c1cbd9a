using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http;
using PdSim.Modeling.Files;

namespace PdSim.Silo.Http;

/// <summary>
/// Reads a request as people write one: a model by name or as text, and no field that would be ignored.
/// </summary>
internal static class RequestBody
{
    private const int MostFiles = 1000;

    private static readonly JsonSerializerOptions Options = new(Configure(new JsonSerializerOptions(PdSimJson.Options)))
    {
        Converters =
        {
            new BodyReader<int>(number => (int)RequestShape.Whole(number, int.MinValue, int.MaxValue)!.Value),
            new BodyReader<long>(number => RequestShape.Whole(number, long.MinValue, long.MaxValue)!.Value),
        },
    };

    private static readonly RequestShape Shape = new(Options);

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = PdSimJson.Options.PropertyNamingPolicy;
        options.NumberHandling = JsonNumberHandling.Strict;
        options.UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow;
        options.Converters.Clear();
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false));
        options.Converters.Add(new BodyReader<ModelBundle>(ReadModel));
        options.Converters.Add(new BodyReader<byte[]>(ReadFile));
        options.Converters.Add(new BodyReader<IReadOnlyDictionary<string, string>>(ReadOverrides));
        return options;
    }

    public static async Task<StudyRequest> ReadAsync(HttpRequest http, CancellationToken cancellation)
    {
        // Routing lets through a body with no type at all.
        if (!http.HasJsonContentType())
        {
            throw new BadHttpRequestException(
                "send the request as application/json",
                StatusCodes.Status415UnsupportedMediaType
            );
        }

        try
        {
            using var body = await JsonDocument.ParseAsync(
                http.Body,
                new JsonDocumentOptions { AllowDuplicateProperties = false },
                cancellation
            );
            CheckFields(body.RootElement);
            return body.RootElement.Deserialize<StudyRequest>(Options)!;
        }
        catch (Exception error)
            when (error is JsonException or NotSupportedException or InvalidOperationException or FormatException)
        {
            throw new InputException($"this is not a request: {error.Message}");
        }
    }

    private static void CheckFields(JsonElement root)
    {
        if (
            root.ValueKind != JsonValueKind.Object
            || !root.TryGetProperty("analysis", out var named)
            || !root.TryGetProperty("model", out _)
        )
        {
            throw new InputException(
                """a request is an object with an analysis and a model, such as {"analysis": "run", "model": "NAME"}"""
            );
        }

        var analyses = Options
            .GetTypeInfo(typeof(StudyRequest))
            .PolymorphismOptions!.DerivedTypes.ToDictionary(
                kind => (string)kind.TypeDiscriminator!,
                kind => kind.DerivedType
            );
        var analysis = named.ToString();
        var type = analyses.GetValueOrDefault(analysis)
            ?? throw new InputException($"there is no analysis \"{analysis}\"{Spelling.Hint(analysis, analyses.Keys)}");
        Shape.CheckFields(root, type, $"a request for {analysis}", "", exempt: "analysis");
    }

    /// <summary>A name is only ever looked up among the built-in models: it never reaches the disk.</summary>
    private static ModelBundle ReadModel(JsonElement model)
    {
        if (model.ValueKind == JsonValueKind.String)
        {
            var name = model.GetString()!;
            return ModelFiles.IsBuiltIn(name)
                ? ModelFiles.Load(name)
                : throw new InputException(
                    $"no model is built in as \"{name}\"{Spelling.Hint(name, ModelFiles.BuiltInNames)}"
                );
        }

        if (model.ValueKind != JsonValueKind.Object)
        {
            throw new InputException(
                "\"model\" must be a built-in model's name, or an object with the fields entry, files"
            );
        }

        Shape.CheckFields(model, typeof(InlineModel), "\"model\"", "model.");
        var (entry, files) = model.Deserialize<InlineModel>(Options)!;
        return files.Count > MostFiles ? throw new InputException($"a model may have up to {MostFiles} files")
            : files.ContainsKey(entry) ? new ModelBundle(entry, files)
            : throw new InputException($"the model's entry \"{entry}\" is not one of its files");
    }

    private static byte[] ReadFile(JsonElement file) =>
        file switch
        {
            { ValueKind: JsonValueKind.String } => Encoding.UTF8.GetBytes(file.GetString()!),
            { ValueKind: JsonValueKind.Object }
                when file.TryGetProperty("base64", out var encoded)
                    && encoded.ValueKind == JsonValueKind.String
                    && encoded.TryGetBytesFromBase64(out var bytes) => bytes,
            _ => throw new InputException("""a file is its text, or {"base64": "..."}"""),
        };

    private static Dictionary<string, string> ReadOverrides(JsonElement set) =>
        set.ValueKind == JsonValueKind.Object
        && set.EnumerateObject().All(item => item.Value.ValueKind is JsonValueKind.String or JsonValueKind.Number)
            ? set.EnumerateObject().ToDictionary(item => item.Name, item => item.Value.ToString())
            : throw new InputException("\"set\" maps each name to a number, or to an expression in a string");

    private sealed record InlineModel(string Entry, Dictionary<string, byte[]> Files);

    private sealed class BodyReader<T>(Func<JsonElement, T> read) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            read(JsonElement.ParseValue(ref reader));

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            throw new NotSupportedException("Requests are only read here.");
    }
}
