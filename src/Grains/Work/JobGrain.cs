using System.Diagnostics;
using Microsoft.Extensions.Logging;
using PdSim.Grains.Abstractions;
using PdSim.Grains.Abstractions.Work;

namespace PdSim.Grains.Work;

/// <summary>Runs one job off the grain scheduler, for as long as someone polls for it.</summary>
internal abstract class JobGrain(string kind, SiloProfile profile, ILogger log) : Grain, IJobGrain, IDisposable
{
    private static readonly TimeSpan PollTime = TimeSpan.FromMilliseconds(250);

    /// <summary>A job that has not been polled for this long is abandoned.</summary>
    private static readonly TimeSpan OrphanTime = TimeSpan.FromSeconds(15);

    private readonly CancellationTokenSource stop = new();
    private Task<byte[]>? work;

    /// <summary>The share that is done.</summary>
    protected abstract double Progress { get; }

    public async Task<JobReport> PollAsync(WorkOrder order, int received, bool inParts)
    {
        order.Require(profile.Fingerprint);
        stop.CancelAfter(OrphanTime);
        var cancellation = stop.Token;
        work ??= Task.Run(() => RunTracedAsync(order, cancellation));
        await Task.WhenAny(work.WaitAsync(PollTime));
        if (!work.IsCompleted)
        {
            return new JobReport(Progress, Outcomes: null);
        }

        if (
            inParts
            && work.IsCompletedSuccessfully
            && work.Result.Length - received - MessageSize.PartBytes is > 0 and var remaining
        )
        {
            return new JobReport(1, work.Result[received..^remaining], remaining);
        }

        DeactivateOnIdle();
        var outcomes = await work;
        return new JobReport(1, received == 0 ? outcomes : outcomes[received..]);
    }

    public Task AbandonAsync()
    {
        DeactivateOnIdle();
        return stop.CancelAsync();
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        stop.CancelAsync();

    public void Dispose() => stop.Dispose();

    /// <summary>Gives the packed outcomes. The order's trace is this job's own span.</summary>
    protected abstract Task<byte[]> RunAsync(WorkOrder order, Activity? span, CancellationToken cancellation);

    private async Task<byte[]> RunTracedAsync(WorkOrder order, CancellationToken cancellation)
    {
        using var span = Telemetry.Begin(kind, order.Study, order.Trace);
        try
        {
            return await RunAsync(order with { Trace = span?.Id ?? order.Trace }, span, cancellation);
        }
        catch (Exception error) when (error is not RefusalException)
        {
            var refusal = RefusalException.From(error);
            span?.SetStatus(ActivityStatusCode.Error, refusal.Message);
            if (refusal.Kind == Refusal.Fault)
            {
                log.LogError(error, "Work of study {Study} broke", order.Study);
            }

            throw refusal;
        }
    }
}
