using System.Diagnostics.Metrics;
using PdSim.Analysis;
using PdSim.Analysis.Running;
using PdSim.Engine;
using PdSim.Grains;
using PdSim.Grains.Abstractions;
using PdSim.Grains.Abstractions.Work;
using PdSim.Grains.Computing;
using PdSim.Grains.Placement;
using PdSim.Grains.Storage;
using PdSim.Silo.Tests.Rig;

namespace PdSim.Silo.Tests.Grains;

public sealed class TwoSilos : IAsyncLifetime
{
    internal GrainCluster Cluster { get; private set; } = null!;

    public async Task InitializeAsync() => Cluster = await GrainCluster.StartAsync(2);

    public async Task DisposeAsync() => await Cluster.DisposeAsync();
}

public sealed class SpreadingTests(TwoSilos silos) : IClassFixture<TwoSilos>
{
    private const string Tick = nameof(IShardGrain.TickAsync);

    private GrainCluster Cluster => silos.Cluster;

    [Fact]
    public async Task One_evaluation_spreads_its_shards_over_the_silos_and_gives_the_same_bytes()
    {
        var request = Requests.OneRun with { Scenarios = ["pd-50"] };
        var id = await Cluster.SubmitAsync(request);

        Assert.Equal(await Requests.SolveAsync(request), await Cluster.ResultAsync(id));
        Assert.All(Cluster.Silos, silo => Assert.NotEqual(0, Cluster.Calls(silo, Tick, id)));
    }

    [Theory]
    [InlineData("blood-pressure")]
    [InlineData("hip-replacement-events")]
    public async Task People_with_attributes_or_events_spread_too_and_give_the_same_bytes(string example)
    {
        var request = new RunRequest(ModelBundle.Load(Repository.PathOf($"examples/{example}.yaml")))
        {
            People = 100_000,
            ShardSize = 20_000,
        };
        var id = await Cluster.SubmitAsync(request);

        Assert.Equal(await Requests.SolveAsync(request), await Cluster.ResultAsync(id));
        Assert.All(Cluster.Silos, silo => Assert.NotEqual(0, Cluster.Calls(silo, Tick, id)));
    }

    [Fact]
    public async Task The_iterations_of_a_PSA_are_spread_and_give_the_same_bytes()
    {
        var request = new PsaRequest(Requests.England) { Iterations = 8, Scale = 0.02 };
        var id = await Cluster.SubmitAsync(request);

        Assert.Equal(await Requests.SolveAsync(request), await Cluster.ResultAsync(id));
        Assert.All(Cluster.Silos, silo => Assert.NotEqual(0, Cluster.Calls(silo, Tick, id)));
    }

    [Fact]
    public async Task The_value_of_a_trial_is_the_same_bytes()
    {
        var request = new PsaRequest(ModelBundle.Load(Repository.PathOf("examples/next-trial.yaml")))
        {
            Iterations = 600,
        };

        Assert.Equal(await Requests.SolveAsync(request), await Cluster.ResultAsync(await Cluster.SubmitAsync(request)));
    }

    [Fact]
    public async Task An_appraisal_with_cases_and_subgroups_gives_the_same_bytes()
    {
        var request = new AppraiseRequest(ModelBundle.Load("cvd-therapy"))
        {
            Iterations = 6,
            People = 2000,
            By = ["sex"],
            Cases = [new() { Values = new Dictionary<string, double> { ["horizon"] = 5 } }],
        };

        Assert.Equal(await Requests.SolveAsync(request), await Cluster.ResultAsync(await Cluster.SubmitAsync(request)));
    }

    [Fact]
    public async Task A_posterior_gives_the_same_bytes_and_stores_each_batch_once()
    {
        DataFile observed = new("seen.csv", "cost,se\n15000,300\n"u8.ToArray());
        var request = new CalibrateRequest(ModelBundle.Load("cvd-therapy"), [observed], [new("cost_stroke_first")])
        {
            Posterior = true,
            Draws = 100,
        };
        var id = await Cluster.SubmitAsync(request, holdAfter: 2);

        Assert.Equal(await Requests.SolveAsync(request), await Cluster.ResultAsync(id));
        Assert.Distinct(Cluster.Store.CheckpointsOf(id));
    }

