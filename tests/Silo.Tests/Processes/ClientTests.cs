using PdSim.Silo.Tests.Rig;

namespace PdSim.Silo.Tests.Processes;

[Collection(nameof(LoneSilo))]
public sealed class ClientTests(LoneSilo lone)
{
    [Fact]
    public async Task A_program_starts_watches_and_reads_a_study()
    {
        await using var pdsim = await PdSimClient.ConnectAsync(lone.Silo.Gateway);
        var study = await pdsim.StartAsync(Requests.ManyCheckpoints);
        var seen = await study.WatchAsync().ToListAsync();
        RunResult result = await study.ResultAsync();

        Assert.Equal(await Requests.SolveAsync(Requests.ManyCheckpoints), PdSimJson.Write(result));
        Assert.Equal(seen.Select(status => status.Done).Order(), seen.Select(status => status.Done));
        Assert.Equal((StudyState.Done, 12, 12), (seen[^1].Status, seen[^1].Done, seen[^1].Total));
        Assert.Equal(study.Id, (await pdsim.ListAsync().FirstAsync()).Id);
        Assert.Contains(
            "is run, which gives no PsaResult",
            (await Assert.ThrowsAsync<InputException>(() => pdsim.GetStudy<PsaResult>(study.Id).ResultAsync())).Message
        );
    }

    [Theory]
    [InlineData("blood-pressure")]
    [InlineData("hip-replacement-events")]
    public async Task A_program_runs_people_with_attributes_or_events(string example)
    {
        await using var pdsim = await PdSimClient.ConnectAsync(lone.Silo.Gateway);
        var request = new RunRequest(ModelBundle.Load(Repository.PathOf($"examples/{example}.yaml"))) { People = 2000 };

        var result = await (await pdsim.StartAsync(request)).ResultAsync();

        Assert.Equal(await Requests.SolveAsync(request), PdSimJson.Write(result));
    }

    [Fact]
    public async Task A_program_samples_a_posterior()
    {
        await using var pdsim = await PdSimClient.ConnectAsync(lone.Silo.Gateway);
        var model = ModelBundle.Load(Repository.PathOf("tests/data/cases/a-posterior.yaml"));
        var observed = new DataFile("seen.csv", "cost,se\n10,1\n"u8.ToArray());
        var request = new CalibrateRequest(model, [observed], [new("price")]) { Posterior = true, Draws = 500 };

        var result = await (await pdsim.StartAsync(request)).ResultAsync();

        // A prior of 8 with variance 4, and an observation of 10 with variance 1.
        Assert.Equal(9.6, result.Posterior!["price"].Mean, 0.15);
        Assert.Equal(await Requests.SolveAsync(request), PdSimJson.Write(result));
    }

    [Fact]
    public async Task The_sample_sweeps_a_parameter_and_finds_no_difference_where_it_has_no_effect()
    {
        var configuration = new DirectoryInfo(AppContext.BaseDirectory).Name;
        using var sample = new Workspace
        {
            Program = Path.Combine(AppContext.BaseDirectory, "../../Sweep", configuration, "PdSim.Sweep.dll"),
        };

        var rows = (await sample.RunAsync(lone.Silo.Gateway)).Success.TrimEnd().Split('\n');

        Assert.Equal((11, "1,pd-25,0,0"), (rows.Length, rows[1]));
        Assert.StartsWith("1.4,pd-25,-", rows[9]);
    }

    [Fact]
    public async Task Giving_up_a_wait_leaves_the_study_running_and_cancelling_stops_it()
    {
        await using var pdsim = await PdSimClient.ConnectAsync(lone.Silo.Gateway);
        var study = await pdsim.StartAsync(new RunRequest(Requests.England) { Replicates = 3000 });
        using var impatience = new CancellationTokenSource(TimeSpan.FromMilliseconds(300));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => study.ResultAsync(impatience.Token));
        Assert.Equal(StudyState.Running, (await study.StatusAsync()).Status);
        await study.CancelAsync();
        Assert.Contains("was cancelled", (await Assert.ThrowsAsync<StudyException>(() => study.ResultAsync())).Message);
        await study.DeleteAsync();
        Assert.Contains(
            "there is no study",
            (await Assert.ThrowsAsync<InputException>(() => study.StatusAsync())).Message
        );
    }

    [Fact]
    public async Task A_fault_in_a_model_reaches_the_program_with_its_line()
    {
        await using var pdsim = await PdSimClient.ConnectAsync(lone.Silo.Gateway);

        var error = await Assert.ThrowsAsync<InputException>(() =>
            pdsim.StartAsync(new RunRequest(Requests.Inline(Requests.FaultyModel + "colour: red\n")))
        );

        Assert.Equal(("model.yaml", 7), (error.Problems[0].File, error.Problems[0].Line));
    }

    [Fact]
    public async Task A_detached_command_prints_an_id_by_which_another_gets_its_result()
    {
        string[] command = ["run", "dementia-england", "--scale", "0.01", "--by", "sex"];
        var id = (
            await lone.Workspace.RunAsync([.. command, "--cluster", lone.Silo.Gateway, "--detach"])
        ).Success.Trim();

        var resumed = await lone.Workspace.RunAsync("studies", "resume", id, "--cluster", lone.Silo.Gateway);

        Assert.Equal((await lone.Workspace.RunAsync(command)).Success, resumed.Success);
    }

    [Fact]
    public async Task Restarting_a_study_that_is_done_says_that_its_result_is_the_stored_one()
    {
        await using var pdsim = await PdSimClient.ConnectAsync(lone.Silo.Gateway);
        var study = await pdsim.StartAsync(Requests.Exact);
        var stored = await study.ResultJsonAsync();

        var restarted = await lone.Workspace.RunAsync(
            "studies",
            "resume",
            study.Id,
            "--restart",
            "--json",
            "--cluster",
            lone.Silo.Gateway
        );

        Assert.StartsWith($"Study {study.Id} is already done", restarted.Error);
        Assert.Equal(stored, System.Text.Encoding.UTF8.GetBytes(restarted.Success));
    }

    [Fact]
    public async Task A_second_silo_may_take_neither_the_ports_nor_the_folder_of_the_first()
    {
        string[] own = ["--gateway-port", "0", "--urls", $"http://127.0.0.1:{Programs.FreePort()}"];

        var samePort = await lone.Workspace.RunAsync(["silo", "--silo-port", $"{lone.Silo.SiloPort}", .. own]);
        var sameFolder = await lone.Workspace.RunAsync(["silo", "--silo-port", $"{Programs.FreePort()}", .. own]);

        Assert.Equal((2, 2), (samePort.ExitCode, sameFolder.ExitCode));
        Assert.StartsWith($"cannot listen on 127.0.0.1:{lone.Silo.SiloPort}", samePort.Error);
        Assert.StartsWith("another silo is using", sameFolder.Error);
    }
}
