using PdSim.Grains.Abstractions.Work;
using PdSim.Silo.Tests.Rig;

namespace PdSim.Silo.Tests.Grains;

public sealed class MembershipTests
{
    private const string Poll = nameof(IJobGrain.PollAsync);

    private static readonly Lazy<Task<byte[]>> Expected = new(() => Requests.SolveAsync(Requests.ManyCheckpoints));

    [Fact]
    public async Task A_silo_that_joins_in_mid_study_takes_work_only_if_its_build_matches()
    {
        await using var cluster = await GrainCluster.StartAsync(1);
        var id = await cluster.SubmitAsync(Requests.ManyCheckpoints, holdAfter: 1);
        var same = await cluster.JoinAsync("old");
        var other = await cluster.JoinAsync("new");

        Assert.Equal(await Expected.Value, await cluster.ResultAsync(id));
        Assert.NotEqual(0, cluster.Calls(same, Poll, id));
        Assert.Equal(0, cluster.Calls(other, Poll, id));
    }

    [Fact]
    public async Task A_study_outlives_its_silo_on_another_of_its_build_and_redoes_no_finished_piece()
    {
        await using var cluster = await GrainCluster.StartAsync(2);
        var id = await cluster.SubmitAsync(Requests.ManyCheckpoints, holdAfter: 3);
        var other = await cluster.JoinAsync("new");

        await cluster.StopAsync(cluster.HolderOf(id));

        Assert.Equal(await Expected.Value, await cluster.ResultAsync(id));
        Assert.Distinct(cluster.Store.CheckpointsOf(id));
        Assert.Equal(0, cluster.Calls(other, Poll, id));
    }

    [Fact]
    public async Task A_study_whose_build_is_gone_pauses_until_it_is_restarted()
    {
        await using var cluster = await GrainCluster.StartAsync(1);
        var id = await cluster.SubmitAsync(Requests.ManyCheckpoints, holdAfter: 2);
        var upgraded = await cluster.JoinAsync("new");

        await cluster.StopAsync(cluster.HolderOf(id));
        await Eventually.HoldsAsync(async () => (await cluster.StatusAsync(id)).Status == StudyState.Paused);

        Assert.Contains($"pdsim studies resume {id} --restart", (await cluster.StatusAsync(id)).Reason);
        Assert.Equal(0, cluster.Calls(upgraded, Poll, id));
        await cluster.Gateway.ResumeAsync(id, restart: true, CancellationToken.None);
        Assert.Equal(await Expected.Value, await cluster.ResultAsync(id));
        Assert.Equal("new", (await cluster.StatusAsync(id)).Fingerprint);

        // The two pieces of the old build were made again.
        var keys = cluster.Store.CheckpointsOf(id).Select(Path.GetFileName).ToList();
        Assert.Equal(2, keys.Count - keys.Distinct().Count());
    }
}
