using Orleans.Concurrency;

namespace PdSim.Grains.Abstractions.Work;

/// <summary>Work that may outlast a call. It starts at the first poll, and stops by itself if the polls do.</summary>
[Alias("job")]
internal interface IJobGrain : IGrainWithStringKey
{
    /// <summary>Answers when the work is done, or else within a moment.</summary>
    /// <param name="received">How many bytes of the outcomes the caller has.</param>
    /// <param name="inParts">
    /// Whether the answer must cross the network, where whole outcomes could outgrow a message.
    /// </param>
    [Alias("poll")]
    [AlwaysInterleave]
    Task<JobReport> PollAsync(WorkOrder order, int received, bool inParts);

    [Alias("abandon")]
    [AlwaysInterleave]
    [OneWay]
    Task AbandonAsync();
}

/// <summary>One iteration of an analysis, or a batch of cheap ones.</summary>
[Alias("iteration")]
internal interface IIterationGrain : IJobGrain;

/// <summary>The coordinator of one evaluation of individuals.</summary>
[Alias("scenario")]
internal interface IScenarioGrain : IJobGrain;

/// <summary>A block of people, who advance one cycle a tick.</summary>
[Alias("shard")]
internal interface IShardGrain : IGrainWithStringKey
{
    /// <summary>
    /// Gives the move counts of one cycle, from 1. Any cycle but the last or the next is reached by replaying.
    /// </summary>
    [Alias("tick")]
    Task<Immutable<int[]>> TickAsync(WorkOrder order, int shard, int cycle);

    [Alias("release")]
    [OneWay]
    Task ReleaseAsync();
}
