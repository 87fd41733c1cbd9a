using System.Runtime.CompilerServices;

namespace PdSim;

/// <summary>
/// One study on a cluster. A cancellation token stops only a wait; <see cref="CancelAsync"/> stops the study.
/// </summary>
/// <remarks>
/// Each member throws an <see cref="InputException"/> if there is no such study, and a <see cref="StudyException"/> if
/// the cluster stays out of reach.
/// </remarks>
/// <typeparam name="TResult">The type of its result.</typeparam>
public sealed class StudyHandle<TResult>
    where TResult : StudyResult
{
    private readonly PdSimClient client;

    internal StudyHandle(PdSimClient client, string id)
    {
        this.client = client;
        Id = id;
    }

    /// <summary>Names the study to <see cref="PdSimClient.GetStudy"/>, to <c>pdsim studies</c> and over HTTP.</summary>
    public string Id { get; }

    /// <summary>Where it stands now.</summary>
    /// <param name="cancellation">Stops the wait.</param>
    public Task<StudyStatus> StatusAsync(CancellationToken cancellation = default) =>
        client.AskAsync(gateway => gateway.StatusAsync(Id, cancellation));

    /// <summary>
    /// Yields its status whenever its state or its count of evaluations changes, ending when it is done, failed or
    /// cancelled.
    /// </summary>
    /// <param name="cancellation">Stops the watch.</param>
    public async IAsyncEnumerable<StudyStatus> WatchAsync(
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        var statuses = client.Gateway.WatchAsync(Id, cancellation).GetAsyncEnumerator(cancellation);
        await using (statuses.ConfigureAwait(false))
        {
            string? shown = null;
            while (await client.AskAsync(_ => statuses.MoveNextAsync().AsTask()).ConfigureAwait(false))
            {
                if (statuses.Current.ToString() != shown)
                {
                    shown = statuses.Current.ToString();
                    yield return statuses.Current;
                }
            }
        }
    }

    /// <summary>Waits for the study, and gives its result.</summary>
    /// <param name="cancellation">Stops the wait.</param>
    /// <exception cref="InputException">
    /// The model turned out to be faulty, or the study is another analysis than <typeparamref name="TResult"/> belongs
    /// to.
    /// </exception>
    /// <exception cref="StudyException">It failed, was cancelled, or stayed paused.</exception>
    public async Task<TResult> ResultAsync(CancellationToken cancellation = default)
    {
        var result = PdSimJson.ReadResult(await ResultJsonAsync(cancellation).ConfigureAwait(false));
        return result as TResult
            ?? throw new InputException(
                $"the analysis of study {Id} is {result.Analysis}, which gives no {typeof(TResult).Name}"
            );
    }

    /// <summary>Waits for the study, and gives the bytes of result.json.</summary>
    /// <param name="cancellation">Stops the wait.</param>
    /// <exception cref="InputException">The model turned out to be faulty.</exception>
    /// <exception cref="StudyException">It failed, was cancelled, or stayed paused.</exception>
    public Task<byte[]> ResultJsonAsync(CancellationToken cancellation = default) =>
        client.AskAsync(gateway => gateway.AwaitResultAsync(Id, client.Patience, progress: null, cancellation));

    /// <summary>Stops the study. It keeps what it has finished, and can be resumed.</summary>
    /// <param name="cancellation">Stops the wait.</param>
    /// <exception cref="InputException">It is already done, or has failed.</exception>
    public Task CancelAsync(CancellationToken cancellation = default) =>
        client.TellAsync(gateway => gateway.CancelAsync(Id, cancellation));

    /// <summary>
    /// Takes up a study that was cancelled or has failed. One that is running or done is left as it is.
    /// </summary>
    /// <param name="restart">
    /// Whether to compute an unfinished study afresh, as one must when no silo is left of the build that began it.
    /// </param>
    /// <param name="cancellation">Stops the wait.</param>
    public Task ResumeAsync(bool restart = false, CancellationToken cancellation = default) =>
        client.TellAsync(gateway => gateway.ResumeAsync(Id, restart, cancellation));

    /// <summary>Stops the study, and removes it with its request and result.</summary>
    /// <param name="cancellation">Stops the wait.</param>
    public Task DeleteAsync(CancellationToken cancellation = default) =>
        client.TellAsync(gateway => gateway.DeleteAsync(Id, cancellation));
}
