using PdSim.Engine.Randomness;
using PdSim.Modeling;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.People;

/// <summary>People who enter together: those of one age and sex, or the copies of one row of a sample.</summary>
/// <param name="Row">-1 if there is no sample.</param>
/// <param name="Before">How many people are in earlier groups.</param>
internal readonly record struct ArrivingGroup(int Cycle, Sex Sex, double Age, int Row, int Size, long Before);

/// <summary>Neighbours who entered in one cycle, from some way into a group.</summary>
internal readonly record struct BlockSpan(int FirstGroup, int Offset, int People);

/// <summary>
/// Who is simulated, and in which block. It depends on nothing about the machine, so neither does any sum.
/// </summary>
internal sealed class BlockPlan
{
    private const double MostRowsEntering = 1e8;

    /// <param name="capacity">The most people in a block.</param>
    public BlockPlan(BoundPeopleModel bound, RandomSource random, double scale, int capacity)
    {
        var population = bound.Model.Population;
        var counter = bound.NewEntryCounter();
        var rounding = new SystematicRounding(scale, random);
        for (var cycle = 0; cycle <= (population.Entrants is null ? 0 : bound.Clock.Cycles); cycle++)
        {
            var sample = population.At(cycle)!.Sample;
            var ages = bound.Settings.AgesAt(cycle);
            var sizes = WholePeople(counter.Count(cycle), cycle, sample is not null, rounding, random);

            for (var index = 0; index < sizes.Length; index++)
            {
                if (sizes[index] > 0)
                {
                    var (sex, age, row) = sample is null
                        ? (population.Sexes[index / ages.Count], ages.First + (index % ages.Count), -1)
                        : (sample.Sexes[index], sample.Ages[index], index);
                    Groups.Add(new ArrivingGroup(cycle, sex, age, row, sizes[index], People));
                    People += sizes[index];
                }
            }
        }

        Divide(capacity);
    }

    public List<ArrivingGroup> Groups { get; } = [];

    public List<BlockSpan> Blocks { get; } = [];

    public long People { get; }

    /// <summary>Refuses a sample of entrants that would take too long to round to whole people.</summary>
    public static void CheckSize(Model model, Clock clock)
    {
        if (
            model.Population.Entrants?.Sample is { } sample
            && (double)sample.Weights.Length * clock.Cycles > MostRowsEntering
        )
        {
            throw sample.Location.Error(
                $"the rows of a sample of entrants, times the cycles, may be at most {MostRowsEntering:N0}"
            );
        }
    }

    /// <summary>Rounds the groups that enter in one cycle.</summary>
    private static int[] WholePeople(
        double[] expected,
        int cycle,
        bool areRows,
        SystematicRounding ofAll,
        RandomSource random
    )
    {
        // With one offset for all cycles, each could take the same few groups.
        var total = expected.Sum();
        var rounding =
            cycle == 0 || total == 0
                ? ofAll
                : new SystematicRounding(ofAll.Next(total) / total, random.Uniform(StreamKey.OfEntrants(cycle)));

        // In the file's order, rounding could take every second row.
        int[] order = [.. Enumerable.Range(0, expected.Length)];
        if (areRows)
        {
            PersonStream.Shuffle(order, random.KeyFor(StreamKey.SampleOrder), cycle);
        }

        var sizes = new int[expected.Length];
        foreach (var index in order)
        {
            sizes[index] = rounding.Next(expected[index]);
        }

        return sizes;
    }

    /// <summary>
    /// A large group has blocks of its own, in which all that depends on age and sex is worked out once.
    /// </summary>
    private void Divide(int capacity)
    {
        var isOpen = false;
        foreach (var (index, group) in Groups.Index())
        {
            var isSmall = group.Size < capacity / 4;
            if (
                isSmall
                && isOpen
                && Groups[index - 1].Cycle == group.Cycle
                && Blocks[^1].People + group.Size <= capacity
            )
            {
                Blocks[^1] = Blocks[^1] with { People = Blocks[^1].People + group.Size };
                continue;
            }

            var blocks = (group.Size + capacity - 1L) / capacity;
            for (var block = 0L; block < blocks; block++)
            {
                var offset = group.Size * block / blocks;
                Blocks.Add(new BlockSpan(index, (int)offset, (int)((group.Size * (block + 1) / blocks) - offset)));
            }

            isOpen = isSmall;
        }
    }
}
