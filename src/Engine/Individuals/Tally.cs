namespace PdSim.Engine;

/// <summary>The counts of all shards, by sex, cohort and cycle. They are whole numbers, so they add up in any order.</summary>
internal sealed class Tally(Simulation simulation)
{
    private readonly Lock gate = new();
    private readonly int[]?[]?[][] counts = Array.ConvertAll(simulation.Chain.Plans, _ => new int[]?[]?[simulation.Chain.Cohorts.Count]);

    public void Add(int shard, Stretch stretch)
    {
        foreach (var (offset, own) in stretch.Counts.Index())
        {
            Add(shard, stretch.FirstCycle + offset, own);
        }
    }

    /// <summary>Takes one cycle of a <see cref="Stretch"/>, once for each shard and cycle.</summary>
    public void Add(int shard, int cycle, ReadOnlySpan<int> shardCounts)
    {
        var chain = simulation.Chain;
        lock (gate)
        {
            foreach (var part in simulation.PartsOf(shard).Where(part => part.HasBegunBy(cycle)))
            {
                var firstCycle = chain.Cohorts[part.Cohort].FirstCycle;
                var byCycle = counts[part.Sex][part.Cohort] ??= new int[]?[simulation.Cycles + 1 - firstCycle];
                var sums = byCycle[cycle - firstCycle] ??= new int[chain.Plans[part.Sex].Routing.Counts];
                for (var i = 0; i < sums.Length; i++)
                {
                    sums[i] += shardCounts[i];
                }

                shardCounts = shardCounts[sums.Length..];
            }
        }
    }

    /// <summary>Null if the cohort has nobody yet.</summary>
    public int[]? Of(int sex, int cohort, int cycle) => counts[sex][cohort]?[cycle - simulation.Chain.Cohorts[cohort].FirstCycle];
}
