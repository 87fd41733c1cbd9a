using PdSim.Engine.Randomness;

namespace PdSim.Engine.Markov.Individuals;

/// <summary>Neighbours from one entry group, few enough to stay in a core's own cache.</summary>
/// <param name="FirstPerson">The index in the group of the first; it starts a block of random bits.</param>
internal sealed record Segment(Arrival Arrival, int FirstPerson, int People)
{
    public const int MostPeople = 1 << 15;

    private readonly RandomStream atBaseline = new(0, Arrival.Group, 0);

    public EntryGroup Group { get; } = Arrival.Group;

    /// <summary>The cycle in which it is made and counted: the baseline's is the first.</summary>
    public int FirstTick { get; } = Math.Max(Arrival.Group.Cycle, 1);

    /// <summary>Its room in a shard: whole blocks.</summary>
    public int Slots { get; } =
        (int)((People + RandomStream.BlockPeople - 1L) / RandomStream.BlockPeople * RandomStream.BlockPeople);

    /// <summary>Its people's lottery, with no key yet.</summary>
    public RandomStream StreamIn(int cycle) => atBaseline with { When = atBaseline.When | (uint)cycle };
}

/// <summary>The people of one cohort in one shard, in order of entry. They share their counts.</summary>
internal sealed record CohortPart(int Sex, int Cohort, Segment[] Segments)
{
    private readonly int firstCycle = Segments[0].Group.Cycle;

    public int Slots { get; } = Segments.Sum(segment => segment.Slots);

    public bool HasBegunBy(int cycle) => firstCycle <= cycle;
}

/// <summary>
/// One evaluation of individuals: who there is, in which shard, and the probabilities that they face. It never changes.
/// </summary>
internal sealed class MarkovSimulation : ISimulation
{
    private const int LargestShardSize = 1 << 26;
    private const int MostShards = 1 << 20;

    private readonly List<CohortPart[]> shards = [];
    private readonly Dictionary<GraphLayout, ulong[]> stepKeys;

    public MarkovSimulation(MoveThresholds moveThresholds, RandomSource random, double scale, int? shardSize)
    {
        MoveThresholds = moveThresholds;
        Scale = scale;
        TraitKeys = [.. Bound.Model.Traits.Select(trait => random.KeyFor(StreamKey.OfTrait(trait.Name)))];
        stepKeys = Bound
            .BySex.SelectMany(compiled => compiled.ModelLayout.Layouts)
            .ToDictionary(
                layout => layout,
                layout => Array.ConvertAll(layout.Steps, step => random.KeyFor(step.StreamKey))
            );
        var rounding = new SystematicRounding(scale, random);
        Sizes = [.. MoveThresholds.Arrivals.Select(arrival => rounding.Next(arrival.Expected))];
        People = Sizes.Sum(size => (long)size);
        Divide(Math.Max(Math.Min(shardSize ?? UsualShardSize, LargestShardSize), (int)(People / MostShards)));
    }

    public BoundMarkovModel Bound => MoveThresholds.Bound;

    public double Scale { get; }

    public MoveThresholds MoveThresholds { get; }

    public ulong[] TraitKeys { get; }

    /// <summary>The people simulated in each of the entry groups.</summary>
    public int[] Sizes { get; }

    public int Cycles => Bound.Clock.Cycles;

    public long People { get; }

    public int Shards => shards.Count;

    /// <summary>Larger shards need fewer ticks, and smaller ones keep more threads busy.</summary>
    private int UsualShardSize => (int)Math.Clamp(People / 8, 1 << 20, 1 << 21);

    public CohortPart[] PartsOf(int shard) => shards[shard];

    /// <summary>How many counts a shard gives in a cycle.</summary>
    public int CountsIn(int shard, int cycle) =>
        shards[shard].Sum(part => part.HasBegunBy(cycle) ? Bound.BySex[part.Sex].ModelLayout.Counts : 0);

    public ulong[] KeysOf(GraphLayout layout) => stepKeys[layout];

    public long LongestPartial(int shard) => CountsIn(shard, Cycles);

    public IShard Open(int shard) => new Shard(this, shard, MoveThresholds.Kernels);

    public IPartialSum NewSum() => new MoveCounts(this);

    public IEnumerable<HistoryRow> Histories() => new MarkovHistories(this).All();

    public Outcome Run(CancellationToken cancellation) => Count(MoveThresholds.Kernels, cancellation).ToOutcome();

    /// <param name="kernels">One for each sex.</param>
    public MoveCounts Count(IKernel[] kernels, CancellationToken cancellation)
    {
        var moveCounts = new MoveCounts(this);
        for (var index = 0; index < Shards; index++)
        {
            using var shard = new Shard(this, index, kernels);
            while (shard.Cycle < Cycles)
            {
                cancellation.ThrowIfCancellationRequested();
                moveCounts.Add(index, shard.Advance());
            }
        }

        return moveCounts;
    }

    /// <summary>
    /// Fills shards cohort by cohort, so that each has few rows to read and few counts to send. There is always one.
    /// </summary>
    private void Divide(int shardSize)
    {
        var capacity = Math.Max(1, shardSize / RandomStream.BlockPeople) * RandomStream.BlockPeople;
        var filling = new List<Segment>();
        var room = capacity;
        foreach (
            var index in Enumerable
                .Range(0, Sizes.Length)
                .OrderBy(index =>
                    ((long)MoveThresholds.Arrivals[index].Sex << 32) + MoveThresholds.Arrivals[index].Cohort
                )
        )
        {
            for (var first = 0; first < Sizes[index]; first += filling[^1].People)
            {
                if (room == 0)
                {
                    AddShard(filling);
                    filling = [];
                    room = capacity;
                }

                filling.Add(
                    new Segment(
                        MoveThresholds.Arrivals[index],
                        first,
                        Math.Min(Sizes[index] - first, Math.Min(room, Segment.MostPeople))
                    )
                );
                room -= filling[^1].Slots;
            }
        }

        AddShard(filling);
    }

    private void AddShard(List<Segment> segments) =>
        shards.Add([
            .. segments
                .GroupBy(segment => (segment.Arrival.Cohort * 2) + segment.Arrival.Sex)
                .Select(cohort => new CohortPart(cohort.Key % 2, cohort.Key / 2, [.. cohort])),
        ]);
}
