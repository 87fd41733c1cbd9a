using PdSim.Engine;

namespace PdSim.Grains.Computing;

/// <summary>A shard's people, and the counts of the last block of cycles that they went through.</summary>
internal sealed class ShardCursor(ISimulation simulation, int index) : IDisposable
{
    // Disposal must never hand the people's memory to another shard while a worker is writing to it.
    private readonly Lock gate = new();
    private IShard? people;
    private CycleBlock? last;
    private bool disposed;

    /// <summary>The counts of a cycle, if they are ready.</summary>
    public int[]? Find(int cycle) => last?.Of(cycle);

    /// <summary>Runs one block of cycles towards the cycle, from the start if need be.</summary>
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

            last = people.Advance();
            Telemetry.PersonCycles.Add(last.PersonCycles);
            return Find(cycle);
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            people?.Dispose();
            people = null;
            disposed = true;
        }
    }
}
