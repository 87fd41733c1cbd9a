using PdSim.Application.Output;

namespace PdSim.Application.Studies;

/// <summary>Where studies are computed and stored: this machine, or a cluster.</summary>
internal interface IStudyHost : IAsyncDisposable
{
    /// <summary>
    /// Computes a study and delivers it. Cancelling stops a local study, but only the wait for a cluster's.
    /// </summary>
    /// <exception cref="InputException">The model or the request is wrong.</exception>
    Task RunAsync(StudyRequest request, Delivery delivery, StudyListener listener, CancellationToken cancellation);

    /// <summary>Finishes a stored study, or waits for it, and delivers it.</summary>
    /// <param name="restart">Whether to compute an unfinished study afresh.</param>
    Task ResumeAsync(
        string id,
        bool restart,
        Delivery delivery,
        StudyListener listener,
        CancellationToken cancellation
    );

    /// <summary>The stored studies, newest first.</summary>
    Task<IReadOnlyList<StudyStatus>> ListAsync(CancellationToken cancellation);

    Task<StudyStatus> StatusAsync(string id, CancellationToken cancellation);

    /// <summary>Stops a study. It keeps what it has finished, and can be resumed.</summary>
    Task CancelAsync(string id, CancellationToken cancellation);

    /// <summary>Stops a study, and removes it with its request and result.</summary>
    Task DeleteAsync(string id, CancellationToken cancellation);
}
