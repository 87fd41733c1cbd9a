using System.Text.Json;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using Orleans.Placement;
using Orleans.Runtime.Placement;
using PdSim.Grains.Abstractions;
using PdSim.Grains.Abstractions.Studies;
using PdSim.Grains.Computing;
using PdSim.Grains.Placement;
using PdSim.Grains.Storage;
using PdSim.Grains.Work;

namespace PdSim.Grains.Studies;

/// <summary>The only durable grain. It decides when a study runs; its <see cref="StudyDriver"/> runs it.</summary>
[GrainType("study")]
[RandomPlacement]
internal sealed class StudyGrain : Grain, IStudyGrain, IIncomingGrainCallFilter
{
    /// <summary>A study that takes its silo down this often is the likely cause.</summary>
    private const int MostStartsWithoutProgress = 5;

    private readonly SiloProfile profile;
    private readonly ModelCache modelCache;
    private readonly SiloRegistry registry;
    private readonly StoredStudy stored;
    private readonly StudyDriver driver;
    private readonly ICatalogGrain? catalog;
    private bool hasStarted;

    public StudyGrain(
        IStudyStore store,
        SiloProfile profile,
        ModelCache modelCache,
        SiloRegistry registry,
        Dispatcher dispatcher,
        ILogger<StudyGrain> log
    )
    {
        this.profile = profile;
        this.modelCache = modelCache;
        this.registry = registry;
        stored = new StoredStudy(store, this.GetPrimaryKeyString());
        catalog = profile.Limits is null ? null : GrainFactory.GetGrain<ICatalogGrain>(0);
        driver = new StudyDriver(stored, modelCache, dispatcher, catalog, GrainContext, log);
    }

    private StoredStudy Found =>
        stored.Exists ? stored : throw new RefusalException(Refusal.NotFound, StudyId.NotFound(stored.Id));

    private StudyRecord Record =>
        Found.IsDamaged
            ? throw new RefusalException(Refusal.Conflict, $"study {stored.Id} cannot be read: {stored.Status.Reason}")
            : stored.Record;

    public override Task OnActivateAsync(CancellationToken cancellationToken) => stored.LoadAsync();

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        driver.StopAsync();

    public async Task Invoke(IIncomingGrainCallContext context)
    {
        try
        {
            await context.Invoke();
        }
        catch (Exception error) when (error is not RefusalException)
        {
            throw RefusalException.From(error);
        }
    }

    public async Task SubmitAsync(byte[] request)
    {
        await SettleAsync();
        var sha256 = StoredStudy.HashOf(request);
        if (!stored.Exists)
        {
            using var checkedStudy = await modelCache.CheckAsync(stored.Id, sha256, request);
            var study = checkedStudy.Value.Study;
            var record = StudyRecord.Begin(
                stored.Id,
                study.Request,
                sha256,
                study.ExpectedEvaluations,
                profile.Fingerprint
            );
            await (catalog?.AdmitAsync(stored.Id, StudyId.EntryOf(record.Status)) ?? Task.CompletedTask);
            await stored.CreateAsync(record, request);
        }
        else if (Record.RequestSha256 != sha256)
        {
            throw new RefusalException(
                Refusal.Conflict,
                $"this idempotency key belongs to study {stored.Id}, whose request is different"
            );
        }

        await WakeAsync();
    }

    public async Task<byte[]> WatchAsync(TimeSpan wait)
    {
        if (!Found.Status.HasEnded && wait > TimeSpan.Zero)
        {
            await driver.WaitAsync(wait);
        }

        _ = Found;
        return JsonSerializer.SerializeToUtf8Bytes(driver.Status, StudyJson.Default.StudyStatus);
    }

    public async Task WakeAsync()
    {
        // The driver records the end and then stops, on another thread. So ask the driver first, or a finished study
        // could seem to need starting.
        var wasRunning = driver.IsRunning;
        await SettleAsync();
        if (!stored.Exists || stored.Status.HasEnded)
        {
            await ReleaseAsync();
        }
        else if (wasRunning)
        {
            StayActive();
        }
        else if (!stored.IsDamaged)
        {
            await (stored.Status.Fingerprint == profile.Fingerprint ? StartAsync() : MoveToItsBuildAsync());
        }
    }

