using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace PdSim.Silo.Http;

/// <summary>Adds to the generated OpenAPI document what the types alone do not say.</summary>
internal static class ApiDescription
{
    private const string Bearer = "bearer";

    public static void Configure(OpenApiOptions options) =>
        options
            .AddDocumentTransformer(
                (document, _, _) =>
                {
                    document.Info = new OpenApiInfo
                    {
                        Title = "PdSim",
                        Version = "1",
                        Description = "Starts and follows studies on a PdSim cluster.",
                    };
                    document.Servers = [];
                    ResultDescription.AddChoice(document);
                    document.AddComponent<IOpenApiSecurityScheme>(
                        Bearer,
                        new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = Bearer }
                    );

                    // The empty requirement is a silo on loopback with no token.
                    document.Security = [new() { [new OpenApiSecuritySchemeReference(Bearer, document)] = [] }, []];
                    return Task.CompletedTask;
                }
            )
            .AddSchemaTransformer(
                (schema, context, _) =>
                {
                    Describe(schema, context.JsonTypeInfo.Type);
                    ResultDescription.Describe(schema, context.JsonTypeInfo.Type);
                    return Task.CompletedTask;
                }
            );

    private static void Describe(OpenApiSchema schema, Type type)
    {
        if (type == typeof(ModelBundle))
        {
            schema.Description =
                "A built-in model's name, or a model's files by their paths from its entry file's folder.";
            schema.OneOf =
            [
                Text(),
                Record(
                    ("entry", Text()),
                    ("files", new OpenApiSchema { Type = JsonSchemaType.Object, AdditionalProperties = File() })
                ),
            ];
        }
        else if (type == typeof(byte[]))
        {
            schema.Type = null;
            schema.Format = null;
            schema.OneOf = File().OneOf;
        }
        else if (type == typeof(IReadOnlyDictionary<string, string>))
        {
            schema.Type = JsonSchemaType.Object;
            schema.AdditionalProperties = new OpenApiSchema { Type = JsonSchemaType.String | JsonSchemaType.Number };
        }
        else if ((Nullable.GetUnderlyingType(type) ?? type).IsEnum && schema.Enum is not null)
        {
            // One schema serves every use of the type, and a field that may be null says so itself.
            schema.Type = JsonSchemaType.String;
            schema.Enum = [.. schema.Enum.Where(word => word is not null)];
        }
        else if (Plain(type) is { } plain)
        {
            // The framework loses the items of a collection that it has met before in the same type.
            schema.Items = plain.Items;
            schema.AdditionalProperties = plain.AdditionalProperties;
        }
    }

    /// <summary>The schema of a number or text, or of lists and mappings of them; null for any other type.</summary>
    private static OpenApiSchema? Plain(Type type)
    {
        var info = PdSimJson.Options.GetTypeInfo(type);
        return type switch
        {
            _ when type == typeof(string) => Text(),
            _ when type == typeof(double) => Number(JsonSchemaType.Number),
            _ when type == typeof(double?) => Number(JsonSchemaType.Number | JsonSchemaType.Null),
            _ when type == typeof(IReadOnlyList<double?>) => new()
            {
                Type = JsonSchemaType.Array,
                Items = Plain(typeof(double?)),
            },
            _ => (info.Kind, info.ElementType is null ? null : Plain(info.ElementType)) switch
            {
                (JsonTypeInfoKind.Enumerable, { } item) => new() { Type = JsonSchemaType.Array, Items = item },
                (JsonTypeInfoKind.Dictionary, { } value) => new()
                {
                    Type = JsonSchemaType.Object,
                    AdditionalProperties = value,
                },
                _ => null,
            },
        };
    }

    private static OpenApiSchema Number(JsonSchemaType type) => new() { Type = type, Format = "double" };

    private static OpenApiSchema Text() => new() { Type = JsonSchemaType.String };

    private static OpenApiSchema File() => new() { OneOf = [Text(), Record(("base64", Text()))] };

    private static OpenApiSchema Record(params (string Name, IOpenApiSchema Schema)[] fields) =>
        new()
        {
            Type = JsonSchemaType.Object,
            Properties = fields.ToDictionary(),
            Required = fields.Select(field => field.Name).ToHashSet(),
        };
}
