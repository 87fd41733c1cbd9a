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
