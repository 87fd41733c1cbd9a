namespace PdSim.Cli.Tests;

public sealed class UsageTests : IDisposable
{
    private readonly Workspace workspace = new();

    [Theory]
    [InlineData("reprot", "did you mean \"report\"?")]
    [InlineData("reprot results --json", "did you mean \"report\"?")]
    [InlineData("report --colour results", "has no option --colour")]
    [InlineData("report", "needs DIR")]
    [InlineData("--json run cvd-therapy", "--json must come after pdsim run")]
    [InlineData("run", "needs MODEL")]
    [InlineData("run dementia-ingland", "dementia-england")]
    [InlineData("run --metod exact dementia-england", "did you mean --method?")]
    [InlineData("run -x dementia-england", "has no option -x")]
    [InlineData("run dementia-england --method fast", "individuals or exact")]
    [InlineData("run dementia-england --scenario pd-99", "pd-99")]
    [InlineData("run dementia-england --scenario pd-25 pd-50", "does not expect \"pd-50\"")]
    [InlineData("run dementia-england --set pd_onset_rh=1", "pd_onset_hr")]
    [InlineData("run dementia-england --set pd_onset_hr", "NAME=EXPR")]
    [InlineData("run dementia-england --set pd_onset_hr=1 --set pd_onset_hr=2", "twice")]
    [InlineData("run dementia-england --scale 0,5", "--scale takes a number")]
    [InlineData("run dementia-england --threshold NaN", "--threshold takes a number")]
    [InlineData("run dementia-england --threads 0", "--threads takes a whole number")]
    [InlineData("run dementia-england --seed 1 --seed 2", "--seed")]
    [InlineData("run dementia-england --years soon", "FROM-TO")]
    [InlineData("run dementia-england --parameters none.csv", "none.csv: there is no such file")]
    [InlineData("run dementia-england --detach", "needs a cluster")]
    [InlineData("run dementia-england --cluster nonsense", "names no cluster")]
    [InlineData("studies", "needs a command")]
    [InlineData("studies show 0123456789abcdef", "there is no study")]
    [InlineData("studies delete ../..", "hexadecimal")]
    [InlineData("silo --silo-port 0", "SiloPort must be")]
    [InlineData("run dementia-england --parameters ", "name may not be empty")]
    [InlineData("report nowhere", "there is no result.json")]
    public async Task A_mistake_gets_one_line_and_exit_code_2(string command, string message)
    {
        var finished = await workspace.RunAsync(command.Split(' '));

        Assert.Equal((2, ""), (finished.ExitCode, finished.Output));
        Assert.Contains(message, Assert.Single(finished.Error.TrimEnd().Split('\n')));
    }

    [Theory]
    [InlineData("models")]
    [InlineData("run")]
    [InlineData("report")]
    [InlineData("silo")]
    [InlineData("studies resume")]
    public async Task Help_ends_with_an_example(string command) =>
        Assert.Contains(
            $"Example:\n  pdsim {command}",
            (await workspace.RunAsync([.. command.Split(' '), "--help"])).Success
        );

    public void Dispose() => workspace.Dispose();
}
