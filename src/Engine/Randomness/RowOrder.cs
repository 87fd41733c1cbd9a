using System.Collections.Concurrent;
using PdSim.Modeling.Distributions;

namespace PdSim.Engine.Randomness;

/// <summary>
/// The order in which iterations take the rows of tables of draws: every row once, and then a new shuffle.
/// </summary>
internal sealed class RowOrder(long seed)
{
    private const int MostShufflesKept = 1000;
    private readonly ConcurrentDictionary<(string Table, int Round), Lazy<int[]>> shuffles = [];

    /// <param name="iteration">From 1.</param>
    public int RowOf(DrawsColumn column, int iteration)
    {
        if (shuffles.Count > MostShufflesKept)
        {
            shuffles.Clear();
        }

        var (round, place) = Math.DivRem(iteration - 1, column.Values.Count);
        return shuffles.GetOrAdd((column.Table, round), _ => new(() => Shuffle(column, round))).Value[place];
    }

    private int[] Shuffle(DrawsColumn column, int round)
    {
        var key = StreamKey.OfDraws(column.Table);
        return
        [
            .. Enumerable.Range(0, column.Values.Count).OrderBy(row => new RandomSource(seed, round, row).Uniform(key)),
        ];
    }
}
