using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;

namespace PdSim.Silo.Tests.Processes;

/// <summary>Holds real results against the OpenAPI description that the same silo serves.</summary>
[Collection(nameof(LoneSilo))]
public sealed class ResultDescriptionTests(LoneSilo lone)
{
    private const string Observed = """ "observed": [{"name": "seen.csv", "content": "cost,se\n10,1\n"}] """;
    private const string Price = $$"""{{Observed}}, "vary": [{"name": "price", "low": 0, "high": 20}]""";
    private const string Posterior = "tests/data/cases/a-posterior.yaml";
    private const string Oncology = "examples/oncology.yaml";

    private const string Parts = """
        "iterations": 20, "by": ["sex"], "cases": [{"name": "None", "values": {"treated": 0}}]
        """;

    public static TheoryData<string, string, string> Studies =>
        new()
        {
            { "run", Oncology, "" },
            { "run", "cvd-therapy", """ "people": 500, "replicates": 2, "years": {"from": 0, "to": 5} """ },
            { "run", "examples/blood-pressure.yaml", """ "people": 2000, "by": ["sex"] """ },
            { "run", "examples/hip-replacement-events.yaml", """ "people": 2000 """ },
            { "psa", "examples/next-trial.yaml", """ "iterations": 50, "compare": ["untreated:treated"] """ },
            { "psa", "examples/blood-pressure.yaml", """ "iterations": 3, "people": 500 """ },
            { "psa", Oncology, Parts },
            { "one-way", "cvd-therapy", "" },
            { "sweep", "cvd-therapy", """ "cases": [{"horizon": 5}], "case_names": ["Short"] """ },
            { "break-even", "cvd-therapy", """ "vary": {"name": "cost_therapy", "low": 500, "high": 1500} """ },
            { "attribute", "dementia-england", """ "measure": "onset", "scenarios": ["pd-50"] """ },
            { "validate", Posterior, Observed },
            { "calibrate", Posterior, Price },
            { "calibrate", Posterior, $"""{Price}, "posterior": true, "draws": 100""" },
            { "appraise", Oncology, Parts },
            { "appraise", Oncology, $"""{Parts}, "redact": true""" },
        };

    [Theory]
    [MemberData(nameof(Studies))]
    public async Task A_result_has_the_fields_and_types_that_are_described(string analysis, string model, string more)
    {
        var schema = await StrictSchemaAsync();
        var result = await ResultAsync(analysis, model, more);

        Assert.Empty(Faults(schema, result));
        result["seed"] = "one";
        Assert.NotEmpty(Faults(schema, result));
    }

    [Fact]
    public async Task Every_analysis_is_tried_and_has_a_result_that_is_described()
    {
        var schemas = (await DescriptionAsync())["components"]!["schemas"]!;
        IEnumerable<string> Analyses(string name) =>
            schemas[name]!["discriminator"]!["mapping"]!.AsObject().Select(entry => entry.Key);

        Assert.Equal(Analyses("StudyRequest"), Analyses("StudyResult"));
        Assert.Equal(Analyses("StudyRequest"), Studies.Select(study => (string)study[0]).Distinct());
    }

    [Fact]
    public async Task No_field_of_a_result_is_left_without_a_type()
    {
        var schemas = (await DescriptionAsync())["components"]!["schemas"]!.AsObject();
        var fields = schemas
            .Where(schema => schema.Key != "ProblemDetails")
            .SelectMany(schema => schema.Value!["properties"]?.AsObject() ?? [])
            .Select(field => field.Value!);

        Assert.Contains("TrialValue", schemas.Select(schema => schema.Key));
        Assert.Empty(fields.Where(field => !IsTyped(field)).Select(field => field.GetPath()));
    }

    private static bool IsTyped(JsonNode? node) =>
        node is JsonObject schema
        && (
            schema["$ref"] is not null
            || (schema["oneOf"] as JsonArray)?.All(IsTyped) == true
            || (schema["type"]?.ToJsonString(), schema["properties"]) switch
            {
                (null, _) => false,
                ({ } type, _) when type.Contains("array") => IsTyped(schema["items"]),
                ({ } type, null) when type.Contains("object") => IsTyped(schema["additionalProperties"]),
                _ => true,
            }
        );

    private static List<string> Faults(JsonSchema schema, JsonNode result)
    {
        var instance = JsonSerializer.SerializeToElement(result);
        return schema.Evaluate(instance).IsValid
            ? []
            :
            [
                .. from detail in schema.Evaluate(instance, new() { OutputFormat = OutputFormat.List }).Details!
                from error in detail.Errors ?? []
                select $"{detail.InstanceLocation}: {error.Value}",
            ];
    }

    private async Task<JsonNode> DescriptionAsync() =>
        (await lone.Silo.Http.GetFromJsonAsync<JsonNode>("/openapi/v1.json"))!;

    /// <summary>The schema of the result's route, changed so that a field which it does not name is a fault.</summary>
    private async Task<JsonSchema> StrictSchemaAsync()
    {
        var description = await DescriptionAsync();
        var schemas = description["components"]!["schemas"]!.AsObject();
        foreach (var schema in schemas.Select(entry => entry.Value!.AsObject()))
        {
            schema.Remove("discriminator");
            if (schema.ContainsKey("properties"))
            {
                schema["additionalProperties"] = false;
            }
        }

        var response = description["paths"]!["/v1/studies/{id}/result"]!["get"]!["responses"]!["200"]!;
        var root = response["content"]!["application/json"]!["schema"]!.DeepClone();
        root["$schema"] = "https://json-schema.org/draft/2020-12/schema";
        root["$defs"] = schemas.DeepClone();
        return JsonSchema.FromText(root.ToJsonString().Replace("#/components/schemas/", "#/$defs/"));
    }

    private async Task<JsonNode> ResultAsync(string analysis, string model, string more)
    {
        var request = JsonNode.Parse($"{{{more}}}")!;
        request["analysis"] = analysis;
        request["model"] = model.EndsWith(".yaml", StringComparison.Ordinal) ? Inline(model) : model;
        var accepted = await lone.Silo.Http.PostAsJsonAsync("/v1/studies", request);
        Assert.True(accepted.IsSuccessStatusCode, await accepted.Content.ReadAsStringAsync());
        var place = $"{accepted.Headers.Location}";
        await Eventually.HoldsAsync(async () =>
            (await lone.Silo.GetAsync(place)).GetProperty("status").GetString() != "running"
        );
        return (await lone.Silo.Http.GetFromJsonAsync<JsonNode>($"{place}/result"))!;
    }

    private static JsonNode Inline(string path)
    {
        var bundle = ModelBundle.Load(Repository.PathOf(path));
        var files = bundle.Files.ToDictionary(file => file.Key, file => new { base64 = file.Value });
        return JsonSerializer.SerializeToNode(new { entry = bundle.Entry, files })!;
    }
}
