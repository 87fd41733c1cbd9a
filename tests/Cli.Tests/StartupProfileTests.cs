namespace PdSim.Cli.Tests;

public sealed class StartupProfileTests : IDisposable
{
    private readonly Workspace workspace = new();

    [Fact]
    public void No_two_kinds_of_command_share_a_profile()
    {
        string[] commands = ["run", "psa", "one-way", "sweep", "appraise"];
        string[] options = ["--json", "--out", "--scale", "--people"];
        var names = (
            from command in commands
            from model in Enumerable.Range(0, 100)
            from option in options
            select StartupProfile.NameOf([command, $"model-{model}.yaml", option])
        ).ToList();

        Assert.Distinct(names);
    }

    [Fact]
    public void The_value_of_an_option_makes_no_new_kind_of_command() =>
        Assert.Equal(
            StartupProfile.NameOf(["psa", "m.yaml", "--iterations", "10"]),
            StartupProfile.NameOf(["psa", "m.yaml", "--iterations", "2000"])
        );

    [Fact]
    public async Task A_new_profile_takes_the_place_of_the_one_used_longest_ago()
    {
        workspace.Environment["XDG_CACHE_HOME"] = workspace.PathOf("cache");
        workspace.Environment["DOTNET_PROCESSOR_COUNT"] = "2";
        string[] newestFirst = [.. Enumerable.Range(0, StartupProfile.MostKept).Select(age => $"startup-{age}")];
        foreach (var (age, name) in newestFirst.Index())
        {
            var path = workspace.PathOf(workspace.Write($"cache/pdsim/{name}", ""));
            File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddDays(-1 - age));
        }

        _ = (await workspace.RunAsync("models")).Success;

        Assert.Equal(
            newestFirst[..^1].Append(StartupProfile.NameOf(["models"])).Order(),
            Directory.GetFiles(workspace.PathOf("cache/pdsim")).Select(Path.GetFileName).Order()
        );
    }

    public void Dispose() => workspace.Dispose();
}
