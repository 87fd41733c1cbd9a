using System.Text.Json.Nodes;
using PdSim.Statistics;

namespace PdSim.Cli.Tests;

/// <summary>
/// The files here were written by a release, and users hold others like them. They are never to be written again.
/// </summary>
public sealed class ReleasedResultTests : IDisposable
{
    private static readonly string Folder = Repository.PathOf("tests/data/released");

    private readonly Workspace workspace = new();

    public static TheoryData<string> Files =>
        [
            .. Directory
                .GetDirectories(Folder, "format-*")
                .SelectMany(format => Directory.GetFiles(format, "*.json"))
                .Select(path => Path.GetRelativePath(Folder, path)),
        ];

    public void Dispose() => workspace.Dispose();

    [Theory]
    [MemberData(nameof(Files))]
    public void A_released_result_opens_with_every_field_as_it_was(string file)
    {
        var saved = File.ReadAllBytes(Path.Combine(Folder, file));

        var again = StatisticsJson.Read(saved) is { } estimates
            ? StatisticsJson.Write(estimates)
            : PdSimJson.Write(PdSimJson.ReadResult(saved));

        AssertHolds(JsonNode.Parse(saved), JsonNode.Parse(again));
    }

    [Theory]
    [MemberData(nameof(Files))]
    public async Task A_released_result_is_drawn_again(string file)
    {
        workspace.Write("saved/result.json", await File.ReadAllTextAsync(Path.Combine(Folder, file)));

        _ = (await workspace.RunAsync("report", "saved")).Success;

        Assert.Contains("<b>Figure 1.</b>", await File.ReadAllTextAsync(workspace.PathOf("saved/report.html")));
    }

    [Fact]
    public async Task A_study_that_a_release_left_unfinished_is_listed_and_gives_what_that_release_gave()
    {
        const string Id = "04db90d203035aad";
        var store = Path.Combine(Folder, "store-1");
        Directory.CreateDirectory(workspace.PathOf($"store/studies/{Id}"));
        Array.ForEach(Directory.GetFiles(Path.Combine(store, "studies", Id)), file =>
            File.Copy(file, workspace.PathOf($"store/studies/{Id}/{Path.GetFileName(file)}"))
        );

        var listed = Assert.Single(
            (await workspace.RunAsync("studies", "list", "--json")).Json.GetProperty("studies").EnumerateArray()
        );
        var refused = await workspace.RunAsync("studies", "resume", Id);
        var restarted = await workspace.RunAsync("studies", "resume", Id, "--restart");

        Assert.Equal(
            [Id, "paused", "8"],
            new[] { "id", "status", "total" }.Select(field => $"{listed.GetProperty(field)}")
        );
        Assert.Contains("another build began it", refused.Error);

        // Its model calls no function of the C library, so the figures are the same on every platform.
        AssertHolds(
            JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(store, "what-it-gave.json"))),
            JsonNode.Parse(restarted.Success)
        );
    }

    // A later release may add fields, but may lose or change none.
    private static void AssertHolds(JsonNode? saved, JsonNode? found)
    {
        switch (saved)
        {
            case JsonObject fields:
                foreach (var (name, value) in fields)
                {
                    Assert.True(found!.AsObject().ContainsKey(name), $"{fields.GetPath()}.{name} is lost");
                    AssertHolds(value, found[name]);
                }

                break;
            case JsonArray items:
                Assert.Equal(items.Count, found!.AsArray().Count);
                items.Zip(found.AsArray()).ToList().ForEach(item => AssertHolds(item.First, item.Second));
                break;
            default:
                Assert.Equal(saved?.ToJsonString(), found?.ToJsonString());
                break;
        }
    }
}
