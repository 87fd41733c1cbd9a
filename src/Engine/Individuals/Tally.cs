namespace PdSim.Engine;

/// <summary>The counts of all shards, by sex, cohort and cycle. They are whole numbers, so they add up in any order.</summary>
internal sealed class Tally(Simulation simulation)
{
    private readonly Lock gate = new();
    private readonly int[]?[]?[][] counts = Array.ConvertAll(simulation.Chain.Plans, _ => new int[]?[]?[simulation.Chain.Cohorts.Count]);

    /// <summary>One arrival for each cohort that has people among these segments by this cycle.</summary>
    public static IEnumerable<Arrival> CohortsIn(IReadOnlyList<Segment> segments, int cycle)
    {
        Arrival? previous = null;
        foreach (var segment in segments)
        {
            if (segment.Arrival.Group.Cycle <= cycle && !ShareCohort(segment.Arrival, previous))
            {
                yield return previous = segment.Arrival;
            }
        }
    }

    public static bool ShareCohort(Arrival one, Arrival? other) => one.Cohort == other?.Cohort && one.Sex == other.Sex;

    /// <summary>Takes what <see cref="Shard.Advance"/> gave, once for each shard and cycle.</summary>
    public void Add(int shard, int cycle, ReadOnlySpan<int> shardCounts)
    {
        var chain = simulation.Chain;
        lock (gate)
        {
            foreach (var arrival in CohortsIn(simulation.SegmentsOf(shard), cycle))
            {
                var firstCycle = chain.Cohorts[arrival.Cohort].FirstCycle;
                var byCycle = counts[arrival.Sex][arrival.Cohort] ??= new int[]?[simulation.Cycles + 1 - firstCycle];
                var sums = byCycle[cycle - firstCycle] ??= new int[chain.Plans[arrival.Sex].Routing.Counts];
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
