namespace PdSim.Cli.Tests;

public sealed class UsageTests : IDisposable
{
    private readonly Workspace workspace = new();

    [Theory]
    [InlineData("reprot", "did you mean \"report\"?")]
    [InlineData("report --colour results", "has no option --colour")]
    [InlineData("report", "needs DIR")]
    [InlineData("report nowhere", "there is no result.json")]
    public async Task A_mistake_gets_one_line_and_exit_code_2(string command, string message)
    {
        var finished = await workspace.RunAsync(command.Split(' '));

        Assert.Equal((2, ""), (finished.ExitCode, finished.Output));
        Assert.Contains(message, Assert.Single(finished.Error.TrimEnd().Split('\n')));
    }

    [Theory]
    [InlineData("report")]
    public async Task Help_ends_with_an_example(string command) =>
        Assert.Contains($"Example:\n  pdsim {command}", (await workspace.RunAsync([.. command.Split(' '), "--help"])).Success);

    public void Dispose() => workspace.Dispose();
}
