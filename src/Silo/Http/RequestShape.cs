using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace PdSim.Silo.Http;

/// <summary>
/// Holds JSON to the shape of a type. The serializer would refuse most of the same, but in the words of .NET.
/// </summary>
internal sealed class RequestShape(JsonSerializerOptions options)
{
    /// <summary>Null unless it is whole and fits. Python writes 1e5 as 100000.0, and R as 1e+05.</summary>
    public static long? Whole(JsonElement value, long least, long most) =>
        value.ValueKind == JsonValueKind.Number
        && value.TryGetDecimal(out var number)
        && decimal.IsInteger(number)
        && number >= least
        && number <= most
            ? (long)number
            : null;

    /// <param name="what">Names the object in a message.</param>
    /// <param name="prefix">Goes before the names of its fields.</param>
    /// <param name="exempt">A field that the type does not list.</param>
    public void CheckFields(JsonElement value, Type type, string what, string prefix, string? exempt = null)
    {
        var known = options.GetTypeInfo(type).Properties.ToDictionary(field => field.Name);
        foreach (var given in value.EnumerateObject().Where(given => given.Name != exempt))
        {
            var field = known.GetValueOrDefault(given.Name)
                ?? throw new InputException(
                    $"{what} has no field \"{given.Name}\"{Spelling.Hint(given.Name, known.Keys)}"
                );
            if (given.Value.ValueKind != JsonValueKind.Null || !field.IsGetNullable)
            {
                Check(given.Value, field.PropertyType, prefix + given.Name);
            }
        }

        var missing = known.Values.FirstOrDefault(field =>
            field.IsRequired && !value.TryGetProperty(field.Name, out _)
        );
        if (missing is not null)
        {
            throw new InputException($"{what} needs the field \"{missing.Name}\"");
        }
    }

    private static List<string> NamesOf(Type choice) =>
        [.. Enum.GetNames(choice).Select(JsonNamingPolicy.KebabCaseLower.ConvertName)];

    private static string? ExpectedInstead(JsonElement value, JsonTypeInfo shape) =>
        (shape.Kind, value.ValueKind) switch
        {
            (JsonTypeInfoKind.Enumerable, not JsonValueKind.Array) => "a list, in [ ]",
            (JsonTypeInfoKind.Dictionary, not JsonValueKind.Object) => "an object, in { }",
            (JsonTypeInfoKind.Object, not JsonValueKind.Object) =>
                $"an object with the fields {string.Join(", ", shape.Properties.Select(field => field.Name))}",
            _ when shape.Type == typeof(string) && value.ValueKind != JsonValueKind.String => "text, in quotes",
            _ when shape.Type == typeof(double)
                    && !(
                        value.ValueKind == JsonValueKind.Number
                        && value.TryGetDouble(out var number)
                        && double.IsFinite(number)
                    ) => "a finite number",
            _ when shape.Type == typeof(int) && Whole(value, int.MinValue, int.MaxValue) is null =>
                $"a whole number, up to {int.MaxValue}",
            _ when shape.Type == typeof(long) && Whole(value, long.MinValue, long.MaxValue) is null => "a whole number",
            _ when shape.Type.IsEnum
                    && !NamesOf(shape.Type).Contains(value.ToString(), StringComparer.OrdinalIgnoreCase) => string.Join(
                " or ",
                NamesOf(shape.Type)
            ),
            _ => null,
        };

    private void Check(JsonElement value, Type type, string path)
    {
        var shape = options.GetTypeInfo(Nullable.GetUnderlyingType(type) ?? type);
        if (value.ValueKind == JsonValueKind.Null)
        {
            throw new InputException($"\"{path}\" may not be null; give it a value, or leave it out");
        }

        if (ExpectedInstead(value, shape) is { } wanted)
        {
            throw new InputException($"\"{path}\" must be {wanted}");
        }

        if (shape.Kind == JsonTypeInfoKind.Object)
        {
            CheckFields(value, shape.Type, $"\"{path}\"", $"{path}.");
        }

        var items = shape.Kind switch
        {
            JsonTypeInfoKind.Enumerable => value.EnumerateArray().Select((item, index) => (item, $"{path}[{index}]")),
            JsonTypeInfoKind.Dictionary => value.EnumerateObject().Select(item => (item.Value, $"{path}.{item.Name}")),
            _ => [],
        };
        foreach (var (item, itemPath) in items)
        {
            Check(item, shape.ElementType!, itemPath);
        }
    }
}
