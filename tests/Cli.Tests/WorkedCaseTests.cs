using System.Text.Json;

namespace PdSim.Cli.Tests;

public sealed class WorkedCaseTests : IDisposable
{
    private static readonly string Folder = Repository.PathOf("tests/data/cases");

    private static readonly Dictionary<string, JsonElement> Cases = Directory
        .GetFiles(Folder, "*.json")
        .SelectMany(file => JsonElement.Parse(File.ReadAllText(file)).EnumerateArray())
        .ToDictionary(one => one.GetProperty("name").GetString()!);

    private readonly Workspace workspace = new();

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task Each_worked_case_gives_its_expected_figures_or_error(string name)
    {
        var tolerance = Cases[name].TryGetProperty("tolerance", out var given) ? given.GetDouble() : 1e-9;

        var finished = await workspace.RunInAsync(
            Folder,
            Cases[name].GetProperty("args").EnumerateArray().Select(word => word.GetString()!).Append("--json")
        );

        if (Cases[name].TryGetProperty("error", out var words))
        {
            Assert.Equal((2, ""), (finished.ExitCode, finished.Output));
            Assert.All(words.EnumerateArray(), word => Assert.Contains(word.GetString()!, finished.Error));
            return;
        }

        var result = finished.Json;
        Assert.All(Cases[name].GetProperty("expect").EnumerateObject(), expected =>
        {
            var found = expected
                .Name.Split('/')
                .Aggregate(result, (part, key) =>
                    part.ValueKind == JsonValueKind.Array ? part[int.Parse(key)] : part.GetProperty(key)
                );
            switch (expected.Value.ValueKind)
            {
                case JsonValueKind.Array:
                    Assert.Equal(expected.Value[0].GetDouble(), found.GetDouble(), expected.Value[1].GetDouble());
                    break;
                case JsonValueKind.Number:
                    Assert.Equal(
                        expected.Value.GetDouble(),
                        found.GetDouble(),
                        tolerance * Math.Abs(expected.Value.GetDouble())
                    );
                    break;
                default:
                    Assert.Equal(expected.Value.GetRawText(), found.GetRawText());
                    break;
            }
        });
    }

    public void Dispose() => workspace.Dispose();
}
