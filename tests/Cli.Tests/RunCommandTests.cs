using System.Text.Json;

namespace PdSim.Cli.Tests;

public sealed class RunCommandTests : IDisposable
{
    private readonly Workspace workspace = new();

    [Fact]
    public async Task Models_lists_every_built_in_model_with_its_title()
    {
        var files = Directory.GetFiles(Repository.PathOf("models"), "*.yaml").Select(Path.GetFileNameWithoutExtension);

        var lines = (await workspace.RunAsync("models")).Success.TrimEnd().Split('\n');

        Assert.Equal(files.Order(), lines.Select(line => line.Split(' ')[0]).Order());
        Assert.Contains(lines, line => line.Contains("dementia in England", StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_textbook_model_gives_the_books_ratio_and_stores_nothing()
    {
        var finished = await workspace.RunAsync("run", Repository.PathOf("examples/hip-replacement.yaml"), "--json");

        Assert.Equal(
            2198.49,
            finished.Json.GetProperty("comparison").GetProperty("np1").GetProperty("icer").GetDouble(),
            0.005
        );
        Assert.Empty(Directory.GetFileSystemEntries(workspace.Root));
    }

    [Fact]
    public async Task Commands_side_by_side_give_the_same_bytes_for_any_threads_shard_size_and_vector_width()
    {
        string[] command = ["run", "dementia-england", "--scale", "0.02", "--json"];
        var one = workspace.RunAsync([.. command, "--threads", "1"]);
        var three = workspace.RunAsync([.. command, "--threads", "3", "--shard-size", "7001"]);
        await Task.WhenAll(one, three);

        // Vectors of 16 bytes, as on Arm, and then none.
        workspace.Environment["DOTNET_EnableAVX2"] = "0";
        var narrow = await workspace.RunAsync(command);
        workspace.Environment["DOTNET_EnableHWIntrinsic"] = "0";
        var scalar = await workspace.RunAsync(command);

        Assert.Equal("individuals", scalar.Json.GetProperty("method").GetString());
        Assert.Equal(
            [scalar.Success, scalar.Success, scalar.Success],
            [(await one).Success, (await three).Success, narrow.Success]
        );
        Assert.Empty(Directory.GetFiles(workspace.PathOf("store"), "*", SearchOption.AllDirectories));
    }

    [Fact]
    public async Task A_warning_goes_to_standard_error_and_leaves_the_json_alone()
    {
        var finished = await workspace.RunAsync(
            "run",
            "dementia-england",
            "--method",
            "exact",
            "--set",
            "pd_prevalence=0.3",
            "--json"
        );

        Assert.Contains($"warning: {finished.Json.GetProperty("warnings")[0]}", finished.Error);
    }

    [Fact]
    public async Task A_line_of_a_parameter_table_that_is_passed_over_is_named()
    {
        var table = workspace.Write("values.csv", "name,value\nre_revision,0.05\nSource: a registry\n");

        var finished = await workspace.RunAsync(
            "run",
            Repository.PathOf("examples/hip-replacement.yaml"),
            "--parameters",
            table,
            "--json"
        );

        Assert.Equal(
            "0.05",
            finished.Json.GetProperty("options").GetProperty("set").GetProperty("re_revision").GetString()
        );
        Assert.Matches(@"warning: .*values\.csv: .*line 3", finished.Error);
    }

    [Fact]
    public async Task The_manifest_repeats_a_run_after_its_inputs_are_gone()
    {
        workspace.Write(
            "inputs/parts/hip.yaml",
            await File.ReadAllTextAsync(Repository.PathOf("examples/hip-replacement.yaml"))
        );
        var model = workspace.Write(
            "inputs/my models/mine.yaml",
            "format: 1\nextends: ../parts/hip.yaml\ntitle: Mine\n"
        );
        var table = workspace.Write("inputs/values.csv", "name,value\nre_revision,0.05\noperative_death,0.5\n");
        var first = await workspace.RunAsync(
            "run",
            model,
            "--people",
            "500",
            "--seed",
            "-4",
            "--replicates",
            "2",
            "--parameters",
            table,
            "--set",
            "operative_death=0.06 / 2",
            "--years",
            "1-20",
            "--threshold",
            "1e4",
            "--reference",
            "np1",
            "--compare",
            "np1:standard",
            "--by",
            "age=70,80",
            "--out",
            "results",
            "--json"
        );
        Directory.Delete(workspace.PathOf("inputs"), recursive: true);

        var manifest = JsonElement.Parse(await File.ReadAllTextAsync(workspace.PathOf("results/manifest.json")));
        var again = await workspace.RunInAsync(
            "results",
            manifest.GetProperty("arguments").EnumerateArray().Select(word => word.GetString()!).Append("--json")
        );

        Assert.Equal(first.Success, again.Success);
        Assert.Equal(first.Success, await File.ReadAllTextAsync(workspace.PathOf("results/result.json")));
        Assert.Contains("--set 'operative_death=0.06 / 2'", manifest.GetProperty("command").GetString());
        Assert.Equal(
            "0.05",
            first.Json.GetProperty("options").GetProperty("set").GetProperty("re_revision").GetString()
        );
    }

    [Fact]
    public async Task A_file_named_by_its_full_path_is_copied_with_a_warning()
    {
        var parent = Repository.PathOf("examples/hip-replacement.yaml");

        var finished = await workspace.RunAsync(
            "run",
            workspace.Write("mine.yaml", $"format: 1\nextends: '{parent}'\n"),
            "--out",
            "results"
        );

        Assert.Contains("by its full path", finished.Error);
        Assert.Equal(
            await File.ReadAllTextAsync(parent),
            await File.ReadAllTextAsync(workspace.PathOf("results/inputs/hip-replacement.yaml"))
        );
    }

    [Fact]
    public async Task Report_draws_again_what_the_run_drew()
    {
        var run = await workspace.RunAsync("run", "cvd-therapy", "--out", "results");
        var page = await File.ReadAllTextAsync(workspace.PathOf("results/report.html"));
        File.Delete(workspace.PathOf("results/report.html"));

        var report = await workspace.RunAsync("report", "results");
        var unnamed = await workspace.RunInAsync("results", "report", "");

        Assert.Equal(run.Success, report.Success);
        Assert.Equal(page, await File.ReadAllTextAsync(workspace.PathOf("results/report.html")));
        Assert.Contains("pdsim run cvd-therapy", page);
        Assert.Equal(2, unnamed.ExitCode);
    }

    public void Dispose() => workspace.Dispose();
}
