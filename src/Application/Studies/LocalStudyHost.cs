using PdSim.Analysis;
using PdSim.Application.Output;
using PdSim.Application.Studies.Local;
using PdSim.Engine;
using PdSim.Grains.Computing;
using PdSim.Silo.Storage;

namespace PdSim.Application.Studies;

/// <summary>
/// Runs studies on this machine. Each is stored until its result is delivered, so that one that is stopped can be
/// resumed.
/// </summary>
internal sealed class LocalStudyHost(int threads, Func<string>? findDataFolder = null) : IStudyHost
{
    private readonly LocalStudies studies = new(findDataFolder ?? (() => DataFolder.Default));

    private LocalRunner Runner =>
        LazyInitializer.EnsureInitialized(ref field, () => new LocalRunner(studies, new WorkerPool(threads)));

    /// <summary>Loads on other threads what a study will need later, while the caller reads its model.</summary>
    /// <param name="result">The type of the study's result.</param>
    /// <param name="needsSilo">Whether it is known to simulate individuals.</param>
    public void WarmUp(Type result, Delivery delivery, bool needsSilo)
    {
        if (needsSilo)
        {
            Runner.StartSilo();
        }

        // A plain run may prove to be exact, and then needs no JSON at all.
        if (result != typeof(RunResult) || needsSilo || delivery.Json || delivery.Out is not null)
        {
            SpareCore.Run(() => LoadJsonMetadata(result));
        }
    }

    public async Task RunAsync(
        StudyRequest request,
        Delivery delivery,
        StudyListener listener,
        CancellationToken cancellation
    )
    {
        var study = Study.Prepare(request);
        if (study.NeedsShards)
        {
            Runner.StartSilo();
            if (request is RunRequest)
            {
                SpareCore.Run(() => LoadJsonMetadata(typeof(RunResult)));
            }
        }
        else if (request is RunRequest)
        {
            // An exact run is over before it would be worth resuming.
            var computed = await Runner.RunOnceAsync(study, cancellation);
            listener.Deliver(new FinishedStudy(request, computed, Fingerprint.Current, delivery));
            return;
        }

        using var owned = await studies.BeginAsync(study, delivery.Json, delivery.Out);
        await FinishAsync(owned, study, delivery, listener, cancellation);
    }

    /// <summary>The result is delivered as was asked when the study began, and also as is asked now.</summary>
    public async Task ResumeAsync(
        string id,
        bool restart,
        Delivery delivery,
        StudyListener listener,
        CancellationToken cancellation
    )
    {
        using var owned = await studies.ResumeAsync(id, restart, cancellation);
        var request = PdSimJson.ReadRequest(await owned.Stored.ReadRequestAsync());
        var record = owned.Stored.Record;
        var combined = (
            delivery with
            {
                Json = delivery.Json || record.Json,
                Out = delivery.Out ?? record.Out,
            }
        ).Checked();
        await FinishAsync(owned, Study.Prepare(request), combined, listener, cancellation);
    }

    public Task<IReadOnlyList<StudyStatus>> ListAsync(CancellationToken cancellation) => studies.ListAsync();

    public Task<StudyStatus> StatusAsync(string id, CancellationToken cancellation) => studies.StatusAsync(id);

    public Task CancelAsync(string id, CancellationToken cancellation) => studies.CancelAsync(id, cancellation);

    public Task DeleteAsync(string id, CancellationToken cancellation) => studies.DeleteAsync(id, cancellation);

    /// <summary>The workers and the embedded silo hold nothing that is not stored, and end with the process.</summary>
    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    private static void LoadJsonMetadata(Type result)
    {
        PdSimJson.Options.GetTypeInfo(result);
        PdSimJson.Options.GetTypeInfo(typeof(StudyRequest));
    }

    private async Task FinishAsync(
        LocalStudy owned,
        Study study,
        Delivery delivery,
        StudyListener listener,
        CancellationToken cancellation
    )
    {
        // An interrupted command may have to end before its work has stopped.
        using var interruption = cancellation.Register(() => listener.Kept(owned.Stored.Id));
        ComputedResult? computed = null;
        try
        {
            computed = await Runner.RunAsync(owned, study, listener.Progress, cancellation);
            listener.Deliver(new FinishedStudy(study.Request, computed, owned.Stored.Status.Fingerprint, delivery));
        }
        catch (InputException) when (computed is null)
        {
            // The model is at fault, so resuming would only fail again.
            await owned.Stored.DeleteAsync();
            throw;
        }
        catch
        {
            listener.Kept(owned.Stored.Id);
            throw;
        }

        await owned.Stored.DeleteAsync();
    }
}
