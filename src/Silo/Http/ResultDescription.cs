using System.Text.Json.Nodes;
using Microsoft.OpenApi;

namespace PdSim.Silo.Http;

/// <summary>Describes each analysis's whole result, as <see cref="PdSimJson"/> writes it.</summary>
internal static class ResultDescription
{
    private const string Analysis = "analysis";

    /// <summary>The types that stand only in results. A request may leave out what a result always has.</summary>
    private static readonly HashSet<Type> Written =
    [
        .. Within(PdSimJson.ResultTypes.Values).Except([typeof(StudyCase), typeof(YearRange)]),
    ];

    /// <summary>Makes <c>StudyResult</c> a choice among the analyses' results.</summary>
    public static void AddChoice(OpenApiDocument document)
    {
        var results = PdSimJson.ResultTypes.ToDictionary(
            result => result.Key,
            result => new OpenApiSchemaReference(result.Value.Name, document)
        );
        document.Components!.Schemas![nameof(StudyResult)] = new OpenApiSchema
        {
            Description = "The result of one analysis. A later release may add fields to it.",
            OneOf = [.. results.Values],
            Discriminator = new OpenApiDiscriminator { PropertyName = Analysis, Mapping = results },
        };
    }

    /// <summary>Says which fields a part of a result always has, and that it may gain others.</summary>
    public static void Describe(OpenApiSchema schema, Type type)
    {
        if (!Written.Contains(type) || schema.Properties is null)
        {
            return;
        }

        var fields = PdSimJson.Options.GetTypeInfo(type).Properties;
        schema.Required = fields.Where(field => field.ShouldSerialize is null).Select(field => field.Name).ToHashSet();
        schema.AdditionalPropertiesAllowed = true;
        if (PdSimJson.ResultTypes.FirstOrDefault(result => result.Value == type).Key is { } analysis)
        {
            schema.Properties[Analysis] = new OpenApiSchema
            {
                Type = JsonSchemaType.String,
                Enum = [JsonValue.Create(analysis)],
            };
        }
    }

    /// <summary>These types and all that they hold.</summary>
    private static HashSet<Type> Within(IEnumerable<Type> types)
    {
        var found = new HashSet<Type>();
        var pending = new Stack<Type>(types);
        while (pending.TryPop(out var type))
        {
            var info = PdSimJson.Options.GetTypeInfo(type);
            var parts = info.Properties.Select(field => field.PropertyType).Append(info.ElementType);
            foreach (var part in found.Add(type) ? parts.OfType<Type>() : [])
            {
                pending.Push(part);
            }
        }

        return found;
    }

    /// <summary>
    /// What the route is said to give, until <see cref="AddChoice"/> replaces it. The framework gives a named schema
    /// only to a type that some route reaches.
    /// </summary>
    internal sealed record StudyResult(
        RunResult Run,
        PsaResult Psa,
        OneWayResult OneWay,
        SweepResult Sweep,
        BreakEvenResult BreakEven,
        AttributeResult Attribute,
        ValidateResult Validate,
        CalibrateResult Calibrate,
        AppraiseResult Appraise
    );
}
