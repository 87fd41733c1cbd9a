using System.Text.Json;
using System.Text.RegularExpressions;
using PdSim.Application.Studies.Local;
using PdSim.Engine;

namespace PdSim.Cli.Tests;

internal sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "This needs Linux's signals and devices.";
}

public sealed partial class LocalStudyTests : IDisposable
{
    private static readonly string[] Long =
    [
        "run",
        "dementia-england",
        "--scale",
        "0.4",
        "--replicates",
        "12",
        "--threads",
        "1",
        "--json",
    ];
    private static readonly string[] Endless =
    [
        "run",
        "dementia-england",
        "--scale",
        "0.1",
        "--replicates",
        "3000",
        "--threads",
        "1",
    ];

    private static readonly Lazy<Task<string>> Uninterrupted = new(async () =>
    {
        using var elsewhere = new Workspace();
        return (await elsewhere.RunAsync(Long)).Success;
    });

    private readonly Workspace workspace = new();

    private LocalStudies Store => new(() => workspace.PathOf("store"));

    [Fact]
    public async Task A_killed_command_resumes_and_gives_what_it_would_have()
    {
        var (command, id) = await BeginAsync([.. Long, "--out", "results"]);
        command.Kill();

        var listed = Assert.Single(
            (await workspace.RunAsync("studies", "list", "--json")).Json.GetProperty("studies").EnumerateArray()
        );
        Directory.CreateDirectory(workspace.PathOf("elsewhere"));
        var resumed = await workspace.RunInAsync("elsewhere", "studies", "resume", id);

        Assert.Equal(
            [id, "run", "dementia-england", "paused", "36"],
            new[] { "id", "analysis", "model", "status", "total" }.Select(field => $"{listed.GetProperty(field)}")
        );
        Assert.Equal(await Uninterrupted.Value, resumed.Success);
        Assert.Equal(resumed.Success, await File.ReadAllTextAsync(workspace.PathOf("results/result.json")));
        Assert.Empty(await Store.ListAsync());
    }

    [Fact]
    public async Task A_killed_appraisal_resumes_and_writes_its_documents()
    {
        workspace.Write("cases.csv", "case,horizon\nShorter,10\n");
        string[] appraisal =
        [
            "appraise",
            "dementia-england",
            "--iterations",
            "40",
            "--cases",
            "cases.csv",
            "--threads",
            "1",
            "--json",
        ];
        var (command, id) = await BeginAsync([.. appraisal, "--out", "results"]);
        command.Kill();

        var resumed = await workspace.RunAsync("studies", "resume", id);

        Assert.Equal((await workspace.RunAsync(appraisal)).Success, resumed.Success);
        Assert.True(File.Exists(workspace.PathOf("results/report.docx")));
        Assert.Contains("there is no model.xlsx", resumed.Error);
    }

    [LinuxFact]
    public async Task Ctrl_C_ends_with_130_writes_no_result_and_says_how_to_go_on()
    {
        Signals.StopIgnoringInterrupts();
        var (command, id) = await BeginAsync([.. Endless, "--out", "results"]);
        await Eventually.HoldsAsync(() => ProgressWithTimeLeft().IsMatch(command.Error));

        command.Interrupt();
        var finished = await command.FinishAsync();

        Assert.Equal((130, ""), (finished.ExitCode, finished.Output));
        Assert.EndsWith($"pdsim studies resume {id}\n", finished.Error);
        Assert.False(Directory.Exists(workspace.PathOf("results")));
    }

    [LinuxFact]
    public async Task An_exact_analysis_loads_no_silo_and_is_resumed_like_any_other()
    {
        string[] analysis = ["psa", "dementia-england", "--iterations", "400", "--threads", "1", "--json"];
        var (command, id) = await BeginAsync(analysis);
        var loaded = await File.ReadAllTextAsync($"/proc/{command.Id}/maps");
        command.Kill();

        Assert.Contains("PdSim.Engine.dll", loaded);
        Assert.DoesNotMatch(@"/(Orleans|Microsoft\.AspNetCore|Azure|ScottPlot)[\w.]*\.dll", loaded);
        Assert.Equal(
            (await workspace.RunAsync(analysis)).Success,
            (await workspace.RunAsync("studies", "resume", id)).Success
        );
    }

    // The runtime's counter thread can crash a process that ends just as it first reports.
    [LinuxFact]
    public async Task A_silo_in_a_command_starts_no_counter_thread()
    {
        var (command, _) = await BeginAsync(Endless);

        string[] threads = [.. Directory.GetDirectories($"/proc/{command.Id}/task").Select(NameOf)];

        Assert.Contains(threads, name => name.StartsWith(".NET Finalizer", StringComparison.Ordinal));
        Assert.DoesNotContain(threads, name => name.StartsWith(".NET Counter", StringComparison.Ordinal));

        static string NameOf(string thread)
        {
            try
            {
                return File.ReadAllText($"{thread}/comm");
            }
            catch (IOException)
            {
                // It has just ended.
                return "";
            }
        }
    }

