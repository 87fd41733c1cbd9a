using Microsoft.Extensions.Logging;
using PdSim.Grains.Abstractions;
using PdSim.Grains.Abstractions.Work;
using PdSim.Grains.Placement;

namespace PdSim.Grains.Work;

/// <summary>
/// Gets work done by grains, and sends it elsewhere when a silo fails. Work grains have no other recovery.
/// </summary>
internal sealed class Dispatcher(IGrainFactory grains, SiloRegistry registry, ILogger<Dispatcher> log)
{
    private readonly LoadBalancer jobs = new(registry);
    private readonly LoadBalancer shards = new(registry);

    /// <summary>
    /// Starts at random, so that a silo that takes over a study never repeats a key of the one before.
    /// </summary>
    private long attempts = Random.Shared.NextInt64();

    public SiloRegistry Registry => registry;

    /// <summary>Polls a job until it gives its outcomes.</summary>
    public async Task<byte[]> RunJobAsync<TJob>(
        WorkOrder order,
        bool anywhere,
        Action<double> progress,
        CancellationToken cancellation
    )
        where TJob : IJobGrain
    {
        for (var failures = 0; ; failures++)
        {
            using var silo = jobs.Choose(anywhere);
            var job = grains.GetGrain<TJob>(NewKey(silo.Value, order));
            try
            {
                var inParts = !silo.Value.Equals(registry.Self.Silo);
                return await CollectAsync(
                    received =>
                        job.PollAsync(order, received, inParts)
                            .WaitAsync(Transient.ReplyTime * (failures + 1), cancellation),
                    progress
                );
            }
            catch (Exception error) when (Transient.Is(error))
            {
                job.AbandonAsync().Ignore();
                await RecoverAsync(jobs, silo.Value, order, error, failures, cancellation);
            }
        }
    }

    /// <summary>Ticks one shard through all its cycles. A shard that is lost is made again, and replays.</summary>
    public async Task RunShardAsync(
        WorkOrder order,
        int shard,
        int cycles,
        Action<int, int[]> add,
        CancellationToken cancellation
    )
    {
        for (var (cycle, failures) = (1, 0); cycle <= cycles; failures++)
        {
            using var silo = shards.Choose(order.Spread);
            var people = grains.GetGrain<IShardGrain>($"{NewKey(silo.Value, order)}/{shard}");
            try
            {
                for (; cycle <= cycles; cycle++)
                {
                    add(cycle, await TickAsync(people, silo.Value, order, shard, cycle, cancellation));
                }
            }
            catch (Exception error) when (Transient.Is(error))
            {
                people.ReleaseAsync().Ignore();
                await RecoverAsync(shards, silo.Value, order, error, failures, cancellation);
            }
        }
    }

    private static async Task<byte[]> CollectAsync(Func<int, Task<JobReport>> poll, Action<double> progress)
    {
        byte[]? whole = null;
        for (var received = 0; whole is null || received < whole.Length; )
        {
            var report = await poll(received);
            if (report.Outcomes is not { } part)
            {
                progress(report.Progress);
            }
            else if (whole is null && report.Remaining == 0)
            {
                return part;
            }
            else
            {
                part.CopyTo(whole ??= new byte[part.Length + report.Remaining], received);
                received += part.Length;
            }
        }

        return whole;
    }

    private async Task<int[]> TickAsync(
        IShardGrain people,
        SiloAddress silo,
        WorkOrder order,
        int shard,
        int cycle,
        CancellationToken cancellation
    )
    {
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                return (await people.TickAsync(order, shard, cycle).WaitAsync(cancellation)).Value;
            }
            catch (TimeoutException) when (registry.IsActive(silo))
            {
                // Waiting for a worker is not a failure.
            }
        }
    }

    private async Task RecoverAsync(
        LoadBalancer balancer,
        SiloAddress silo,
        WorkOrder order,
        Exception error,
        int failures,
        CancellationToken cancellation
    )
    {
        cancellation.ThrowIfCancellationRequested();
        balancer.NoteFailure(silo);
        Telemetry.Retries.Add(1);
        log.LogInformation(
            "Work of study {Study} failed on {Silo}, and is sent again: {Reason}",
            order.Study,
            silo,
            error.Message
        );
        await Transient.BackOffAsync(failures, cancellation);
    }

    private string NewKey(SiloAddress silo, WorkOrder order) =>
        Pinned.Key(silo, $"{order.Study}/{order.Key}/{Interlocked.Increment(ref attempts):x}");
}
