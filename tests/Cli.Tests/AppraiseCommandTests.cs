namespace PdSim.Cli.Tests;

public sealed class AppraiseCommandTests : IDisposable
{
    private static readonly string Oncology = File.ReadAllText(Repository.PathOf("examples/oncology.yaml"))
        .Replace("cycles: 1565, cycle_length: 7 / 365.25", "cycles: 40, cycle_length: 0.5");

    private static readonly string[] Appraisal =
    [
        "appraise",
        "model.yaml",
        "--cases",
        "cases.csv",
        "--by",
        "sex",
        "--iterations",
        "20",
    ];

    private readonly Workspace workspace = new();

    public AppraiseCommandTests()
    {
        workspace.Write("model.yaml", Oncology);
        workspace.Write("cases.csv", File.ReadAllText(Repository.PathOf("examples/oncology-cases.csv")));
    }

    public void Dispose() => workspace.Dispose();

    [Fact]
    public async Task The_manifest_repeats_an_appraisal_and_its_report_is_drawn_again_alike()
    {
        var first = (await workspace.RunAsync([.. Appraisal, "--out", "out", "--json"])).Success;
        var written = Files("out");
        var manifest = System.Text.Json.JsonElement.Parse(File.ReadAllText(workspace.PathOf("out/manifest.json")));
        var arguments = manifest.GetProperty("arguments").EnumerateArray().Select(word => word.GetString()!);

        Assert.Equal(first, (await workspace.RunInAsync("out", [.. arguments, "--json"])).Success);
        Assert.Contains("per QALY gained", (await workspace.RunAsync("report", "out")).Success.ReplaceLineEndings(" "));
        Assert.Equal(written, Files("out"));
        Assert.Superset(
            new HashSet<string> { "report.html", "report.docx", "results.xlsx", "model.xlsx" },
            written.Keys.ToHashSet()
        );
    }

    [Fact]
    public async Task Redacting_leaves_nothing_of_a_secret_even_in_a_folder_that_held_it()
    {
        _ = (await workspace.RunAsync([.. Appraisal, "--out", "first"])).Success;
        var printed = (await workspace.RunAsync([.. Appraisal, "--redact", "--out", "first"])).Success;
        workspace.Write("model.yaml", Oncology.Replace("0.3717", "0.9"));
        workspace.Write("cases.csv", File.ReadAllText(workspace.PathOf("cases.csv")).Replace("0.55", "0.95"));

        Assert.Equal(printed, (await workspace.RunAsync([.. Appraisal, "--redact", "--out", "second"])).Success);
        Assert.Equal(Files("first"), Files("second"));
    }

    [Fact]
    public async Task Any_result_can_be_given_a_Word_file_which_later_drawings_keep()
    {
        _ = (await workspace.RunAsync("sweep", "model.yaml", "--cases", "cases.csv", "--out", "out")).Success;
        Assert.DoesNotContain("report.docx", Files("out").Keys);
        Assert.Contains("os_usual", File.ReadAllText(workspace.PathOf("out/cases.csv")));

        _ = (await workspace.RunAsync("report", "out", "--word")).Success;
        _ = (await workspace.RunAsync("report", "out")).Success;

        Assert.Contains("report.docx", Files("out").Keys);
    }

    [Fact]
    public async Task A_case_with_an_unknown_curve_is_named_and_nothing_is_written()
    {
        workspace.Write("cases.csv", "case,os_drug\nMistyped,os_usul\n");

        var refused = await workspace.RunAsync([.. Appraisal, "--out", "out"]);

        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("Mistyped", refused.Error);
        Assert.Contains("os_usul", refused.Error);
        Assert.False(Directory.Exists(workspace.PathOf("out")));
    }

    private Dictionary<string, string> Files(string folder) =>
        Directory
            .EnumerateFiles(workspace.PathOf(folder), "*", SearchOption.AllDirectories)
            .Where(path => Path.GetFileName(path) != ".pdsim-files.json")
            .ToDictionary(
                path => Path.GetRelativePath(workspace.PathOf(folder), path),
                path => Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(File.ReadAllBytes(path)))
            );
}
