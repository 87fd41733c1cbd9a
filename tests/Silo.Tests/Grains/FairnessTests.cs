using PdSim.Analysis.Running;
using PdSim.Engine;
using PdSim.Grains;
using PdSim.Grains.Abstractions.Work;
using PdSim.Grains.Computing;
using PdSim.Silo.Tests.Rig;

namespace PdSim.Silo.Tests.Grains;

public sealed class FairnessTests
{
    [Fact]
    public async Task Studies_take_turns_at_a_worker_whatever_each_has_queued()
    {
        using var workers = new WorkerPool(1);
        using var go = new ManualResetEventSlim();
        var order = "";
        List<Task> work = [workers.RunAsync("first", () => go.Wait(Eventually.Limit), CancellationToken.None)];
        work.AddRange(
            "aaaabbc".Select(study => workers.RunAsync($"{study}", () => order += study, CancellationToken.None))
        );

        go.Set();
        await Task.WhenAll(work);

        Assert.Equal("abcabaa", order);
    }

    [Fact]
    public async Task Shared_work_is_stopped_only_when_the_last_who_waits_for_it_gives_up()
    {
        var cache = new SharedCache<int>();
        var unwanted = CancellationToken.None;
        using CancellationTokenSource first = new(),
            last = new();
        var one = TakeAsync(first.Token);
        var other = TakeAsync(last.Token);

        await first.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => one);
        Assert.False(unwanted.IsCancellationRequested);
        await last.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => other);

        Assert.True(unwanted.IsCancellationRequested);
        Assert.Equal(
            7,
            (await cache.TakeAsync("chain", _ => Task.FromResult(7), TimeSpan.Zero, CancellationToken.None)).Value
        );

        Task TakeAsync(CancellationToken cancellation) =>
            cache.TakeAsync("chain", MakeForEver, Eventually.Limit, cancellation);

        Task<int> MakeForEver(CancellationToken token)
        {
            unwanted = token;
            return new TaskCompletionSource<int>().Task;
        }
    }

    [Fact]
    public async Task A_request_is_checked_while_every_worker_is_busy_and_a_chain_that_nobody_wants_is_not_bound()
    {
        using var workers = new WorkerPool(1);
        using var go = new ManualResetEventSlim();
        using var deletion = new CancellationTokenSource();
        using var modelCache = new ModelCache(
            new MemoryStore(),
            workers,
            new SiloProfile("old", Threads: 1, new StudyLimits())
        );
        var busy = workers.RunAsync("large", () => go.Wait(2 * Eventually.Limit), CancellationToken.None);

        using var small = await modelCache
            .CheckAsync("small", "", PdSimJson.Write(Requests.OneRun))
            .WaitAsync(Eventually.Limit);
        var batch = new Batch(small.Value.Study.Options, [new Evaluation("pd-75")]);
        var binding = modelCache.SimulationAsync(
            new WorkOrder("small", "", "old", "", batch.ToBytes(), Spread: false, Trace: null),
            deletion.Token
        );
        await deletion.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => binding);
        Assert.ThrowsAny<OperationCanceledException>(() => small.Value.Simulate(batch, deletion.Token));
        Assert.False(busy.IsCompleted);
        go.Set();
        await busy;
    }

    [Fact]
    public async Task A_full_gate_keeps_its_reserve_for_a_study_that_has_no_place()
    {
        var gate = new FairGate(() => 1, reserve: 1);
        using var impatience = new CancellationTokenSource();
        var large = await gate.EnterAsync("large", CancellationToken.None);
        var givenUp = gate.EnterAsync("large", impatience.Token);
        var more = gate.EnterAsync("large", CancellationToken.None);
        var small = gate.EnterAsync("small", CancellationToken.None);
        var third = gate.EnterAsync("third", CancellationToken.None);

        Assert.Equal((false, true, false), (more.IsCompleted, small.IsCompleted, third.IsCompleted));
        await impatience.CancelAsync();
        (await small).Dispose();
        (await third.WaitAsync(Eventually.Limit)).Dispose();
        Assert.False(more.IsCompleted);
        large.Dispose();

        await more.WaitAsync(Eventually.Limit);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => givenUp);
    }
}
