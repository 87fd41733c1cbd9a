using System.Text;
using PdSim.Grains;
using PdSim.Grains.Abstractions;
using PdSim.Grains.Abstractions.Studies;
using PdSim.Grains.Abstractions.Work;
using PdSim.Grains.Storage;
using PdSim.Silo.Tests.Rig;

namespace PdSim.Silo.Tests.Grains;

public sealed class LifeOfAStudyTests(TwoSilos silos) : IClassFixture<TwoSilos>
{
    private GrainCluster Cluster => silos.Cluster;

    [Fact]
    public async Task A_cancelled_study_keeps_its_pieces_and_resumes_from_them()
    {
        var id = await Cluster.SubmitAsync(Requests.ManyCheckpoints, holdAfter: 2);

        await Cluster.Gateway.CancelAsync(id, CancellationToken.None);
        var cancelled = await Cluster.StatusAsync(id);
        await Cluster.Gateway.ResumeAsync(id, restart: false, CancellationToken.None);

        Assert.Equal(StudyState.Cancelled, cancelled.Status);
        Assert.InRange(cancelled.Done, 2, cancelled.Total - 1);
        Assert.Equal(await Requests.SolveAsync(Requests.ManyCheckpoints), await Cluster.ResultAsync(id));
        Assert.Distinct(Cluster.Store.CheckpointsOf(id));
    }

    [Fact]
    public async Task A_study_pauses_while_storage_fails_and_goes_on_by_itself()
    {
        Cluster.Store.Fault = "the disk is full";
        var id = await Cluster.SubmitAsync(Requests.OneRun);

        await Eventually.HoldsAsync(async () =>
            await Cluster.StatusAsync(id) is { Status: StudyState.Paused, Reason: "the disk is full" }
        );
        Cluster.Store.Fault = null;

        Assert.Equal(await Requests.SolveAsync(Requests.OneRun), await Cluster.ResultAsync(id));
    }

    [Theory]
    [InlineData(Method.Exact)]
    [InlineData(Method.Individuals)]
    public async Task A_study_that_can_never_succeed_fails_once_with_the_cause_that_a_local_run_gives(Method method)
    {
        var request = new RunRequest(Requests.Inline(Requests.FaultyModel))
        {
            Method = method,
            People = method == Method.Exact ? null : 100,
        };
        var local = await Assert.ThrowsAsync<InputException>(() => Requests.SolveAsync(request));
        var id = await Cluster.SubmitAsync(request);

        var failure = await Assert.ThrowsAsync<InputException>(() => Cluster.ResultAsync(id));
        var polls = Polls();
        await Cluster.Grains.GetGrain<IStudyGrain>(id).WakeAsync();

        Assert.Equal(local.Message, failure.Message);
        Assert.Equal((StudyState.Failed, polls), ((await Cluster.StatusAsync(id)).Status, Polls()));

        int Polls() => Cluster.Silos.Sum(silo => Cluster.Calls(silo, nameof(IJobGrain.PollAsync), id));
    }

    [Fact]
    public async Task A_study_that_keeps_being_lost_with_its_silo_fails_and_can_be_resumed()
    {
        var id = StudyId.New();
        var request = PdSimJson.Write(Requests.Exact);
        await new StoredStudy(Cluster.Store, id).CreateAsync(
            StudyRecord.Begin(id, Requests.Exact, StoredStudy.HashOf(request), 3, "old") with
            {
                StartsWithoutProgress = 5,
            },
            request
        );

        await Cluster.Grains.GetGrain<IStudyGrain>(id).WakeAsync();

        Assert.Contains(
            "lost 5 times",
            (await Assert.ThrowsAsync<StudyException>(() => Cluster.ResultAsync(id))).Message
        );
        await Cluster.Gateway.ResumeAsync(id, restart: false, CancellationToken.None);
        Assert.Equal(await Requests.SolveAsync(Requests.Exact), await Cluster.ResultAsync(id));
    }

    [Fact]
    public async Task One_call_that_fails_however_late_is_repeated_before_the_cluster_is_given_up()
    {
        var id = await Cluster.SubmitAsync(Requests.Exact);
        var failures = 1;
        var impatient = new StudyGateway(Cluster.Grains, TimeSpan.Zero);
        Cluster.BeforeStudyCall = call =>
        {
            if (call.MethodName == nameof(IStudyGrain.WatchAsync) && failures-- > 0)
            {
                throw new TimeoutException();
            }
        };

        var answer = await Record.ExceptionAsync(() => impatient.StatusAsync(id, CancellationToken.None));
        failures = 2;
        var outage = await Record.ExceptionAsync(() => impatient.StatusAsync(id, CancellationToken.None));
        Cluster.BeforeStudyCall = null;

        Assert.Null(answer);
        Assert.Contains("unavailable", Assert.IsType<StudyException>(outage).Message);
    }

