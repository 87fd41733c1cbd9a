using System.Text.Json;

namespace PdSim.Cli.Tests;

/// <summary>
/// Runs every case in the listings of tests/data/cases, whose README says how one is written, and those of the released
/// model files, which are never to be written again.
/// </summary>
public sealed class WorkedCaseTests : IDisposable
{
    private static readonly Dictionary<string, (string Folder, JsonElement Worked)> Cases = (
        from folder in (string[])
            [Repository.PathOf("tests/data/cases"), Repository.PathOf("tests/data/released/models-1")]
        from file in Directory.GetFiles(folder, "*.json")
        from one in JsonElement.Parse(File.ReadAllText(file)).EnumerateArray()
        select KeyValuePair.Create($"{Path.GetFileNameWithoutExtension(file)}/{one.GetProperty("name")}", (folder, one))
    ).ToDictionary();

    private readonly Workspace workspace = new();

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task Each_worked_case_gives_its_expected_figures_warnings_or_error(string name)
    {
        var (folder, worked) = Cases[name];

        var finished = await workspace.RunInAsync(folder, Words(worked, "args").Append("--json"));

        if (worked.TryGetProperty("error", out _))
        {
            Assert.Equal((2, ""), (finished.ExitCode, finished.Output));
            Assert.All(Words(worked, "error"), word => Assert.Contains(word, finished.Error));
            return;
        }

        var result = finished.Json;
        var said = string.Join('\n', [.. Words(result, "warnings"), .. Words(result, "notes"), finished.Error]);
        Assert.All(Words(worked, "speaks"), word => Assert.Contains(word, said));
        if (worked.TryGetProperty("expect", out var expect))
        {
            var tolerance = worked.TryGetProperty("tolerance", out var given) ? given.GetDouble() : 1e-9;
            Assert.All(expect.EnumerateObject(), path => AssertClose(path.Value, At(result, path.Name), tolerance));
        }
    }

    public void Dispose() => workspace.Dispose();

    private static IEnumerable<string> Words(JsonElement parent, string key) =>
        parent.TryGetProperty(key, out var list) && list.ValueKind == JsonValueKind.Array
            ? list.EnumerateArray().Select(word => word.ToString())
            : [];

    private static JsonElement At(JsonElement result, string path) =>
        path.Split('/')
            .Aggregate(result, (part, key) =>
                part.ValueKind == JsonValueKind.Array ? part[int.Parse(key)] : part.GetProperty(key)
            );

    private static void AssertClose(JsonElement expected, JsonElement found, double tolerance)
    {
        switch (expected.ValueKind)
        {
            case JsonValueKind.Array:
                Assert.Equal(expected[0].GetDouble(), found.GetDouble(), expected[1].GetDouble());
                break;
            case JsonValueKind.Number:
                Assert.Equal(expected.GetDouble(), found.GetDouble(), tolerance * Math.Abs(expected.GetDouble()));
                break;
            default:
                Assert.True(
                    JsonElement.DeepEquals(expected, found),
                    $"Expected {expected.GetRawText()}, found {found.GetRawText()}"
                );
                break;
        }
    }
}
