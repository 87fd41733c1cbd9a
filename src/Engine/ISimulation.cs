namespace PdSim.Engine;

/// <summary>One run of individuals, divided into shards. It never changes, so many threads may use it.</summary>
internal interface ISimulation
{
    long People { get; }

    int Cycles { get; }

    int Shards { get; }

    /// <summary>The most words in any partial result of a shard.</summary>
    long LongestPartial(int shard);

    IShard Open(int shard);

    IPartialSum NewSum();

    /// <summary>
    /// The lives of the very people that the shards count, and then the amounts that belong to nobody.
    /// </summary>
    IEnumerable<HistoryRow> Histories();

    /// <summary>Runs every shard on this thread.</summary>
    Outcome Run(CancellationToken cancellation);
}

/// <summary>Some of a simulation's people. They can always be made again, so they are never stored or sent.</summary>
internal interface IShard : IDisposable
{
    /// <summary>The last cycle finished.</summary>
    int Cycle { get; }

    /// <summary>Runs the next cycles, as many as suits the engine.</summary>
    CycleBlock Advance();
}

/// <summary>A shard's partial results in some cycles that follow each other.</summary>
/// <param name="Partials">One for each cycle. Only the engine that wrote one can read it.</param>
/// <param name="PersonCycles">The people alive as each of the cycles began, added up.</param>
internal sealed record CycleBlock(int FirstCycle, int[][] Partials, long PersonCycles)
{
    public int[]? Of(int cycle) =>
        cycle >= FirstCycle && cycle - FirstCycle < Partials.Length ? Partials[cycle - FirstCycle] : null;
}

/// <summary>Adds up partial results. Neither their order nor their thread changes a bit of the outcome.</summary>
internal interface IPartialSum
{
    /// <summary>Is called once for each shard and cycle.</summary>
    void Add(int shard, int cycle, ReadOnlySpan<int> words);

    /// <exception cref="InputException">The first fault that someone met.</exception>
    Outcome ToOutcome();
}