    [Fact]
    public async Task A_study_that_finishes_just_as_it_is_restarted_stays_done()
    {
        var id = await Cluster.SubmitAsync(Requests.Exact, holdAfter: 0);
        var restart = new TaskCompletionSource<Task>();
        Cluster.Store.BeforeWrite = path =>
            path.Contains($"{id}/result", StringComparison.Ordinal) && !restart.Task.IsCompleted
                ? RestartAsync()
                : Task.CompletedTask;

        Cluster.Store.Release(id);
        await restart.Task.Unwrap().WaitAsync(Eventually.Limit);
        Cluster.Store.BeforeWrite = null;

        Assert.Equal(await Requests.SolveAsync(Requests.Exact), await Cluster.ResultAsync(id));
        Assert.Distinct(Cluster.Store.CheckpointsOf(id).Select(Path.GetFileName));

        Task RestartAsync()
        {
            restart.SetResult(Cluster.Gateway.ResumeAsync(id, restart: true, CancellationToken.None));
            return Eventually.HoldsAsync(() =>
                Cluster.Silos.Any(silo => Cluster.Calls(silo, nameof(IStudyGrain.ResumeAsync), id) > 0)
            );
        }
    }

    [Fact]
    public async Task A_record_from_a_later_release_is_shown_and_left_untouched()
    {
        var id = StudyId.New();
        var record = Encoding.UTF8.GetBytes("""{"format": 2}""");
        await Cluster.Store.WriteRecordAsync(id, record, version: null);

        await Cluster.Grains.GetGrain<IStudyGrain>(id).WakeAsync();
        var refusal = await Assert.ThrowsAsync<RefusalException>(() =>
            Cluster.Gateway.ResumeAsync(id, restart: true, CancellationToken.None)
        );

        Assert.Contains("format 2", refusal.Message);
        Assert.Equal(StudyState.Paused, (await Cluster.StatusAsync(id)).Status);
        Assert.Equal(record, (await Cluster.Store.ReadRecordAsync(id)).Record);
    }

    [Fact]
    public async Task A_deleted_study_leaves_nothing_in_storage()
    {
        var id = await Cluster.SubmitAsync(Requests.ManyCheckpoints, holdAfter: 1);

        await Cluster.Gateway.DeleteAsync(id, CancellationToken.None);

        Assert.DoesNotContain(Cluster.Store.Paths, path => path.Contains(id, StringComparison.Ordinal));
        Assert.Equal(
            Refusal.NotFound,
            (await Assert.ThrowsAsync<RefusalException>(() => Cluster.StatusAsync(id))).Kind
        );
    }

    [Fact]
    public async Task A_full_queue_refuses_with_a_hint_and_takes_a_study_once_there_is_room()
    {
        await using var cluster = await GrainCluster.StartAsync(
            1,
            new StudyLimits { UnfinishedStudies = 1, Evaluations = 10 }
        );
        var first = await cluster.SubmitAsync(Requests.Exact, holdAfter: 0);

        var full = await Assert.ThrowsAsync<RefusalException>(() => cluster.SubmitAsync(Requests.Exact));
        await cluster.Gateway.CancelAsync(first, CancellationToken.None);
        var tooLarge = await Assert.ThrowsAsync<RefusalException>(() => cluster.SubmitAsync(Requests.ManyCheckpoints));
        var second = await cluster.SubmitAsync(Requests.Exact);

        Assert.True(Assert.IsType<QueueFullException>(full.ToPublic()).RetryAfter > TimeSpan.Zero);
        Assert.Contains("Limits:Evaluations", tooLarge.Message);
        Assert.Equal(
            [second, first],
            (await cluster.Gateway.ListAsync(null, 10, CancellationToken.None)).Studies.Select(study => study.Id)
        );
    }

    [Fact]
    public async Task A_result_larger_than_one_part_comes_back_whole()
    {
        var id = StudyId.New();
        var result = new byte[9_000_001];
        new Random(1).NextBytes(result);
        var stored = new StoredStudy(Cluster.Store, id);
        await stored.CreateAsync(StudyRecord.Begin(id, Requests.Exact, "", 3, "old"), []);
        await stored.FinishAsync(result);

        Assert.Equal(3, stored.Record.ResultParts);
        Assert.Equal(StoredStudy.HashOf(result), StoredStudy.HashOf(await Cluster.ResultAsync(id)));
    }
}
