using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using Azure.Data.Tables;
using PdSim.Grains.Abstractions.Connecting;
using PdSim.Silo.Tests.Rig;

namespace PdSim.Silo.Tests.Processes;

internal sealed class AzuriteFactAttribute : FactAttribute
{
    public AzuriteFactAttribute() => Skip = Azurite.Absence;
}

/// <summary>
/// Two real silos on Azurite, with mutual TLS between them. Whatever befalls them, a study gives the bytes of a local
/// run.
/// </summary>
public abstract class OnTwoSilos : IAsyncLifetime, IDisposable
{
    private protected static readonly string[] Command =
    [
        "run",
        "dementia-england",
        "--scale",
        "0.25",
        "--replicates",
        "32",
        "--json",
    ];

    private static readonly Lazy<Task<string>> Local = new(async () =>
    {
        using var elsewhere = new Workspace();
        return (await elsewhere.RunAsync(Command)).Success;
    });

    private protected Workspace Workspace { get; } = new();

    private protected Azurite Storage { get; } = new();

    private protected SiloProcess[] Silos { get; private set; } = [];

    private protected PdSimClient Client { get; private set; } = null!;

    private protected static Task<string> Expected => Local.Value;

    public async Task InitializeAsync()
    {
        var certificates = Certificates.Issue(Workspace, "tls");
        Workspace.Use(certificates);
        Workspace.Environment["PDSIM_CLUSTER"] = Storage.Connection;
        Workspace.Environment["PDSIM_PROBESECONDS"] = "1.5";
        await Task.WhenAll(Storage.StartAsync(), Expected);
        Silos = await Task.WhenAll(new SiloProcess(Workspace).StartAsync(), new SiloProcess(Workspace).StartAsync());
        Client = await PdSimClient.ConnectAsync(
            Storage.Connection,
            certificates with
            {
                ConnectTimeout = Eventually.Limit,
            }
        );
    }

    public async Task DisposeAsync() => await (Client?.DisposeAsync() ?? ValueTask.CompletedTask);

