using Microsoft.Extensions.Hosting;
using PdSim.Grains.Abstractions;
using PdSim.Grains.Abstractions.Studies;

namespace PdSim.Silo.Hosting;

/// <summary>
/// Has the catalog wake the unfinished studies whenever a silo comes or goes. Its reminder would too, but a minute
/// later.
/// </summary>
internal sealed class StudyWaker(IClusterMembershipService membership, IGrainFactory grains) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await foreach (var _ in membership.MembershipUpdates.WithCancellation(stoppingToken))
        {
            for (var attempt = 0; !await TryOpenAsync(stoppingToken); attempt++)
            {
                await Transient.BackOffAsync(attempt, stoppingToken);
            }
        }
    }

    private async Task<bool> TryOpenAsync(CancellationToken cancellation)
    {
        // Whatever stops it, the cure is to ask again.
        var opening = grains.GetGrain<ICatalogGrain>(0).OpenAsync().WaitAsync(Transient.ReplyTime, cancellation);
        await opening.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return opening.IsCompletedSuccessfully;
    }
}
