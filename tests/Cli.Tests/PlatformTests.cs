using System.Diagnostics;

namespace PdSim.Cli.Tests;

/// <summary>The command on a machine with limits, locks, or an odd terminal. These need a Unix shell.</summary>
public sealed class PlatformTests : IDisposable
{
    private const string OneCycle = """
        format: 1
        time: {cycles: 1}
        parameters: {price: {value: 100, distribution: "gamma(cv=0.2)"}}
        states: {health: [well, dead]}
        dead: [dead]
        cycle:
          - die: {from: alive, to: dead, probability: 0.1}
        costs: {care: {per_year: price}}
        scenarios: {usual: {}, NAME: {price: price * 2}}
        """;

    private readonly Workspace workspace = new();

    [Theory]
    [InlineData("drug", false)]
    [InlineData("drug\U0010FFFD", true)]
    public async Task Charts_print_nothing_and_warn_only_of_characters_that_no_font_has(string name, bool warns)
    {
        workspace.Write("m.yaml", OneCycle.Replace("NAME", name));

        var finished = await workspace.RunAsync("psa", "m.yaml", "--iterations", "20", "--json", "--out", "out");

        Assert.Equal(File.ReadAllText(workspace.PathOf("out/result.json")), finished.Success);
        Assert.All(finished.Error.TrimEnd().Split('\n'), line =>
            Assert.Matches(@"^(warning: |The results are in |\d+%)", line)
        );
        Assert.Equal(warns, finished.Error.Contains("show boxes for \U0010FFFD"));
    }

    [Theory]
    [InlineData("run cvd-therapy --out out")]
    [InlineData("export cvd-therapy --out out.xlsx")]
    [InlineData("histories cvd-therapy --people 500 --out out.csv")]
    public async Task A_limit_on_file_size_gets_one_plain_message(string command)
    {
        var finished = await ShellAsync($"ulimit -f 8; DOTNET_EnableWriteXorExecute=0 $PDSIM {command}");

        Assert.Equal(1, finished.ExitCode);
        Assert.EndsWith("a file would be larger than the system allows\n", finished.Error);
        Assert.DoesNotContain(Directory.GetFiles(workspace.Root, "*", SearchOption.AllDirectories), file =>
            file.Contains("/out")
        );
    }

    [Theory]
    [InlineData("xterm", true)]
    [InlineData("a-teletype", false)]
    public async Task Escape_codes_go_only_to_a_terminal_that_knows_them(string terminal, bool hasCodes)
    {
        var finished = await ShellAsync(
            $"env -i PATH=\"$PATH\" TERM={terminal} script -qec \"$PDSIM run cvd-therapy\" /dev/null"
        );

        Assert.Contains("per QALY", finished.Success);
        Assert.Equal(hasCodes, finished.Output.Contains("\e[1m"));
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("-p:FailOnAdvisories=true", false)]
    public async Task An_advisory_on_a_package_fails_only_the_checks(string flag, bool isWarning)
    {
        var finished = await ShellAsync(
            $"dotnet msbuild '{Repository.PathOf("src/Cli")}' -getProperty:WarningsNotAsErrors {flag}"
        );

        Assert.Equal(isWarning, finished.Success.Contains("NU1901;NU1902;NU1903;NU1904"));
    }

    [Fact]
    public async Task A_heap_too_small_to_work_in_is_refused()
    {
        workspace.Environment["DOTNET_GCHeapHardLimit"] = "0x2000000";

        var finished = await workspace.RunAsync("run", "dementia-england");

        Assert.Equal(
            (1, "there is not enough memory: pdsim needs 64 MB or more, and may use 32 MB\n"),
            (finished.ExitCode, finished.Error)
        );
    }

    [Fact]
    public async Task A_one_way_analysis_of_many_parameters_keeps_no_model_for_each()
    {
        var parameters = Enumerable
            .Range(0, 1000)
            .Select(index => $"p{index}: {{value: 10, range: [8, 12], distribution: gamma}}, ");
        workspace.Write("m.yaml", OneCycle.Replace("parameters: {", "parameters: {" + string.Concat(parameters)));
        workspace.Environment["DOTNET_GCHeapHardLimit"] = "0x8000000";

        var finished = await workspace.RunAsync("one-way", "m.yaml", "--threads", "2", "--json");

        Assert.Equal(1001, finished.Json.GetProperty("parameters").GetPropertyCount());
    }

    [Fact]
    public void A_file_that_another_program_is_writing_can_be_read()
    {
        var path = workspace.PathOf(workspace.Write("open.csv", "a,b"));
        using var held = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Read);

        Assert.Equal("a,b"u8.ToArray(), Application.Files.InputFile.Read(path).Content);
    }

    [Fact]
    public void A_change_to_a_file_in_use_is_tried_again_and_no_other_failure_is()
    {
        var attempts = 0;

        SharedFile.Retry(() => _ = ++attempts < 3 ? throw new UnauthorizedAccessException() : 0);
        Assert.Throws<FileNotFoundException>(() =>
            SharedFile.Retry(() => throw new FileNotFoundException($"{++attempts}"))
        );

        Assert.Equal(4, attempts);
    }

    [Fact]
    public async Task An_input_that_is_renamed_only_in_case_is_still_kept_beside_the_result()
    {
        workspace.Write("Model.yaml", OneCycle);
        _ = (await workspace.RunAsync("run", "Model.yaml", "--out", "out")).Success;
        File.Move(workspace.PathOf("Model.yaml"), workspace.PathOf("model.yaml"));

        _ = (await workspace.RunAsync("run", "model.yaml", "--out", "out")).Success;

        Assert.Equal(["model.yaml"], Directory.GetFiles(workspace.PathOf("out/inputs/model")).Select(Path.GetFileName));
    }

    public void Dispose() => workspace.Dispose();

    private async Task<Finished> ShellAsync(string script)
    {
        var start = new ProcessStartInfo("sh", ["-c", script])
        {
            WorkingDirectory = workspace.Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["PDSIM"] = $"dotnet {workspace.Program}",
                ["PDSIM_DATA"] = workspace.PathOf("store"),
                ["PDSIM_CLUSTER"] = "",
                ["XDG_CACHE_HOME"] = workspace.PathOf("cache"),
            },
        };
        using var shell = Process.Start(start)!;
        var output = shell.StandardOutput.ReadToEndAsync();
        var error = shell.StandardError.ReadToEndAsync();
        await shell.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(3));
        return new Finished(shell.ExitCode, await output, await error);
    }
}