    [LinuxFact]
    public async Task A_full_disk_gives_a_clear_error_and_loses_nothing()
    {
        var (command, id) = await BeginAsync(Long);
        var next = workspace.PathOf($"store/studies/{id}/record.json.part");
        await Eventually.HoldsAsync(() => Record.Exception(() => File.CreateSymbolicLink(next, "/dev/full")) is null);

        var failed = await command.FinishAsync();
        File.Delete(next);

        Assert.Equal(1, failed.ExitCode);
        Assert.Contains("No space left on device", failed.Error);
        Assert.NotEqual(0, (await Store.StatusAsync(id)).Done);
        Assert.Equal(await Uninterrupted.Value, (await workspace.RunAsync("studies", "resume", id)).Success);
    }

    [Fact]
    public async Task A_running_study_has_one_owner_and_another_command_can_cancel_and_delete_it()
    {
        var (command, id) = await BeginAsync(Endless);

        var rival = await workspace.RunAsync("studies", "resume", id);
        var cancel = await workspace.RunAsync("studies", "cancel", id);
        var stopped = await command.FinishAsync();

        Assert.Equal((1, $"study {id} is running in another command\n"), (rival.ExitCode, rival.Error));
        Assert.Equal((0, 1), (cancel.ExitCode, stopped.ExitCode));
        Assert.Contains("was cancelled", stopped.Error);
        Assert.Equal(
            "cancelled",
            (await workspace.RunAsync("studies", "show", id, "--json")).Json.GetProperty("status").GetString()
        );
        Assert.Equal(0, (await workspace.RunAsync("studies", "delete", id)).ExitCode);
        Assert.Empty(Directory.GetFiles(workspace.PathOf("store"), "*", SearchOption.AllDirectories));
    }

    [Fact]
    public async Task A_study_of_another_build_is_only_ever_computed_afresh()
    {
        var (command, id) = await BeginAsync(Long);
        command.Kill();
        var record = workspace.PathOf($"store/studies/{id}/record.json");
        await File.WriteAllTextAsync(
            record,
            (await File.ReadAllTextAsync(record)).Replace(JsonSerializer.Serialize(Fingerprint.Current), "\"older\"")
        );

        var refused = await workspace.RunAsync("studies", "resume", id);

        Assert.Equal(1, refused.ExitCode);
        Assert.Contains("another build began it (older)", refused.Error);
        Assert.Equal(
            await Uninterrupted.Value,
            (await workspace.RunAsync("studies", "resume", id, "--restart")).Success
        );
    }

    [Fact]
    public async Task Whatever_a_kill_leaves_half_made_the_store_still_opens()
    {
        workspace.Write("store/studies/00000000000000aa/request.json.part", "{");
        workspace.Write("store/studies/00000000000000bb/request.json", "{}");
        workspace.Write("store/studies/00000000000000bb/record.json.part", "{");
        workspace.Write("store/locks/00000000000000bb", "");
        workspace.Write("store/studies/00000000000000cc/record.json", "");

        var damaged = Assert.Single(await Store.ListAsync());
        await Store.DeleteAsync(damaged.Id, CancellationToken.None);

        Assert.Equal(("00000000000000cc", "its record is damaged"), (damaged.Id, damaged.Reason));
        Assert.Empty(Directory.GetFiles(workspace.PathOf("store"), "*", SearchOption.AllDirectories));
    }

    [Fact]
    public async Task A_fault_that_shows_only_in_the_run_is_bad_input_and_leaves_no_study()
    {
        var finished = await workspace.RunAsync(
            "run",
            Repository.PathOf("tests/data/cases/late-bad-probability.yaml"),
            "--people",
            "100"
        );

        Assert.Equal(2, finished.ExitCode);
        Assert.Contains("late-bad-probability.yaml:6", finished.Error);
        Assert.Empty(await Store.ListAsync());
    }

    [Theory]
    [InlineData("exact")]
    [InlineData("individuals")]
    public async Task A_stored_study_that_runs_out_of_memory_says_so_plainly_and_is_kept(string method)
    {
        // One outcome takes 68 MB, which is more than the whole heap.
        var model = workspace.Write(
            "wide.yaml",
            $$"""
            format: 1
            time: {cycles: 5000}
            parameters: {hazard: 0.02}
            states: {health: [well, dead]}
            dead: [dead]
            cycle:
              - die: {from: well, to: dead, rate: hazard}
            costs: { {{string.Join(", ", Enumerable.Range(0, 1700).Select(cost => $"c{cost}: {{per_cycle: 1}}"))}} }
            """
        );
        workspace.Environment["DOTNET_GCHeapHardLimit"] = $"{64 << 20:x}";

        var failed = await workspace.RunAsync("sweep", model, "--vary", "hazard=0.01,0.02", "--method", method);

        Assert.Contains("failed: there is not enough memory", failed.Error);
        Assert.Equal((1, StudyState.Failed), (failed.ExitCode, Assert.Single(await Store.ListAsync()).Status));
    }

    public void Dispose() => workspace.Dispose();

    [GeneratedRegex(@"\d+%, \d+ of 9,000 evaluations, .+ left")]
    private static partial Regex ProgressWithTimeLeft();

    /// <summary>Starts a command, and returns when its store shows finished work.</summary>
    private async Task<(PdSimProcess Command, string Id)> BeginAsync(string[] arguments)
    {
        var command = workspace.Start(arguments);
        await Eventually.HoldsAsync(async () => command.HasExited || await Store.ListAsync() is [{ Done: > 0 }]);
        Assert.False(command.HasExited, command.Error);
        return (command, (await Store.ListAsync())[0].Id);
    }
}
