namespace PdSim.Engine.Markov.Individuals;

/// <summary>
/// The counts of all shards, by sex, cohort and cycle. They are whole numbers, so they add up in any order.
/// </summary>
internal sealed class MoveCounts(MarkovSimulation simulation) : IPartialSum
{
    private readonly Lock gate = new();
    private readonly int[]?[]?[][] counts = Array.ConvertAll(simulation.Bound.BySex, _ =>
        new int[]?[]?[simulation.Bound.Cohorts.Count]
    );

    public void Add(int shard, CycleBlock cycleBlock)
    {
        foreach (var (offset, own) in cycleBlock.Partials.Index())
        {
            Add(shard, cycleBlock.FirstCycle + offset, own);
        }
    }

    /// <summary>Takes one cycle of a <see cref="CycleBlock"/>, once for each shard and cycle.</summary>
    public void Add(int shard, int cycle, ReadOnlySpan<int> words)
    {
        var bound = simulation.Bound;
        lock (gate)
        {
            foreach (var part in simulation.PartsOf(shard).Where(part => part.HasBegunBy(cycle)))
            {
                var firstCycle = bound.Cohorts[part.Cohort].FirstCycle;
                var byCycle = counts[part.Sex][part.Cohort] ??= new int[]?[simulation.Cycles + 1 - firstCycle];
                var sums = byCycle[cycle - firstCycle] ??= new int[bound.BySex[part.Sex].ModelLayout.Counts];
                for (var i = 0; i < sums.Length; i++)
                {
                    sums[i] += words[i];
                }

                words = words[sums.Length..];
            }
        }
    }

    public Outcome ToOutcome() => new MoveCountPricing(simulation, this).Price();

    /// <summary>Null if the cohort has nobody yet.</summary>
    public int[]? Of(int sex, int cohort, int cycle) =>
        counts[sex][cohort]?[cycle - simulation.Bound.Cohorts[cohort].FirstCycle];
}
