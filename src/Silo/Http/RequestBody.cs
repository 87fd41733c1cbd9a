using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http;
using PdSim.Modeling;

namespace PdSim.Silo;

/// <summary>Reads a request as people write one: a model by name or as text, and no field that would be ignored.</summary>
internal static class RequestBody
{
    private const int MostFiles = 1000;

    private static readonly JsonSerializerOptions Options = Configure(new JsonSerializerOptions(PdSimJson.Options));

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = PdSimJson.Options.PropertyNamingPolicy;
        options.NumberHandling = JsonNumberHandling.Strict;
        options.UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow;
        options.Converters.Clear();
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false));
        options.Converters.Add(new Reading<ModelBundle>(ReadModel));
        options.Converters.Add(new Reading<byte[]>(ReadFile));
        options.Converters.Add(new Reading<IReadOnlyDictionary<string, string>>(ReadOverrides));
        return options;
    }

    public static async Task<StudyRequest> ReadAsync(HttpRequest http, CancellationToken cancellation)
    {
        // Routing lets through a body with no type at all.
        if (!http.HasJsonContentType())
        {
            throw new BadHttpRequestException("send the request as application/json", StatusCodes.Status415UnsupportedMediaType);
        }

        try
        {
            using var body = await JsonDocument.ParseAsync(http.Body, new JsonDocumentOptions { AllowDuplicateProperties = false }, cancellation);
            var root = body.RootElement;
            CheckFields(root);
            foreach (var field in root.EnumerateObject().Where(field => field.Value.ValueKind != JsonValueKind.Null))
            {
                RefuseNulls(field.Value, field.Name);
            }

            return root.Deserialize<StudyRequest>(Options)!;
        }
        catch (Exception error) when (error is JsonException or NotSupportedException or InvalidOperationException or FormatException)
        {
            throw new InputException($"this is not a request: {error.Message}");
        }
    }

    /// <summary>The serializer would refuse these too, but in the words of .NET.</summary>
    private static void CheckFields(JsonElement root)
    {
        if (root.ValueKind != JsonValueKind.Object || !root.TryGetProperty("analysis", out var named) || !root.TryGetProperty("model", out _))
        {
            throw new InputException("""a request is an object with an analysis and a model, such as {"analysis": "run", "model": "NAME"}""");
        }

        var analyses = Options.GetTypeInfo(typeof(StudyRequest)).PolymorphismOptions!.DerivedTypes.ToDictionary(kind => (string)kind.TypeDiscriminator!, kind => kind.DerivedType);
        var analysis = named.ToString();
        var type = analyses.GetValueOrDefault(analysis) ?? throw new InputException($"there is no analysis \"{analysis}\"{Spelling.Hint(analysis, analyses.Keys)}");
        var known = Options.GetTypeInfo(type).Properties.Select(field => field.Name).Append("analysis").ToList();
        if (root.EnumerateObject().Select(field => field.Name).FirstOrDefault(name => !known.Contains(name)) is { } unknown)
        {
            throw new InputException($"a {analysis} request has no field \"{unknown}\"{Spelling.Hint(unknown, known)}");
        }
    }

    /// <summary>The serializer checks fields for null, but not the items of lists and maps.</summary>
    private static void RefuseNulls(JsonElement value, string field)
    {
        var items = value.ValueKind switch
        {
            JsonValueKind.Null => throw new InputException($"\"{field}\" may not hold a null"),
            JsonValueKind.Array => value.EnumerateArray(),
            JsonValueKind.Object => value.EnumerateObject().Where(item => field != "vary" || item.Name is not ("low" or "high")).Select(item => item.Value),
            _ => Enumerable.Empty<JsonElement>(),
        };
        foreach (var item in items)
        {
            RefuseNulls(item, field);
        }
    }

    /// <summary>A name is only ever looked up among the built-in models: it never reaches the disk.</summary>
    private static ModelBundle ReadModel(JsonElement model)
    {
        if (model.ValueKind == JsonValueKind.String)
        {
            var name = model.GetString()!;
            return ModelFiles.IsBuiltIn(name) ? ModelFiles.Load(name) : throw new InputException($"no model is built in as \"{name}\"{Spelling.Hint(name, ModelFiles.BuiltInNames)}");
        }

        var (entry, files) = model.Deserialize<InlineModel>(Options)!;
        return files.Count > MostFiles ? throw new InputException($"a model may have up to {MostFiles} files")
            : files.ContainsKey(entry) ? new ModelBundle(entry, files)
            : throw new InputException($"the model's entry \"{entry}\" is not one of its files");
    }

    private static byte[] ReadFile(JsonElement file) => file switch
    {
        { ValueKind: JsonValueKind.String } => Encoding.UTF8.GetBytes(file.GetString()!),
        { ValueKind: JsonValueKind.Object } when file.TryGetProperty("base64", out var encoded) && encoded.ValueKind == JsonValueKind.String
            && encoded.TryGetBytesFromBase64(out var bytes) => bytes,
        _ => throw new InputException("""a file is its text, or {"base64": "..."}"""),
    };

    private static Dictionary<string, string> ReadOverrides(JsonElement set) =>
        set.ValueKind == JsonValueKind.Object && set.EnumerateObject().All(item => item.Value.ValueKind is JsonValueKind.String or JsonValueKind.Number)
            ? set.EnumerateObject().ToDictionary(item => item.Name, item => item.Value.ToString())
            : throw new InputException("\"set\" maps each name to a number, or to an expression in a string");

    private sealed record InlineModel(string Entry, Dictionary<string, byte[]> Files);

    private sealed class Reading<T>(Func<JsonElement, T> read) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => read(JsonElement.ParseValue(ref reader));

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) => throw new NotSupportedException("Requests are only read here.");
    }
}
