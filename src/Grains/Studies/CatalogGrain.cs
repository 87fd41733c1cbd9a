using Orleans.Concurrency;
using PdSim.Grains.Abstractions;
using PdSim.Grains.Abstractions.Studies;
using PdSim.Grains.Storage;

namespace PdSim.Grains.Studies;

/// <summary>
/// Keeps an empty file for each study, and another for each unfinished one, so nothing that it writes grows.
/// </summary>
[GrainType("catalog")]
[Reentrant]
internal sealed class CatalogGrain(IStudyStore store, SiloProfile profile) : Grain, ICatalogGrain, IRemindable
{
    private const string Index = "index";
    private const string Unfinished = "unfinished";

    private static readonly TimeSpan WakeInterval = TimeSpan.FromSeconds(3);

    private readonly HashSet<string> unfinished = [];
    private bool hasReminder;

    public override async Task OnActivateAsync(CancellationToken cancellationToken)
    {
        unfinished.UnionWith(await store.ListAsync(Unfinished, after: null, int.MaxValue));
        Telemetry.UnfinishedStudies.Add(unfinished.Count);
        this.RegisterGrainTimer(
            WakeAllAsync,
            new GrainTimerCreationOptions(WakeInterval, WakeInterval) { Interleave = true, KeepAlive = true }
        );
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        Telemetry.UnfinishedStudies.Add(-unfinished.Count);
        return Task.CompletedTask;
    }

    public async Task OpenAsync()
    {
        await WakeAllAsync();
        if (!hasReminder)
        {
            await this.RegisterOrUpdateReminder("wake", TimeSpan.FromMinutes(1), TimeSpan.FromMinutes(1));
            hasReminder = true;
        }
    }

    public Task ReceiveReminder(string reminderName, TickStatus status) => WakeAllAsync();

    public async Task AdmitAsync(string id, string entry)
    {
        if (!unfinished.Contains(id) && unfinished.Count >= profile.Limits!.UnfinishedStudies)
        {
            throw new RefusalException(
                Refusal.QueueFull,
                $"the cluster already holds {unfinished.Count} unfinished studies, which is its limit; "
                    + $"try again in {RefusalException.RetryAfter.TotalSeconds} seconds"
            );
        }

        // If the study is then never stored, its first wake gives the place back.
        Telemetry.UnfinishedStudies.Add(unfinished.Add(id) ? 1 : 0);
        await Task.WhenAll(store.WriteAsync($"{Unfinished}/{id}", []), store.WriteAsync($"{Index}/{entry}", []));
    }

    public async Task ReleaseAsync(string id, string? forget)
    {
        if (unfinished.Contains(id))
        {
            await store.DeleteAsync($"{Unfinished}/{id}");
            Telemetry.UnfinishedStudies.Add(unfinished.Remove(id) ? -1 : 0);
        }

        if (forget is not null)
        {
            await store.DeleteAsync($"{Index}/{forget}");
        }
    }

    public Task<string[]> ListAsync(string? after, int count) => store.ListAsync(Index, after, count);

    /// <summary>A wake that fails is repeated with the next round.</summary>
    private async Task WakeAllAsync() =>
        await Task.WhenAll(unfinished.ToList().Select(id => GrainFactory.GetGrain<IStudyGrain>(id).WakeAsync()))
            .WaitAsync(WakeInterval)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
}
