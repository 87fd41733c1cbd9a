using System.Runtime.CompilerServices;
using PdSim.Grains.Abstractions;
using PdSim.Grains.Abstractions.Connecting;
using PdSim.Grains.Abstractions.Studies;

namespace PdSim;

/// <summary>
/// Starts and follows studies on a cluster. It is thread-safe, and reconnects by itself: a program needs only one.
/// </summary>
public sealed class PdSimClient : IAsyncDisposable
{
    private const int PageSize = 100;

    private readonly ClusterLink link;
    private readonly CancellationTokenSource closing = new();

    private PdSimClient(ClusterLink link, TimeSpan patience)
    {
        this.link = link;
        Patience = patience;
        Gateway = new StudyGateway(link.Grains, patience, closing.Token);
    }

    internal StudyGateway Gateway { get; }

    internal TimeSpan Patience { get; }

    /// <summary>Connects to a cluster.</summary>
    /// <param name="connection">
    /// The cluster's storage connection string, or <c>Gateway=ADDRESS:PORT</c> for a lone silo.
    /// </param>
    /// <param name="options">Certificates and time limits.</param>
    /// <param name="cancellation">Gives up the attempt.</param>
    /// <exception cref="InputException">The connection names no cluster, or a certificate cannot be read.</exception>
    /// <exception cref="StudyException">No silo answered in time.</exception>
    public static async Task<PdSimClient> ConnectAsync(
        string connection,
        PdSimClientOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(connection);
        options ??= new PdSimClientOptions();
        return new PdSimClient(
            await ClusterLink.OpenAsync(new ClusterConnection(connection), options, cancellation).ConfigureAwait(false),
            options.Patience
        );
    }

    /// <summary>
    /// Checks, stores and starts a study. Once this returns, it finishes with or without this program.
    /// </summary>
    /// <typeparam name="TResult">The type of the analysis's result.</typeparam>
    /// <param name="request">The analysis.</param>
    /// <param name="idempotencyKey">
    /// If given, the same key and request always give the same study, so a program that is run again starts nothing
    /// twice.
    /// </param>
    /// <param name="cancellation">Stops the wait. The study may have been accepted all the same.</param>
    /// <exception cref="InputException">
    /// The model or the request is wrong, or the key belongs to another request.
    /// </exception>
    /// <exception cref="QueueFullException">The cluster holds as many unfinished studies as it allows.</exception>
    public async Task<StudyHandle<TResult>> StartAsync<TResult>(
        StudyRequest<TResult> request,
        string? idempotencyKey = null,
        CancellationToken cancellation = default
    )
        where TResult : StudyResult =>
        new(this, await SubmitAsync(request, idempotencyKey, cancellation).ConfigureAwait(false));

    /// <summary>
    /// A handle on a study that was started earlier, by anyone. Nothing is asked of the cluster until it is used.
    /// </summary>
    /// <typeparam name="TResult">The type of its result, or <see cref="StudyResult"/> for any.</typeparam>
    /// <param name="id">The study's id.</param>
    public StudyHandle<TResult> GetStudy<TResult>(string id)
        where TResult : StudyResult => new(this, id ?? throw new ArgumentNullException(nameof(id)));

    /// <summary>Every stored study, newest first.</summary>
    /// <param name="cancellation">Stops the listing.</param>
    public async IAsyncEnumerable<StudyStatus> ListAsync(
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        string? next = null;
        do
        {
            var page = await AskAsync(gateway => gateway.ListAsync(next, PageSize, cancellation)).ConfigureAwait(false);
            next = page.Next;
            foreach (var study in page.Studies)
            {
                yield return study;
            }
        } while (next is not null);
    }

    /// <summary>Disconnects. Studies go on running.</summary>
    public async ValueTask DisposeAsync()
    {
        if (!closing.IsCancellationRequested)
        {
            await closing.CancelAsync().ConfigureAwait(false);
            await link.DisposeAsync().ConfigureAwait(false);
        }
    }

    internal async Task<string> SubmitAsync(
        StudyRequest request,
        string? idempotencyKey,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(request);
        var id = idempotencyKey is null ? StudyId.New() : StudyId.ForKey(idempotencyKey);
        var bytes = StudyGateway.BytesOf(request);
        await TellAsync(gateway => gateway.SubmitAsync(id, bytes, cancellation)).ConfigureAwait(false);
        return id;
    }

    /// <summary>Asks the cluster, and turns a refusal into the exception that this API promises.</summary>
    internal async Task<T> AskAsync<T>(Func<StudyGateway, Task<T>> ask)
    {
        ObjectDisposedException.ThrowIf(closing.IsCancellationRequested, this);
        try
        {
            return await ask(Gateway).ConfigureAwait(false);
        }
        catch (RefusalException refusal)
        {
            throw refusal.ToPublic();
        }
    }

    internal Task TellAsync(Func<StudyGateway, Task> tell) =>
        AskAsync(async gateway =>
        {
            await tell(gateway).ConfigureAwait(false);
            return true;
        });
}
