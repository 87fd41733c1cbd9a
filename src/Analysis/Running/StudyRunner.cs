using System.Runtime.CompilerServices;
using PdSim.Engine;

namespace PdSim.Analysis.Running;

/// <summary>
/// Gives an analysis its outcomes: from the store where a batch is finished, and else from the evaluator.
/// </summary>
/// <param name="store">Null for a study that is over before it would be worth resuming.</param>
/// <param name="report">Told the evaluations done, parts included, and the number expected. It must be quick.</param>
internal sealed class StudyRunner(IEvaluator evaluator, ICheckpointStore? store, Action<double, long>? report = null)
{
    private readonly Lock gate = new();
    private double done;
    private long expected;

    /// <summary>Says how many evaluations the whole study is now thought to need.</summary>
    public void Expect(long evaluations)
    {
        lock (gate)
        {
            expected = evaluations;
            report?.Invoke(done, expected);
        }
    }

    /// <summary>Yields each batch's outcomes in order, so the first fault is the same however work is spread.</summary>
    public async IAsyncEnumerable<Outcome[]> EvaluateAsync(
        IEnumerable<Batch> batches,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        using var abandon = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var inFlight = new Queue<Task<byte[]>>();
        try
        {
            foreach (var batch in batches)
            {
                while (inFlight.Count >= Math.Max(1, evaluator.Capacity))
                {
                    yield return Outcome.Unpack(await inFlight.Dequeue());
                }

                cancellation.ThrowIfCancellationRequested();
                inFlight.Enqueue(FinishAsync(batch, abandon.Token));
            }

            while (inFlight.Count > 0)
            {
                yield return Outcome.Unpack(await inFlight.Dequeue());
            }
        }
        finally
        {
            // Nothing may write to the store once the study has ended.
            await abandon.CancelAsync();
            await ((Task)Task.WhenAll(inFlight)).ConfigureAwait(
                ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
            );
        }
    }

    /// <summary>Reads a finished batch again, for analyses that pass over their outcomes more than once.</summary>
    public async Task<Outcome[]> RecallAsync(Batch batch, CancellationToken cancellation)
    {
        var checkpoint = store is null ? null : await store.ReadAsync(batch.ComputeKey(), cancellation);
        return Outcome.Unpack(checkpoint ?? await evaluator.EvaluateAsync(batch, _ => { }, cancellation));
    }

    private async Task<byte[]> FinishAsync(Batch batch, CancellationToken cancellation)
    {
        var key = store is null ? "" : batch.ComputeKey();
        var credited = 0.0;
        var checkpoint = store is null ? null : await store.ReadAsync(key, cancellation);
        if (checkpoint is null)
        {
            // The last step of progress is kept for when the checkpoint is stored.
            checkpoint = await evaluator.EvaluateAsync(
                batch,
                fraction => Credit(Math.Min(fraction, 0.999)),
                cancellation
            );
            await (store?.WriteAsync(key, checkpoint, cancellation) ?? Task.CompletedTask);
        }

        Credit(1);
        return checkpoint;

        void Credit(double fraction)
        {
            lock (gate)
            {
                // Whole 1024ths add up without rounding.
                var share = Math.Max(credited, Math.Floor(fraction * 1024) / 1024);
                done += (share - credited) * batch.Evaluations.Count;
                credited = share;
                report?.Invoke(done, Math.Max(expected, (long)Math.Ceiling(done)));
            }
        }
    }
}
