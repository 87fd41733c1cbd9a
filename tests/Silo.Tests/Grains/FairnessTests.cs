using PdSim.Analysis;
using PdSim.Engine;
using PdSim.Grains;

namespace PdSim.Silo.Tests;

public sealed class FairnessTests
{
    [Fact]
    public async Task Studies_take_turns_at_a_worker_whatever_each_has_queued()
    {
        using var workers = new Workers(1);
        using var go = new ManualResetEventSlim();
        var order = "";
        List<Task> work = [workers.RunAsync("first", () => go.Wait(Eventually.Limit), CancellationToken.None)];
        work.AddRange("aaaabbc".Select(study => workers.RunAsync($"{study}", () => order += study, CancellationToken.None)));

        go.Set();
        await Task.WhenAll(work);

        Assert.Equal("abcabaa", order);
    }

    [Fact]
    public async Task Shared_work_is_stopped_only_when_the_last_who_waits_for_it_gives_up()
    {
        var (cache, unwanted) = (new SharedCache<int>(), CancellationToken.None);
        using CancellationTokenSource first = new(), last = new();
        var (one, other) = (TakeAsync(first.Token), TakeAsync(last.Token));

        await first.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => one);
        Assert.False(unwanted.IsCancellationRequested);
        await last.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => other);

        Assert.True(unwanted.IsCancellationRequested);
        Assert.Equal(7, (await cache.TakeAsync("chain", _ => Task.FromResult(7), TimeSpan.Zero, CancellationToken.None)).Value);

        Task TakeAsync(CancellationToken cancellation) => cache.TakeAsync("chain", MakeForEver, Eventually.Limit, cancellation);

        Task<int> MakeForEver(CancellationToken token)
        {
            unwanted = token;
            return new TaskCompletionSource<int>().Task;
        }
    }

    [Fact]
    public async Task A_request_is_checked_while_every_worker_is_busy_and_a_chain_that_nobody_wants_is_not_bound()
    {
        using var workers = new Workers(1);
        using var go = new ManualResetEventSlim();
        using var deletion = new CancellationTokenSource();
        using var workbench = new Workbench(new MemoryStore(), workers, new SiloProfile("old", Threads: 1, new StudyLimits()));
        var busy = workers.RunAsync("large", () => go.Wait(2 * Eventually.Limit), CancellationToken.None);

        using var small = await workbench.CheckAsync("small", "", PdSimJson.Write(Requests.OneRun)).WaitAsync(Eventually.Limit);
        var batch = new Batch(small.Value.Study.Conditions, [new Evaluation("pd-75")]);
        var binding = workbench.SimulationAsync(new WorkOrder("small", "", "old", "", batch.ToBytes(), Spread: false, Trace: null), deletion.Token);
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
        var (givenUp, more) = (gate.EnterAsync("large", impatience.Token), gate.EnterAsync("large", CancellationToken.None));
        var (small, third) = (gate.EnterAsync("small", CancellationToken.None), gate.EnterAsync("third", CancellationToken.None));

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
