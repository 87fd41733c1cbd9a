using System.Text.Json.Nodes;
using Json.Schema;
using PdSim.Modeling.Reading;
using YamlDotNet.Serialization;

namespace PdSim.Cli.Tests;

public sealed class AuthoringTests : IDisposable
{
    private static readonly JsonSchema Schema = JsonSchema.FromFile(
        Repository.PathOf("schema/pdsim-model.schema.json")
    );

    private readonly Workspace workspace = new();

    [Theory]
    [InlineData("examples/first-model.yaml", "by both methods")]
    [InlineData("examples/oncology.yaml", "by the exact method")]
    [InlineData("examples/illness-death.yaml", "by simulating individuals")]
    public async Task A_check_names_the_methods_that_it_used(string model, string methods) =>
        Assert.Contains(methods, (await workspace.RunAsync("check", Repository.PathOf(model))).Success);

    [Fact]
    public async Task A_new_model_passes_its_checks_and_is_never_overwritten()
    {
        _ = (await workspace.RunAsync("new", "mine.yaml")).Success;
        var check = (await workspace.RunAsync("check", "mine.yaml", "--json")).Json;
        File.AppendAllText(workspace.PathOf("mine.yaml"), "# my work\n");

        var again = await workspace.RunAsync("new", "mine.yaml", "--from", "cvd-therapy");

        Assert.Equal(
            [true, true, true, true, true],
            check.GetProperty("checks").EnumerateArray().Select(each => each.GetProperty("passed").GetBoolean())
        );
        Assert.Empty(check.GetProperty("warnings").EnumerateArray());
        Assert.Equal(2, again.ExitCode);
        Assert.EndsWith("# my work\n", File.ReadAllText(workspace.PathOf("mine.yaml")));
    }

    [Fact]
    public async Task A_new_model_from_another_gives_its_parents_results()
    {
        workspace.Write("old #1/hip.yaml", File.ReadAllText(Repository.PathOf("examples/hip-replacement.yaml")));
        _ = (await workspace.RunAsync("new", "work/child.yaml", "--from", "old #1/hip.yaml")).Success;

        var result = (await workspace.RunAsync("run", "work/child.yaml", "--json")).Json;

        Assert.Equal(
            2198.49,
            result.GetProperty("comparison").GetProperty("np1").GetProperty("icer").GetDouble(),
            0.01
        );
    }

    [Fact]
    public async Task Check_prints_every_error_and_no_stack_trace()
    {
        workspace.Write(
            "bad.yaml",
            "format: 1\ntime: {cycles: 2}\nstates: {health: [well, dead]}\ncycle:\n  - die: {from: wel, to: "
                + "daed, rate: 1}\n"
        );

        var finished = await workspace.RunAsync("check", "bad.yaml");

        Assert.Equal((2, ""), (finished.ExitCode, finished.Output));
        Assert.Equal(
            [
                "bad.yaml:5:17: there is no name \"wel\"; did you mean \"well\"?",
                "bad.yaml:5:26: there is no state \"daed\"; did you mean \"dead\"?",
            ],
            finished.Error.TrimEnd().Split('\n').Order()
        );
    }

    [Fact]
    public async Task Histories_are_the_people_of_the_run_with_the_same_seed()
    {
        string[] options = ["dementia-england", "--people", "2000", "--seed", "9", "--scenario", "pd-75"];
        var run = (await workspace.RunAsync(["run", .. options, "--json"]))
            .Json.GetProperty("scenarios")
            .GetProperty("pd-75")
            .GetProperty("totals");

        var printed = (await workspace.RunAsync(["histories", .. options])).Success;
        _ = (await workspace.RunAsync(["histories", .. options, "--out", "lives.csv"])).Success;

        var rows = printed.TrimEnd().Split('\n').Select(line => line.Split(',')).ToList();
        double Sum(string measure) =>
            rows.Skip(1)
                .Sum(row =>
                    double.Parse(row[Array.IndexOf(rows[0], "weight")])
                    * double.Parse(row[Array.IndexOf(rows[0], measure)])
                );
        Assert.All(["cost", "qaly", "onset", "person_cycles"], measure =>
            Assert.Equal(1, Sum(measure) / run.GetProperty(measure).GetDouble(), 1e-9)
        );
        Assert.Equal(2000, rows.Skip(1).DistinctBy(row => row[1]).Count());
        Assert.Equal(printed, File.ReadAllText(workspace.PathOf("lives.csv")));
    }

    [Fact]
    public async Task The_schema_is_printed_and_accepts_every_shipped_model()
    {
        Assert.Equal(
            File.ReadAllText(Repository.PathOf("schema/pdsim-model.schema.json")),
            (await workspace.RunAsync("schema")).Success
        );
        var files = new[] { "models", "examples", "src/Cli/Authoring" }.SelectMany(folder =>
            Directory.GetFiles(Repository.PathOf(folder), "*.yaml", SearchOption.AllDirectories)
        );

        Assert.All(files.Where(file => !file.EndsWith("extension.yaml", StringComparison.Ordinal)), file =>
            Assert.True(FitsSchema(File.ReadAllText(file)), file)
        );
    }

    [Fact]
    public void The_schema_knows_the_keys_that_the_reader_knows() =>
        Assert.Equal(
            ModelReader.Keys.Order(),
            JsonNode.Parse(File.ReadAllText(Repository.PathOf("schema/pdsim-model.schema.json")))!["properties"]!
                .AsObject()
                .Select(key => key.Key)
                .Order()
        );

    [Theory]
    [InlineData("tme: {cycles: 2}")]
    [InlineData("time: {clock: middle}")]
    [InlineData("parameters: {2fast: 1}")]
    [InlineData("parameters: {p: {distribution: weibull}}")]
    [InlineData("cycle: [{die: {from: well, to: dead}}]")]
    [InlineData("cycle: [{die: {from: well, to: dead, rate: 1, probability: 1}}]")]
    [InlineData("costs: {care: {per_month: 1}}")]
    public void The_schema_refuses_a_slip(string yaml) => Assert.False(FitsSchema(yaml));

    public void Dispose() => workspace.Dispose();

    private static bool FitsSchema(string yaml)
    {
        var read = new DeserializerBuilder()
            .WithAttemptingUnquotedStringTypeDeserialization()
            .Build()
            .Deserialize(yaml);
        return Schema.Evaluate(System.Text.Json.JsonSerializer.SerializeToElement(read)).IsValid;
    }
}
