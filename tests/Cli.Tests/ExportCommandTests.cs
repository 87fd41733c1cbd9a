using ClosedXML.Excel;

namespace PdSim.Cli.Tests;

public sealed class ExportCommandTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public async Task The_workbook_shows_what_run_gives_with_the_same_options()
    {
        string[] options =
        [
            "dementia-screening",
            "--scenario",
            "ad8",
            "--reference",
            "serial",
            "--perspective",
            "direct",
            "--threshold",
            "123",
            "--set",
            "attendance=0.6",
        ];

        _ = (await workspace.RunAsync(["export", .. options, "--out", "model.xlsx"])).Success;
        var run = (await workspace.RunAsync(["run", .. options, "--json"])).Json;

        using var book = new XLWorkbook(workspace.PathOf("model.xlsx"));
        var benefit = book.Worksheet("Results")
            .RowsUsed()
            .Single(row => row.Cell(1).CachedValue.Equals("Net monetary benefit at 123 per QALY"))
            .Cell(2)
            .CachedValue.GetNumber();
        Assert.Equal(
            run.GetProperty("comparison").GetProperty("ad8").GetProperty("net_benefit").GetProperty("123").GetDouble(),
            benefit,
            1e-9
        );
    }

    [Theory]
    [InlineData("cvd-therapy", "mine.xlsx", "exists already")]
    [InlineData("dementia-england", "new.xlsx", "1,500,000 cells")]
    [InlineData("cvd-therapy", "new.csv", ".xlsx")]
    public async Task A_refused_export_leaves_the_folder_as_it_was(string model, string file, string reason)
    {
        workspace.Write("mine.xlsx", "mine");

        var finished = await workspace.RunAsync("export", model, "--out", file);

        Assert.Equal(2, finished.ExitCode);
        Assert.Contains(reason, finished.Error);
        Assert.Equal("mine", File.ReadAllText(Assert.Single(Directory.GetFiles(workspace.Root))));
    }
}
