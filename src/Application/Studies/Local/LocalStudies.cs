using PdSim.Analysis;
using PdSim.Engine;
using PdSim.Grains.Storage;
using PdSim.Silo.Storage;

namespace PdSim.Application.Studies.Local;

/// <summary>
/// The studies of this user's commands. Each is kept until its result is delivered, and has one owner at a time.
/// </summary>
/// <param name="findRoot">Asked only when the store is first used, since some commands never need it.</param>
internal sealed class LocalStudies(Func<string> findRoot)
{
    /// <summary>A command that only lists studies holds each lock for an instant, which is worth waiting out.</summary>
    private static readonly TimeSpan LockWait = TimeSpan.FromMilliseconds(300);

    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(15);

    public FolderStudyStore Store => field ??= new(Root, flush: false);

    private string Root => field ??= findRoot();

    /// <summary>Stores a new study, with how its command would deliver it.</summary>
    public async Task<LocalStudy> BeginAsync(Study study, bool json, string? outFolder)
    {
        DataFolder.Create(Root);
        var id = StudyId.New();
        var request = PdSimJson.Write(study.Request);
        var record = StudyRecord.Begin(
            id,
            study.Request,
            StoredStudy.HashOf(request),
            study.ExpectedEvaluations,
            Fingerprint.Current
        );
        var owned = await OwnAsync(id, LockWait, CancellationToken.None);
        try
        {
            await owned.Stored.CreateAsync(
                record with
                {
                    Json = json,
                    Out = outFolder is null ? null : Path.GetFullPath(outFolder),
                },
                request
            );
            return owned;
        }
        catch (IOException)
        {
            using (owned)
            {
                await owned.Stored.DeleteAsync();
            }

            throw;
        }
    }

    /// <summary>Takes up a study that was stopped.</summary>
    /// <param name="restart">Whether to compute it afresh, with this build.</param>
    public async Task<LocalStudy> ResumeAsync(string id, bool restart, CancellationToken cancellation)
    {
        await StatusAsync(id);
        var owned = await OwnAsync(id, LockWait, cancellation);
        try
        {
            var record = owned.Stored.Record;
            if (restart)
            {
                await owned.Stored.ReviveAsync(Fingerprint.Current);
            }
            else if (record.Status.Status != StudyState.Done)
            {
                if (record.Status.Fingerprint != Fingerprint.Current)
                {
                    throw new StudyException($"study {id} is paused: {OtherBuild(record)}");
                }

                await owned.Stored.ReviveAsync(null);
            }

            return owned;
        }
        catch
        {
            owned.Dispose();
            throw;
        }
    }

    public async Task<StudyStatus> StatusAsync(string id) =>
        (StudyId.IsValid(id) ? await FindAsync(id) : null) ?? throw new InputException(StudyId.NotFound(id));

    /// <summary>
    /// Newest first. It also clears away what a command left that was killed before its study had a record.
    /// </summary>
    public async Task<IReadOnlyList<StudyStatus>> ListAsync()
    {
        var studies = new List<StudyStatus>();
        foreach (
            var id in (await Store.ListAsync(StoredStudy.Folder, after: null, int.MaxValue)).Where(StudyId.IsValid)
        )
        {
            if (await FindAsync(id) is { } status)
            {
                studies.Add(status);
                continue;
            }

            using var held = await FileLock.TakeAsync(LockPath(id), TimeSpan.Zero, CancellationToken.None);
            if (held is not null && await FindAsync(id) is null)
            {
                await Store.DeleteStudyAsync(id, version: null);
            }
        }

        return [.. studies.OrderByDescending(study => study.Created)];
    }

    public async Task CancelAsync(string id, CancellationToken cancellation)
    {
        using var owned = await StopAsync(id, cancellation);
        if (owned.Stored.Record.Status.Status is StudyState.Done or StudyState.Failed)
        {
            throw new InputException($"study {id} has already ended");
        }

        await owned.Stored.SaveAsync(owned.Stored.Record.In(StudyState.Cancelled));
    }

    public async Task DeleteAsync(string id, CancellationToken cancellation)
    {
        using var owned = await StopAsync(id, cancellation);
        await owned.Stored.DeleteAsync();
    }

    private static string OtherBuild(StudyRecord record) =>
        $"another build began it ({record.Status.Fingerprint}); compute it afresh with: "
        + $"pdsim studies resume {record.Status.Id} --restart";

    private string LockPath(string id) => Path.Combine(Root, "locks", id);

    private string StopPath(string id) => LockPath(id) + ".stop";

    private async Task<StudyStatus?> FindAsync(string id)
    {
        var stored = new StoredStudy(Store, id);
        await stored.LoadAsync();
        if (!stored.Exists)
        {
            return null;
        }

        var isAbandoned = stored.Status.Status == StudyState.Running && !FileLock.IsHeld(LockPath(id));
        return !isAbandoned
            ? stored.Status
            : stored.Status with
            {
                Status = StudyState.Paused,
                Reason =
                    stored.Status.Fingerprint == Fingerprint.Current
                        ? $"its command stopped; go on with: pdsim studies resume {id}"
                        : OtherBuild(stored.Record),
            };
    }

    /// <summary>Asks the command that runs a study, if one does, to let go of it.</summary>
    private async Task<LocalStudy> StopAsync(string id, CancellationToken cancellation)
    {
        await StatusAsync(id);
        if (FileLock.IsHeld(LockPath(id)))
        {
            await File.WriteAllBytesAsync(StopPath(id), [], cancellation);
        }

        return await OwnAsync(id, TimeToStop, cancellation);
    }

    private async Task<LocalStudy> OwnAsync(string id, TimeSpan wait, CancellationToken cancellation)
    {
        var held = await FileLock.TakeAsync(LockPath(id), wait, cancellation)
            ?? throw new StudyException($"study {id} is running in another command");
        var owned = new LocalStudy(new StoredStudy(Store, id), held, StopPath(id));
        File.Delete(StopPath(id));
        await owned.Stored.LoadAsync();
        return owned;
    }
}
