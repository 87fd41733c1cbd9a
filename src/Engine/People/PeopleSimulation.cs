using System.Runtime.InteropServices;
using PdSim.Engine.People.Vectors;
using PdSim.Engine.Randomness;
using PdSim.Numerics;

namespace PdSim.Engine.People;

/// <summary>One run of people in blocks. It never changes.</summary>
/// <remarks>
/// A chunk of blocks is summed in a fixed order, and chunks are added in a way that no order changes. A shard is whole
/// chunks, so neither its size nor where it runs alters a bit.
/// </remarks>
internal sealed class PeopleSimulation : ISimulation
{
    private const int BlocksInAChunk = 16;
    private const int UsualShards = 32;

    // In rough nanoseconds. A shorter shard spends too much on its ticks, and a longer one is slow to cancel.
    private const double LeastShardWork = 2.5e7;
    private const double MostShardWork = 5e8;
    private readonly BoundPeopleModel bound;
    private readonly RandomSource random;
    private readonly double scale;
    private readonly BlockPlan plan;
    private readonly int blocksInAShard;

    public PeopleSimulation(BoundPeopleModel bound, RandomSource random, double scale, int? shardSize)
    {
        this.bound = bound;
        this.random = random;
        this.scale = scale;

        // Events take few people of a block at a time, so they gain more from its size than from the cache.
        var capacity = bound.Compiled.HasEvents ? PersonBlock.MostPeople : PersonBlock.MostPeople / 2;
        plan = new BlockPlan(bound, random, scale, capacity);
        var work = bound.EstimateWork(People);
        var people = shardSize ?? People * Math.Clamp(work / UsualShards, LeastShardWork, MostShardWork) / work;
        blocksInAShard = BlocksInAChunk * (int)Math.Clamp(people / (capacity * BlocksInAChunk), 1, 1 << 16);
    }

    /// <summary>Null runs the plain twin.</summary>
    public VectorWidth? Width { get; init; } = VectorWidth.Best;

    public long People => plan.People;

    public int Cycles => bound.Clock.Cycles;

    public int Shards => Math.Max(1, (plan.Blocks.Count + blocksInAShard - 1) / blocksInAShard);

    private int SumsInACycle => bound.StrataCount * bound.Compiled.Sums;

    public long LongestPartial(int shard) => Words(new OrderFreeSum[1]).Length * (long)PartOf(1).End.Value;

    public IShard Open(int shard) => new PeopleShard(this, shard);

    public IPartialSum NewSum() => new PeopleSum(this);

    public IEnumerable<HistoryRow> Histories() => new PeopleHistories(bound, random, scale).All();

    public Outcome Run(CancellationToken cancellation)
    {
        using var runner = NewRunner();
        if (plan.Blocks.Count > BlocksInAChunk)
        {
            return Price(Sum(runner, 0, plan.Blocks.Count, _ => cancellation.ThrowIfCancellationRequested()));
        }

        // One chunk's sums would come out of the adding of chunks as they went in.
        for (var block = 0; block < plan.Blocks.Count; block++)
        {
            runner.Run(block);
        }
        return new PeoplePricing(bound, scale).Price(runner.Sums);
    }

    private static Span<int> Words(Span<OrderFreeSum> sums) => MemoryMarshal.Cast<OrderFreeSum, int>(sums);

    private static OrderFreeSum[] Sum(BlockRunner runner, int first, int end, Action<int> begins)
    {
        var sums = new OrderFreeSum[runner.Sums.Length];
        for (var block = first; block < end; block++)
        {
            begins(block);
            runner.Run(block);
            if ((block + 1) % BlocksInAChunk == 0 || block + 1 == end)
            {
                for (var i = 0; i < sums.Length; i++)
                {
                    sums[i].Add(runner.Sums[i]);
                }
                Array.Clear(runner.Sums);
            }
        }

        return sums;
    }

    private BlockRunner NewRunner() => new(bound, bound.Compiled, plan, random, Width);

    /// <summary>
    /// The sums that travel in a cycle's tick. The first also brings the sub-samples and the baseline.
    /// </summary>
    private Range PartOf(int cycle) =>
        (cycle == 1 ? 0 : SubSamples.Numbers + (cycle * SumsInACycle))..(
            SubSamples.Numbers + ((cycle + 1) * SumsInACycle)
        );

    private Outcome Price(OrderFreeSum[] sums) =>
        new PeoplePricing(bound, scale).Price(Array.ConvertAll(sums, sum => sum.Value));

    /// <summary>
    /// Lives its people's whole lives at its first tick, since a block then never leaves the cache and no person is
    /// kept.
    /// </summary>
    private sealed class PeopleShard(PeopleSimulation simulation, int index) : IShard
    {
        public int Cycle { get; private set; }

        public CycleBlock Advance()
        {
            using var runner = simulation.NewRunner();
            var cycles = Enumerable.Range(1, simulation.Cycles);
            var first = index * simulation.blocksInAShard;
            var current = first;
            Cycle = simulation.Cycles;
            try
            {
                var sums = Sum(
                    runner,
                    first,
                    Math.Min(first + simulation.blocksInAShard, simulation.plan.Blocks.Count),
                    block => current = block
                );
                return new CycleBlock(
                    1,
                    [.. cycles.Select(cycle => Words(sums.AsSpan(simulation.PartOf(cycle))).ToArray())],
                    runner.PersonCycles
                );
            }
            catch (InputException)
            {
                // Only the block is told. The first of all the shards' is run again for its message.
                return new CycleBlock(1, [.. cycles.Select(_ => new[] { current })], 0);
            }
        }

        public void Dispose() { }
    }

    private sealed class PeopleSum(PeopleSimulation simulation) : IPartialSum
    {
        private readonly OrderFreeSum[] sums = new OrderFreeSum[simulation.bound.SumsOf(simulation.bound.Compiled)];
        private readonly Lock gate = new();
        private int? faultyBlock;

        public void Add(int shard, int cycle, ReadOnlySpan<int> words)
        {
            lock (gate)
            {
                if (words is [var block])
                {
                    faultyBlock = Math.Min(block, faultyBlock ?? block);
                    return;
                }

                var part = sums.AsSpan(simulation.PartOf(cycle));
                var more = MemoryMarshal.Cast<int, OrderFreeSum>(words);
                for (var i = 0; i < part.Length; i++)
                {
                    part[i].Add(more[i]);
                }
            }
        }

        public Outcome ToOutcome()
        {
            if (faultyBlock is not { } block)
            {
                return simulation.Price(sums);
            }

            using var runner = simulation.NewRunner();
            runner.Run(block);
            throw new InvalidOperationException("A block that had a fault has none when it is run again.");
        }
    }
}
