using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace PdSim;

/// <summary>Writes a series of numbers on one line, where indenting would give each number its own.</summary>
internal sealed class SeriesConverter : JsonConverter<IReadOnlyList<double?>>
{
    // A large result has a million series, so each thread keeps its buffer.
    [ThreadStatic]
    private static ArrayBufferWriter<byte>? buffer;

    public override IReadOnlyList<double?> Read(
        ref Utf8JsonReader reader,
        Type typeToConvert,
        JsonSerializerOptions options
    )
    {
        if (reader.TokenType != JsonTokenType.StartArray)
        {
            throw new JsonException("A series must be an array.");
        }

        var values = new List<double?>();
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            values.Add(reader.TokenType == JsonTokenType.Null ? null : reader.GetDouble());
        }

        return values;
    }

    public override void Write(Utf8JsonWriter writer, IReadOnlyList<double?> value, JsonSerializerOptions options)
    {
        var line = buffer ??= new();
        line.ResetWrittenCount();
        using (var compact = new Utf8JsonWriter(line))
        {
            compact.WriteStartArray();
            for (var i = 0; i < value.Count; i++)
            {
                if (value[i] is { } number)
                {
                    compact.WriteNumberValue(number);
                }
                else
                {
                    compact.WriteNullValue();
                }
            }

            compact.WriteEndArray();
        }

        writer.WriteRawValue(line.WrittenSpan, skipInputValidation: true);
    }
}
