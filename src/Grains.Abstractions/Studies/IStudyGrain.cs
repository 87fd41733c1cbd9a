using Orleans.Concurrency;

namespace PdSim.Grains.Abstractions.Studies;

/// <summary>One study, keyed by its id. Every call may safely be repeated, and a status travels as JSON.</summary>
/// <remarks>A call that is turned down throws <see cref="RefusalException"/>.</remarks>
[Alias("study")]
internal interface IStudyGrain : IGrainWithStringKey
{
    /// <summary>Checks, stores and starts the request. Once this returns, the study outlives any silo.</summary>
    [Alias("submit")]
    Task SubmitAsync([Immutable] byte[] request);

    /// <summary>Gives the status as soon as the study stops running, or else after the wait.</summary>
    [Alias("watch")]
    [AlwaysInterleave]
    Task<byte[]> WatchAsync(TimeSpan wait);

    /// <summary>Sets an unfinished study going, if it is not.</summary>
    [Alias("wake")]
    Task WakeAsync();

    /// <summary>
    /// Takes up a study that was stopped. With a restart, this silo's build computes it afresh, unless it is done.
    /// </summary>
    [Alias("resume")]
    Task ResumeAsync(bool restart);

    /// <summary>Stops the work and saves its progress. The next wake takes it up again.</summary>
    [Alias("suspend")]
    Task SuspendAsync();

    [Alias("cancel")]
    Task CancelAsync();

    [Alias("delete")]
    Task DeleteAsync();

    [Alias("request")]
    [AlwaysInterleave]
    Task<Immutable<byte[]>> ReadRequestAsync();

    /// <summary>
    /// One part of result.json, from 0, or null after the last. A whole result could outgrow a message.
    /// </summary>
    [Alias("result")]
    [AlwaysInterleave]
    Task<Immutable<byte[]?>> ReadResultAsync(int part);
}