    public void Dispose()
    {
        Workspace.Dispose();
        Storage.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>The study that <see cref="Command"/> runs.</summary>
    private protected Task<StudyHandle<RunResult>> BeginAsync() =>
        BeginAsync(new RunRequest(Requests.England) { Scale = 0.25, Replicates = 32 });

    /// <summary>Starts a study, and returns when its silo has logged it and some of it is finished.</summary>
    private protected async Task<StudyHandle<RunResult>> BeginAsync(RunRequest request)
    {
        var study = await Client.StartAsync(request);
        await Eventually.HoldsAsync(() => Silos.Any(silo => silo.Holds(study.Id) > 0));
        var status = await study
            .WatchAsync()
            .FirstAsync(status => status.Done > 0)
            .AsTask()
            .WaitAsync(Eventually.Limit);
        Assert.Equal(StudyState.Running, status.Status);
        return study;
    }

    private protected static async Task AssertLocalBytesAsync(StudyHandle<RunResult> study) =>
        Assert.Equal(
            await Expected,
            Encoding.UTF8.GetString(await study.ResultJsonAsync().WaitAsync(Eventually.Limit))
        );
}

public sealed class LostSiloTests : OnTwoSilos
{
    [AzuriteFact]
    public async Task A_study_survives_the_kill_of_a_helping_silo_of_its_own_silo_and_of_all()
    {
        var study = await BeginAsync();
        var helper = Silos.Single(silo => silo.Holds(study.Id) == 0);
        helper.Process.Kill();
        await AssertLocalBytesAsync(study);
        await helper.StartAsync();

        study = await BeginAsync();
        var holder = Silos.Single(silo => silo.Holds(study.Id) > 0);
        holder.Process.Kill();
        await AssertLocalBytesAsync(study);
        Assert.NotEqual(0, Silos.Single(silo => silo != holder).Holds(study.Id));
        await holder.StartAsync();

        // The silo that comes after has another address, as a new pod would.
        study = await BeginAsync();
        Array.ForEach(Silos, silo => silo.Process.Kill());
        var successor = await new SiloProcess(Workspace).StartAsync();
        await AssertLocalBytesAsync(study);
        Assert.NotEqual(0, successor.Holds(study.Id));
    }
}

public sealed class LostPeopleTests : OnTwoSilos
{
    [AzuriteFact]
    public async Task People_with_attributes_survive_the_kill_of_a_silo()
    {
        var request = new RunRequest(ModelBundle.Load(Repository.PathOf("examples/blood-pressure.yaml")))
        {
            Replicates = 4,
        };
        var study = await BeginAsync(request);

        Silos.Single(silo => silo.Holds(study.Id) == 0).Process.Kill();

        Assert.Equal(await Requests.SolveAsync(request), await study.ResultJsonAsync().WaitAsync(Eventually.Limit));
    }
}

public sealed class FrozenSiloTests : OnTwoSilos
{
    [AzuriteFact]
    public async Task A_frozen_silo_is_written_off_after_three_probes_and_its_study_goes_on()
    {
        var connection = new ClusterConnection(Storage.Connection);
        var members = connection.Tables().GetTableClient(connection.MembershipTable());
        var study = await BeginAsync();

        Silos.Single(silo => silo.Holds(study.Id) > 0).Process.Freeze();
        var frozen = Stopwatch.StartNew();
        await Eventually.HoldsAsync(() => members.Query<TableEntity>("Status eq 'Dead'").Any());

        // Probes are 1.5 seconds apart. Orleans' own policy would take twelve of them, and a busy machine gets slack.
        Assert.InRange(frozen.Elapsed.TotalSeconds, 3, 12);
        await AssertLocalBytesAsync(study);
    }
}

public sealed partial class InterruptionTests : OnTwoSilos
{
    [AzuriteFact]
    public async Task A_study_survives_storage_away_for_20_seconds_the_kill_of_its_command_and_a_drained_silo()
    {
        var study = await BeginAsync();
        await Storage.StopAsync();
        await Task.Delay(TimeSpan.FromSeconds(20));
        Assert.False((await study.StatusAsync()).HasEnded);
        await Storage.StartAsync();
        await AssertLocalBytesAsync(study);

        var command = Workspace.Start(Command);
        await Eventually.HoldsAsync(() => StudyNamed().IsMatch(command.Error));
        command.Kill();
        var resumed = await Workspace.RunAsync(
            "studies",
            "resume",
            StudyNamed().Match(command.Error).Groups[1].Value,
            "--json",
            "--out",
            "results"
        );
        Assert.Equal(await Expected, resumed.Success);

        study = await BeginAsync();
        var holder = Silos.Single(silo => silo.Holds(study.Id) > 0);
        holder.Process.Terminate();
        var drained = await holder.Process.FinishAsync();
        Assert.Equal(0, drained.ExitCode);
        Assert.Contains($"Study {study.Id} stopped here", drained.Error);
        await AssertLocalBytesAsync(study);

        var listed = (await Workspace.RunAsync("studies", "list", "--json")).Json.GetProperty("studies");
        Assert.Equal(
            ["done", "done", "done"],
            listed.EnumerateArray().Select(entry => entry.GetProperty("status").GetString())
        );
        Assert.Equal(study.Id, listed[0].GetProperty("id").GetString());
        string[] written =
        [
            resumed.Error,
            .. Silos.Select(silo => silo.Process.Error),
            .. Directory.GetFiles(Workspace.PathOf("results")).Select(File.ReadAllText),
        ];
        Assert.All(written, text => Assert.DoesNotContain(Storage.Key[..20], text));
    }

    [GeneratedRegex("Study ([0-9a-f]{16}) is on the cluster")]
    private static partial Regex StudyNamed();
}