    public async Task ResumeAsync(bool restart)
    {
        await SettleAsync();
        var state = Record.Status.Status;
        if (state != StudyState.Done && (restart || state != StudyState.Running))
        {
            await ReviveAsync(restart);
        }

        await WakeAsync();
    }

    public Task SuspendAsync() => driver.StopAsync();

    public async Task CancelAsync()
    {
        await driver.StopAsync();
        await SettleAsync();
        if (Record.Status.Status is StudyState.Done or StudyState.Failed)
        {
            throw new RefusalException(Refusal.Conflict, $"study {stored.Id} has already ended");
        }

        await stored.SaveAsync(Record.In(StudyState.Cancelled));
        await ReleaseAsync();
    }

    public async Task DeleteAsync()
    {
        await driver.StopAsync();
        await SettleAsync();
        var entry = stored.Exists && !stored.IsDamaged ? StudyId.EntryOf(stored.Status) : null;
        await stored.DeleteAsync();
        await (catalog?.ReleaseAsync(stored.Id, entry) ?? Task.CompletedTask);
    }

    public async Task<Immutable<byte[]>> ReadRequestAsync() => new(await Found.ReadRequestAsync());

    public async Task<Immutable<byte[]?>> ReadResultAsync(int part) =>
        Record.Status.Status == StudyState.Done
            ? new(await stored.ReadResultAsync(part))
            : throw new RefusalException(Refusal.Conflict, $"study {stored.Id} has no result; it is {driver.Status}");

    /// <summary>After a write that failed, only the store knows whether it happened.</summary>
    private Task SettleAsync() => stored.IsStale && !driver.IsRunning ? stored.LoadAsync() : Task.CompletedTask;

    private Task ReleaseAsync() => catalog?.ReleaseAsync(stored.Id, forget: null) ?? Task.CompletedTask;

    /// <summary>
    /// Keeps the grain active. A catalog renews this; inside a command nothing does, so there it never expires.
    /// </summary>
    private void StayActive() =>
        DelayDeactivation(catalog is null ? Timeout.InfiniteTimeSpan : TimeSpan.FromMinutes(5));

    private async Task ReviveAsync(bool restart)
    {
        await driver.StopAsync();
        await SettleAsync();

        // It may have finished while it was being stopped.
        if (Record.Status.Status != StudyState.Done)
        {
            await (catalog?.AdmitAsync(stored.Id, StudyId.EntryOf(Record.Status)) ?? Task.CompletedTask);
            await stored.ReviveAsync(restart ? profile.Fingerprint : null);
        }
    }

    private async Task StartAsync()
    {
        if (catalog is not null && !hasStarted)
        {
            if (Record.StartsWithoutProgress >= MostStartsWithoutProgress)
            {
                await stored.FailAsync(
                    $"its silo was lost {MostStartsWithoutProgress} times in a row with nothing finished; "
                        + "it may need more memory than a silo has",
                    []
                );
                await ReleaseAsync();
                return;
            }

            await stored.SaveAsync(Record with { StartsWithoutProgress = Record.StartsWithoutProgress + 1 });
        }

        hasStarted = true;
        StayActive();
        driver.Start();
    }

    /// <summary>The analysis does arithmetic too, so the study itself must live on a silo of its build.</summary>
    private async Task MoveToItsBuildAsync()
    {
        if (await registry.FindAsync(stored.Status.Fingerprint) is { } silo)
        {
            driver.Obstacle = null;
            RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
            MigrateOnIdle();
        }
        else
        {
            driver.Obstacle =
                $"no silo runs the build that began it ({stored.Status.Fingerprint}); start one, "
                + $"or compute it afresh with: pdsim studies resume {stored.Id} --restart";
        }
    }
}
