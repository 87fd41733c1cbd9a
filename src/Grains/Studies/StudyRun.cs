using PdSim.Analysis;
using PdSim.Analysis.Running;
using PdSim.Grains.Storage;

namespace PdSim.Grains.Studies;

/// <summary>
/// One attempt to finish a stored study, by its grain or by a command. It saves the progress now and then.
/// </summary>
internal sealed class StudyRun(StoredStudy stored)
{
    private static readonly TimeSpan SaveInterval = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly double doneBefore = stored.Record.Status.Done;
    private double done;
    private long total = stored.Record.Status.Total;

    /// <summary>Progress does not fall back while a resumed study reads what it had finished.</summary>
    public StudyStatus Status
    {
        get
        {
            lock (gate)
            {
                return stored.Status.WithProgress(Math.Max(done, doneBefore), Math.Max(total, (long)doneBefore));
            }
        }
    }

    public async Task<StudyResult> ComputeAsync(Study study, IEvaluator evaluator, CancellationToken cancellation)
    {
        using var checkpoints = await stored.OpenCheckpointsAsync();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var work = Task.Run(
            () => study.RunAsync(new StudyRunner(evaluator, checkpoints, Note), stop.Token),
            CancellationToken.None
        );
        try
        {
            for (var ended = false; !ended; )
            {
                await ((Task)work)
                    .WaitAsync(SaveInterval, CancellationToken.None)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                ended = work.IsCompleted;

                // An attempt that ends or makes progress does not count as a start without progress.
                if (ended || Status.Done > stored.Status.Done)
                {
                    await stored.SaveAsync(stored.Record with { Status = Status, StartsWithoutProgress = 0 });
                }
            }

            return await work;
        }
        finally
        {
            await stop.CancelAsync();
            await ((Task)work).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private void Note(double nowDone, long expected)
    {
        lock (gate)
        {
            done = nowDone;
            total = expected > 0 ? expected : total;
        }
    }
}
