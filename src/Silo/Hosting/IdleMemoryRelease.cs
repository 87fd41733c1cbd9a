using Microsoft.Extensions.Hosting;

namespace PdSim.Silo.Hosting;

/// <summary>
/// Gives memory back once a burst of studies is over. An idle process allocates too little for the collector ever to do
/// so.
/// </summary>
internal sealed class IdleMemoryRelease : BackgroundService
{
    private const long Burst = 32 << 20;
    private const long Quiet = 1 << 20;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(5));
        var atLastTick = 0L;
        var atLastRelease = 0L;
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            var allocated = GC.GetTotalAllocatedBytes();
            if (allocated - atLastTick < Quiet && allocated - atLastRelease > Burst)
            {
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
                atLastRelease = allocated;
            }

            atLastTick = allocated;
        }
    }
}
