using PdSim.Application.Output;

namespace PdSim.Application.Studies;

/// <summary>Runs studies on a cluster, where they go on whatever becomes of this process.</summary>
internal sealed class ClusterStudyHost(PdSimClient client) : IStudyHost
{
    /// <summary>A pause for a silo that is starting, or for storage that is away, is worth sitting out.</summary>
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    public static async Task<ClusterStudyHost> ConnectAsync(string connection, CancellationToken cancellation) =>
        new(await PdSimClient.ConnectAsync(connection, cancellation: cancellation));

    /// <summary>Starts a study without waiting for it, and gives its id.</summary>
    public Task<string> SubmitAsync(StudyRequest request, CancellationToken cancellation) =>
        client.SubmitAsync(request, idempotencyKey: null, cancellation);

    public async Task RunAsync(
        StudyRequest request,
        Delivery delivery,
        StudyListener listener,
        CancellationToken cancellation
    )
    {
        var id = await SubmitAsync(request, cancellation);
        listener.Tell($"Study {id} is on the cluster.");
        await FinishAsync(id, request, delivery, listener, cancellation);
    }

    public async Task ResumeAsync(
        string id,
        bool restart,
        Delivery delivery,
        StudyListener listener,
        CancellationToken cancellation
    )
    {
        if (restart && await StatusAsync(id, cancellation) is { Status: StudyState.Done })
        {
            listener.Tell(
                $"Study {id} is already done, so --restart leaves its result as it is. To compute it afresh, "
                    + "run its command again."
            );
        }

        await Handle(id).ResumeAsync(restart, cancellation);
        var request = await client.AskAsync(gateway => gateway.ReadRequestAsync(id, cancellation));
        await FinishAsync(id, PdSimJson.ReadRequest(request), delivery, listener, cancellation);
    }

    public async Task<IReadOnlyList<StudyStatus>> ListAsync(CancellationToken cancellation) =>
        await client.ListAsync(cancellation).ToListAsync(cancellation);

    public Task<StudyStatus> StatusAsync(string id, CancellationToken cancellation) =>
        Handle(id).StatusAsync(cancellation);

    public Task CancelAsync(string id, CancellationToken cancellation) => Handle(id).CancelAsync(cancellation);

    public Task DeleteAsync(string id, CancellationToken cancellation) => Handle(id).DeleteAsync(cancellation);

    public ValueTask DisposeAsync() => client.DisposeAsync();

    private StudyHandle<StudyResult> Handle(string id) => client.GetStudy<StudyResult>(id);

    private async Task FinishAsync(
        string id,
        StudyRequest request,
        Delivery delivery,
        StudyListener listener,
        CancellationToken cancellation
    )
    {
        // An interrupted command may have to end while its report is still being written.
        using var interruption = cancellation.Register(() => listener.Kept(id));
        try
        {
            var json = await client.AskAsync(gateway =>
                gateway.AwaitResultAsync(id, LongestPause, listener.Progress, cancellation)
            );
            var status = await StatusAsync(id, cancellation);
            listener.Deliver(
                new FinishedStudy(request, new ComputedResult(result: null, json), status.Fingerprint, delivery)
            );
        }
        catch (Exception error) when (error is OperationCanceledException or IOException or UnauthorizedAccessException)
        {
            listener.Kept(id);
            throw;
        }
    }
}