    [Fact]
    public async Task An_outcome_larger_than_a_message_crosses_silos_whole_and_is_computed_once()
    {
        var request = Requests.ManyStrata;
        var study = Study.Prepare(request);
        var expected = await Requests.SolveAsync(request);
        var id = await Cluster.SubmitAsync(request);

        Assert.Equal(expected, await Cluster.ResultAsync(id));
        Assert.InRange(
            new PreparedStudy(study)
                .Solve(new Batch(study.Options, [new Evaluation("treated")]), CancellationToken.None)
                .Length,
            2 * GrainCluster.LargestMessage,
            int.MaxValue
        );
        Assert.All(Cluster.Silos, silo => Assert.NotEqual(0, Cluster.Calls(silo, nameof(IJobGrain.PollAsync), id)));
        Assert.All(Cluster.Silos, silo => Assert.Equal(0, Cluster.Calls(silo, nameof(IJobGrain.AbandonAsync), id)));
    }

    [Fact]
    public async Task Exact_work_gives_the_same_bytes_and_ticks_no_shard()
    {
        var id = await Cluster.SubmitAsync(Requests.Exact);

        Assert.Equal(await Requests.SolveAsync(Requests.Exact), await Cluster.ResultAsync(id));
        Assert.All(Cluster.Silos, silo => Assert.Equal(0, Cluster.Calls(silo, Tick, id)));
    }

    [Fact]
    public async Task A_shard_deactivated_in_mid_run_is_replayed_and_changes_nothing()
    {
        long replays = 0;
        using var listener = new MeterListener();
        listener.SetMeasurementEventCallback<long>((_, count, _, _) => Interlocked.Add(ref replays, count));
        listener.EnableMeasurementEvents(Telemetry.Replays);
        Cluster.AfterTick = call =>
        {
            if (call.Request.GetArgument(2) is 5 or 11)
            {
                call.TargetContext.Deactivate(
                    new DeactivationReason(DeactivationReasonCode.ApplicationRequested, "a test"),
                    CancellationToken.None
                );
            }
        };

        var result = await Cluster.ResultAsync(await Cluster.SubmitAsync(Requests.OneRun));
        Cluster.AfterTick = null;

        Assert.Equal(await Requests.SolveAsync(Requests.OneRun), result);
        Assert.InRange(replays, 6, long.MaxValue);
    }

    [Fact]
    public async Task A_shard_answers_any_cycle_in_any_order_as_it_would_in_turn()
    {
        var study = Study.Prepare(Requests.OneRun);
        var batch = new Batch(study.Options, [new Evaluation("pd-75")]);
        var simulation = new PreparedStudy(study).Simulate(batch);
        using var people = simulation.Open(1);
        var inTurn = people.Advance().Partials;
        var id = await Cluster.SubmitAsync(Requests.OneRun);
        var order = new WorkOrder(
            id,
            StoredStudy.HashOf(PdSimJson.Write(Requests.OneRun)),
            "old",
            batch.ComputeKey(),
            batch.ToBytes(),
            Spread: false,
            Trace: null
        );
        var shard = Cluster.Grains.GetGrain<IShardGrain>(Pinned.Key(Cluster.Silos[0].SiloAddress, $"{id}/by-hand"));

        foreach (var cycle in new[] { 7, 7, 8, 2, simulation.Cycles, simulation.Cycles, 1 })
        {
            Assert.Equal(inTurn[cycle - 1], (await shard.TickAsync(order, 1, cycle)).Value);
        }

        var refusal = await Assert.ThrowsAsync<RefusalException>(() =>
            shard.TickAsync(order with { Fingerprint = "new" }, 1, 1)
        );
        Assert.Equal(Refusal.Unavailable, refusal.Kind);

        // The next test shares these silos.
        await Cluster.ResultAsync(id);
    }

    [Theory]
    [InlineData(3000, 0.05)]
    [InlineData(1, 80)]
    public async Task A_small_study_finishes_while_a_large_one_keeps_every_worker_busy(int replicates, double scale)
    {
        var large = await Cluster.SubmitAsync(
            new RunRequest(Requests.England) { Scale = scale, Replicates = replicates }
        );
        await Eventually.HoldsAsync(() => Cluster.Silos.All(silo => Cluster.Calls(silo, Tick, large) > 0));

        var small = await Cluster.ResultAsync(await Cluster.SubmitAsync(Requests.OneRun));
        var meanwhile = await Cluster.StatusAsync(large);
        await Cluster.Gateway.DeleteAsync(large, CancellationToken.None);

        Assert.Equal(await Requests.SolveAsync(Requests.OneRun), small);
        Assert.InRange(meanwhile.Progress, 0, 0.3);
    }
}
