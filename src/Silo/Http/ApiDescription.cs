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
        else if (type == typeof(StudyResult))
        {
            schema.AdditionalPropertiesAllowed = true;
        }
    }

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
