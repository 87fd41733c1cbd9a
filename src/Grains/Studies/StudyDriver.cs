using System.Diagnostics;
using Microsoft.Extensions.Logging;
using PdSim.Grains.Abstractions;
using PdSim.Grains.Abstractions.Studies;
using PdSim.Grains.Computing;
using PdSim.Grains.Storage;
using PdSim.Grains.Work;

namespace PdSim.Grains.Studies;

/// <summary>Runs a study grain's study off the grain scheduler, and records how it ends.</summary>
internal sealed class StudyDriver(
    StoredStudy stored,
    ModelCache modelCache,
    Dispatcher dispatcher,
    ICatalogGrain? catalog,
    IGrainContext grain,
    ILogger log
)
{
    private Attempt? attempt;

    /// <summary>Why the study cannot go on for now. It is not stored, since storage may be the reason.</summary>
    public string? Obstacle { get; set; }

    public bool IsRunning => attempt is { Work.IsCompleted: false };

    public StudyStatus Status =>
        stored.Status.HasEnded ? stored.Status
        : IsRunning ? attempt!.Run.Status
        : Obstacle is null ? stored.Status
        : stored.Status with { Status = StudyState.Paused, Reason = Obstacle };

    public void Start()
    {
        var run = new StudyRun(stored);
        var stop = new CancellationTokenSource();
        Obstacle = null;
        var work = Task.Run(() => RunAsync(run, stop.Token));
        attempt = new Attempt(run, stop, work, Task.Run(() => TidyAsync(work)));
    }

    /// <summary>Returns when the running study stops, or else after the wait.</summary>
    public async Task WaitAsync(TimeSpan wait) =>
        await (IsRunning ? attempt!.Work.WaitAsync(wait) : Task.Delay(wait)).ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
        );

    public async Task StopAsync()
    {
        if (attempt is { } last)
        {
            await last.Stop.CancelAsync();
            await last.Tidying;
        }
    }

    private async Task RunAsync(StudyRun run, CancellationToken cancellation)
    {
        using var span = Telemetry
            .Begin("study", stored.Id, parent: null)
            ?.SetTag("pdsim.analysis", stored.Status.Analysis);
        try
        {
            log.LogInformation(
                "Study {Study} runs here, from {Done} of {Total} evaluations",
                stored.Id,
                stored.Status.Done,
                stored.Status.Total
            );
            await FinishAsync(run, span, cancellation);
            log.LogInformation("Study {Study} is {Status}", stored.Id, stored.Status);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            log.LogInformation(
                "Study {Study} stopped here, at {Done} of {Total} evaluations",
                stored.Id,
                stored.Status.Done,
                stored.Status.Total
            );
        }
        catch (RecordChangedException changed)
        {
            grain.Deactivate(
                new DeactivationReason(DeactivationReasonCode.ApplicationRequested, changed.Message),
                CancellationToken.None
            );
        }
        catch (Exception error)
        {
            Obstacle = error.Message;
            span?.SetStatus(ActivityStatusCode.Error, Obstacle);
            log.LogWarning("Study {Study} is paused: {Reason}", stored.Id, Obstacle);
        }
    }

    private async Task FinishAsync(StudyRun run, Activity? span, CancellationToken cancellation)
    {
        try
        {
            using var prepared = await modelCache.StudyAsync(stored.Id, stored.Record.RequestSha256, cancellation);
            await dispatcher.Registry.SettleAsync();
            var evaluator = new GrainEvaluator(dispatcher, stored.Record, span?.Id);
            var result = prepared.Value.Result = await run.ComputeAsync(prepared.Value.Study, evaluator, cancellation);
            await stored.FinishAsync(PdSimJson.Write(result));
        }
        catch (Exception error) when (!Transient.Is(error))
        {
            var cause = RefusalException.From(error);
            span?.SetStatus(ActivityStatusCode.Error, cause.Message);
            if (error is not (RefusalException or InputException))
            {
                log.LogError(error, "The analysis of study {Study} broke", stored.Id);
            }

            await stored.FailAsync(cause.Message, cause.Problems);
        }
    }

    private async Task TidyAsync(Task work)
    {
        await work;
        if (catalog is null || !stored.Status.HasEnded)
        {
            return;
        }

        try
        {
            await catalog.ReleaseAsync(stored.Id, forget: null);
            await (stored.Status.Status == StudyState.Done ? stored.DropCheckpointsAsync() : Task.CompletedTask);
        }
        catch (Exception error) when (Transient.Is(error))
        {
            // The catalog's next wake frees the place, and deleting the study removes its checkpoints.
            log.LogWarning("Study {Study} has ended, but was not tidied: {Reason}", stored.Id, error.Message);
        }
    }

    private sealed record Attempt(StudyRun Run, CancellationTokenSource Stop, Task Work, Task Tidying);
}
