using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace PdSim.Grains.Abstractions.Studies;

/// <param name="Next">Where the next page starts; null on the last.</param>
internal sealed record StudyPage(IReadOnlyList<StudyStatus> Studies, string? Next);

/// <summary>What the client, the HTTP API and a local command ask of studies, repeated until a silo answers.</summary>
/// <param name="patience">
/// How long one question is repeated, from its first failure, before a <see cref="StudyException"/>.
/// </param>
/// <param name="closed">Ends every wait.</param>
internal sealed class StudyGateway(IGrainFactory grains, TimeSpan patience, CancellationToken closed = default)
{
    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(200);

    /// <exception cref="InputException">The request cannot travel.</exception>
    public static byte[] BytesOf(StudyRequest request)
    {
        try
        {
            return PdSimJson.Write(request) is { Length: <= MessageSize.RequestBytes } bytes
                ? bytes
                : throw new InputException(
                    $"a request to a cluster may hold up to {(MessageSize.RequestBytes / 4 * 3) >> 20} MB of files"
                );
        }
        catch (Exception error) when (error is ArgumentException or JsonException)
        {
            throw new InputException("a request's numbers must be finite, and its lists and names may not be null");
        }
    }

    public Task SubmitAsync(string id, byte[] request, CancellationToken cancellation) =>
        TellAsync(id, study => study.SubmitAsync(request), cancellation);

    public Task<StudyStatus> StatusAsync(string id, CancellationToken cancellation) =>
        StatusAsync(id, TimeSpan.Zero, cancellation);

    /// <summary>
    /// Yields the status about five times a second, ending with the one in which the study has ended.
    /// </summary>
    public async IAsyncEnumerable<StudyStatus> WatchAsync(
        string id,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var status = await StatusAsync(id, cancellation).ConfigureAwait(false);
        yield return status;
        while (!status.HasEnded)
        {
            status = await StatusAsync(id, WatchInterval, cancellation).ConfigureAwait(false);
            yield return status;
        }
    }

    /// <summary>Waits for the study, and gives result.json.</summary>
    /// <param name="pause">How long the study may stay paused before the wait is given up.</param>
    public async Task<byte[]> AwaitResultAsync(
        string id,
        TimeSpan pause,
        Action<StudyStatus>? progress,
        CancellationToken cancellation
    )
    {
        var paused = new Stopwatch();
        await foreach (var status in WatchAsync(id, cancellation).ConfigureAwait(false))
        {
            progress?.Invoke(status);
            if (status.Status is StudyState.Running or StudyState.Done)
            {
                paused.Reset();
            }
            else if (status.HasEnded || paused.Elapsed >= pause)
            {
                throw status.ToException();
            }
            else
            {
                paused.Start();
            }
        }

        return await ReadResultAsync(id, cancellation).ConfigureAwait(false);
    }

    public async Task<byte[]> ReadResultAsync(string id, CancellationToken cancellation)
    {
        using var whole = new MemoryStream();
        for (var part = 0; ; part++)
        {
            var bytes = await AskAsync(id, study => study.ReadResultAsync(part), cancellation).ConfigureAwait(false);
            if (bytes.Value is null)
            {
                return whole.ToArray();
            }

            whole.Write(bytes.Value);
        }
    }

    public async Task<byte[]> ReadRequestAsync(string id, CancellationToken cancellation) =>
        (await AskAsync(id, study => study.ReadRequestAsync(), cancellation).ConfigureAwait(false)).Value;

    public Task ResumeAsync(string id, bool restart, CancellationToken cancellation) =>
        TellAsync(id, study => study.ResumeAsync(restart), cancellation);

    public Task CancelAsync(string id, CancellationToken cancellation) =>
        TellAsync(id, study => study.CancelAsync(), cancellation);

    public async Task DeleteAsync(string id, CancellationToken cancellation)
    {
        // Deleting must be repeatable, so the grain itself cannot say that there was nothing to delete.
        await StatusAsync(id, cancellation).ConfigureAwait(false);
        await TellAsync(id, study => study.DeleteAsync(), cancellation).ConfigureAwait(false);
    }

    public async Task<StudyPage> ListAsync(string? after, int count, CancellationToken cancellation)
    {
        var entries = await RetryAsync(
                () => grains.GetGrain<ICatalogGrain>(0).ListAsync(after, count + 1),
                cancellation
            )
            .ConfigureAwait(false);
        var found = await Task.WhenAll(entries.Take(count).Select(FindAsync)).ConfigureAwait(false);
        return new StudyPage([.. found.OfType<StudyStatus>()], entries.Length > count ? entries[count - 1] : null);

        async Task<StudyStatus?> FindAsync(string entry)
        {
            try
            {
                // A submission that was cut short and repeated leaves an entry that is not the study's own. An
                // unreadable study has no date to tell by.
                var status = await StatusAsync(entry[(entry.LastIndexOf('-') + 1)..], cancellation)
                    .ConfigureAwait(false);
                return StudyId.EntryOf(status) == entry || status.Created == default ? status : null;
            }
            catch (RefusalException refusal) when (refusal.Kind == Refusal.NotFound)
            {
                return null;
            }
        }
    }

    private async Task<StudyStatus> StatusAsync(string id, TimeSpan wait, CancellationToken cancellation)
    {
        var json = await AskAsync(
                id,
                study => study.WatchAsync(wait).WaitAsync(Transient.ReplyTime, cancellation),
                cancellation
            )
            .ConfigureAwait(false);
        return JsonSerializer.Deserialize(json, StudyJson.Default.StudyStatus)!;
    }

    private Task<bool> TellAsync(string id, Func<IStudyGrain, Task> call, CancellationToken cancellation) =>
        AskAsync(
            id,
            async study =>
            {
                await call(study).ConfigureAwait(false);
                return true;
            },
            cancellation
        );

    private Task<T> AskAsync<T>(string id, Func<IStudyGrain, Task<T>> call, CancellationToken cancellation) =>
        StudyId.IsValid(id)
            ? RetryAsync(() => call(grains.GetGrain<IStudyGrain>(id)), cancellation)
            : throw new RefusalException(Refusal.NotFound, StudyId.NotFound(id));

    private async Task<T> RetryAsync<T>(Func<Task<T>> call, CancellationToken cancellation)
    {
        // A call that was under way while this process was stopped, or the machine asleep, fails late through no fault
        // of the cluster.
        var failing = new Stopwatch();
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                return await call().WaitAsync(cancellation).ConfigureAwait(false);
            }
            catch (Exception error) when (Transient.Is(error))
            {
                cancellation.ThrowIfCancellationRequested();
                closed.ThrowIfCancellationRequested();
                if (attempt > 0 && failing.Elapsed > patience)
                {
                    var cause = error is RefusalException ? error.Message : "no silo answers";
                    throw new StudyException(
                        $"the cluster has been unavailable for {patience.TotalSeconds:0} seconds: {cause}",
                        error
                    );
                }

                failing.Start();
                await Transient.BackOffAsync(attempt, cancellation).ConfigureAwait(false);
            }
        }
    }
}
