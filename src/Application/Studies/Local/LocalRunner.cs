using PdSim.Analysis;
using PdSim.Analysis.Running;
using PdSim.Grains.Abstractions;
using PdSim.Grains.Computing;
using PdSim.Grains.Storage;
using PdSim.Grains.Studies;

namespace PdSim.Application.Studies.Local;

/// <summary>
/// Computes studies in this process: on its own workers, or on an embedded silo if a study needs shards.
/// </summary>
internal sealed class LocalRunner(LocalStudies studies, WorkerPool workers)
{
    private static readonly TimeSpan ReportInterval = TimeSpan.FromMilliseconds(200);

    private readonly Lazy<Task<EmbeddedSilo>> silo = new(() =>
        Task.Run(() => EmbeddedSilo.StartAsync(studies.Store, workers))
    );

    /// <summary>Starts the silo early, on another thread.</summary>
    public void StartSilo() => _ = silo.Value;

    /// <summary>Computes a study that needs no shards, without storing it.</summary>
    public async Task<ComputedResult> RunOnceAsync(Study study, CancellationToken cancellation) =>
        new(
            await study.RunAsync(
                new StudyRunner(new WorkerEvaluator(new PreparedStudy(study), workers), store: null),
                cancellation
            ),
            json: null
        );

    /// <summary>Finishes a stored study. However this ends, what was finished is kept.</summary>
    public async Task<ComputedResult> RunAsync(
        LocalStudy owned,
        Study study,
        Action<StudyStatus> progress,
        CancellationToken cancellation
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var run = new StudyRun(owned.Stored);

        var work = study.NeedsShards
            ? SimulateAsync(owned.Stored.Record, study, progress, stop.Token)
            : SolveAsync(run, owned.Stored, study, stop.Token);
        while (await Task.WhenAny(work, Task.Delay(ReportInterval, CancellationToken.None)) != work)
        {
            if (!study.NeedsShards)
            {
                progress(run.Status);
            }

            if (owned.IsAskedToStop)
            {
                await stop.CancelAsync();
            }
        }

        return work.IsCanceled && !cancellation.IsCancellationRequested
            ? throw new StudyException($"study {owned.Stored.Id} was cancelled")
            : await work;
    }

    private async Task<ComputedResult> SolveAsync(
        StudyRun run,
        StoredStudy stored,
        Study study,
        CancellationToken cancellation
    )
    {
        try
        {
            return new ComputedResult(
                await run.ComputeAsync(study, new WorkerEvaluator(new PreparedStudy(study), workers), cancellation),
                json: null
            );
        }
        catch (Exception error) when (!Transient.Is(error))
        {
            var cause = RefusalException.From(error);
            await stored.FailAsync(cause.Message, cause.Problems);
            throw stored.Status.ToException();
        }
    }

    private async Task<ComputedResult> SimulateAsync(
        StudyRecord record,
        Study study,
        Action<StudyStatus> progress,
        CancellationToken cancellation
    )
    {
        var prepared = new PreparedStudy(study);
        var started = await silo.Value.WaitAsync(cancellation);
        var json = await started.FinishAsync(record, prepared, progress, cancellation);
        return new ComputedResult(prepared.Result, json);
    }
}
