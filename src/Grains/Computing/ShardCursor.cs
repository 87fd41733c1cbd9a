using System.Diagnostics;
using PdSim.Engine;

namespace PdSim.Grains;

/// <summary>A shard's people, and the counts of the cycles that they have most lately been through.</summary>
/// <remarks>A turn on a worker costs more than a small tick, so each turn runs ahead for a few milliseconds, and the next ticks are answered at once.</remarks>
internal sealed class ShardCursor(Simulation simulation, int index) : IDisposable
{
    private const int MostCountsAhead = 1 << 18;

    private static readonly TimeSpan Turn = TimeSpan.FromMilliseconds(10);

    // Disposal must never hand the people's memory to another shard while a worker is writing to it.
    private readonly Lock gate = new();
    private readonly List<int[]> ready = [];
    private Shard? people;
    private int firstReady;
    private bool disposed;

    /// <summary>The counts of a cycle, if they are ready.</summary>
    public int[]? Find(int cycle) => cycle >= firstReady && cycle < firstReady + ready.Count ? ready[cycle - firstReady] : null;

    /// <summary>Takes one turn towards the cycle, from the start if need be.</summary>
    public int[]? Approach(int cycle)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            if (people is null || people.Cycle >= cycle)
            {
                Telemetry.Replays.Add(people is null && cycle == 1 ? 0 : 1);
                people?.Dispose();
                people = simulation.Open(index);
            }

            var (start, before, kept) = (Stopwatch.GetTimestamp(), people.PersonCycles, 0);
            ready.Clear();
            firstReady = cycle;
            do
            {
                var counts = people.Advance();
                if (people.Cycle >= cycle)
                {
                    ready.Add(counts);
                    kept += counts.Length;
                }
            }
            while (people.Cycle < simulation.Cycles && kept < MostCountsAhead && Stopwatch.GetElapsedTime(start) < Turn);

            Telemetry.PersonCycles.Add(people.PersonCycles - before);
            return Find(cycle);
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            people?.Dispose();
            (people, disposed) = (null, true);
        }
    }
}
