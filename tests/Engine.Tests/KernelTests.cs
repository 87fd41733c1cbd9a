using System.Runtime.Intrinsics;
using PdSim.Analysis;
using PdSim.Engine.Formulas;
using PdSim.Engine.Markov;
using PdSim.Engine.Markov.Individuals;
using PdSim.Engine.Markov.Kernel;
using PdSim.Engine.Markov.Kernel.Sieving;
using PdSim.Engine.Randomness;
using PdSim.Modeling.Parts;
using PdSim.Numerics;

namespace PdSim.Engine.Tests;

public class KernelTests
{
    private const int People = 1024;

    [Theory]
    [InlineData("dementia-england")]
    [InlineData("dementia-adults-35")]
    [InlineData("dementia-seven-factor-corrected")]
    [InlineData("cvd-therapy")]
    [InlineData("dementia-screening")]
    public void The_vector_kernels_count_what_their_scalar_twin_counts(string name)
    {
        var study = Study.Prepare(Sample.Request(name) with { People = 100_000 });

        AssertTwinsAgree(
            new Solver(study.Model, study.Options),
            study.Options,
            study.Model.Scenarios.Keys.Last(),
            null
        );
    }

    [Theory]
    [InlineData("1")]
    [InlineData("frail")]
    [InlineData("0.999")]
    [InlineData("255 / 256")]
    [InlineData("0.5")]
    [InlineData("0.0001")]
    [InlineData("if(frail and smoker and poor, 1, 0.002 * old * male_line)")]
    public void The_kernels_agree_on_large_cohorts_at_every_edge_of_a_top_byte(string chance)
    {
        // Few are ever ill, so the last step is gathered.
        var study = Study.Prepare(
            new RunRequest(
                Sample.Bundle(
                    $$$"""
                    format: 1
                    time: {cycles: 3}
                    population: {baseline: {people: 40001, start: {ill: 0.004} } }
                    traits: {frail: 0.5, smoker: 0.3, poor: 0.6, old: 0.5, male_line: 0.5, t6: 0.1, t7: 0.1}
                    states: {health: [well, away, ill, cured, dead]}
                    dead: [dead]
                    cycle:
                      - leave: {from: well, to: away, probability: "{{{chance}}}"}
                        come_back: {from: away, to: well, probability: 0.9}
                        fall_ill: {from: away, to: ill, probability: 0.003}
                      - recover: {from: ill, to: cured, probability: "0.5 * {{{chance}}}"}
                        die: {from: ill, to: dead, probability: 0.1 + 0.2 * t6 * t7}
                    """
                )
            )
            {
                Method = Method.Individuals,
            }
        );

        AssertTwinsAgree(new Solver(study.Model, study.Options), study.Options, "base", null);
    }

    [Fact]
    public void Every_width_of_vector_draws_and_sifts_alike()
    {
        AssertWidth<Width64, ulong>(true);
        AssertWidth<Width128, Vector128<ulong>>(Width128.IsSupported);
        AssertWidth<Width256, Vector256<ulong>>(Width256.IsSupported);
        AssertWidth<Width512, Vector512<ulong>>(Width512.IsSupported);
    }

    [Fact]
    public unsafe void Eight_words_to_a_vector_draw_the_same_stream()
    {
        var stream = new RandomStream(0xFEDCBA9876543210, new EntryGroup(Sex.Female, 2, 71), 9);
        var origin = new StreamOrigin(640, stream.When, stream.EntryAge);
        var wide = new WideRandomStream(stream.Key, &origin, 0);
        ulong[] counters = [.. Enumerable.Range(0, People / 16).Select(counter => (ulong)counter)];
        ushort[] slots = [.. Enumerable.Range(0, 48).Select(slot => (ushort)(slot * 21))];
        var numbers = new byte[People];
        var fine = new uint[slots.Length];
        fixed (ulong* inOrder = counters)
        fixed (byte* tops = numbers)
        fixed (ushort* chosen = slots)
        fixed (uint* parts = fine)
        {
            if (Width256.IsSupported)
            {
                PackedPhilox.Fill(wide, inOrder, People / RandomStream.BlockPeople, tops);
                PackedPhilox.Refine(wide, chosen, slots.Length, parts);
            }
            else
            {
                wide.Fill(inOrder, People, tops);
                wide.Refine(chosen, slots.Length, parts);
            }
        }

        Assert.Equal(slots.Select(slot => (uint)stream.NumberOf(640 + slot)), fine);
        Assert.Equal(
            Enumerable.Range(640, People).Select(person => (byte)(stream.NumberOf(person) >> RandomStream.FineBits)),
            numbers
        );
    }

    [Fact]
    public void Shards_of_any_size_give_the_same_outcome_in_any_order()
    {
        var study = Study.Prepare(Sample.Request("dementia-england") with { Scale = 0.005 });
        var solver = new Solver(study.Model, study.Options);
        byte[] Backwards(int shardSize)
        {
            var simulation = solver.SimulateMarkov(new Evaluation("pd-50"), shardSize, default);
            var moveCounts = new MoveCounts(simulation);
            var personCycles = 0L;
            for (var index = simulation.Shards - 1; index >= 0; index--)
            {
                using var shard = simulation.Open(index);
                while (shard.Cycle < simulation.Cycles)
                {
                    var stretch = shard.Advance();
                    moveCounts.Add(index, stretch);
                    personCycles += stretch.PersonCycles;
                }
            }

            var outcome = moveCounts.ToOutcome();
            Assert.Equal(
                Enumerable
                    .Range(1, simulation.Cycles)
                    .Sum(cycle => outcome.Row(0, cycle)[study.Model.Columns.PersonCycles]) * 0.005,
                personCycles,
                0.01
            );
            return Outcome.Pack([outcome]);
        }

        var whole = Outcome.Pack(solver.Solve([new Evaluation("pd-50")], default));
        Assert.All([1, 777, 50_000], size => Assert.Equal(whole, Backwards(size)));
    }

    [Fact]
    public void People_kept_from_one_stretch_of_cycles_to_the_next_live_as_those_taken_straight_through()
    {
        var study = Study.Prepare(Sample.Request("dementia-england") with { Scale = 0.2 });
        var solver = new Solver(study.Model, study.Options);
        MarkovSimulation InShardsOf(int size) => solver.SimulateMarkov(new Evaluation("pd-50"), size, default);
        using IShard large = InShardsOf(1 << 23).Open(0),
            small = InShardsOf(1 << 18).Open(0);

        Assert.InRange(large.Advance().Partials.Length, 1, 16);
        Assert.Equal(17, small.Advance().Partials.Length);
        Assert.Equal(
            Outcome.Pack([InShardsOf(1 << 18).Run(default)]),
            Outcome.Pack([InShardsOf(1 << 23).Run(default)])
        );
    }

    [Theory]
    [InlineData(1, 64)]
    [InlineData(32, 8)]
    public void A_cycle_of_many_steps_makes_for_short_stretches(int steps, int cycles)
    {
        var study = Study.Prepare(
            new RunRequest(
                Sample.Bundle(
                    $$$"""
                    format: 1
                    time: {cycles: 100}
                    population: {baseline: {people: 2 ^ 20}}
                    states: {health: [well, ill]}
                    cycle: [{{{string.Join(
                        ", ",
                        Enumerable.Range(0, steps).Select(step =>
                            $"m{step}: {{from: well, to: ill, probability: cycle == 100}}"
                        )
                    )}}}]
                    """
                )
            )
        );
        using var shard = new Solver(study.Model, study.Options)
            .SimulateMarkov(new Evaluation("base"), null, default)
            .Open(0);

        Assert.Equal(cycles, shard.Advance().Partials.Length);
    }

    [Fact]
    public void Arithmetic_across_profiles_gives_the_bits_of_arithmetic_on_one()
    {
        var random = new Random(1);
        double[] hazards =
        [
            0,
            double.NaN,
            double.PositiveInfinity,
            800,
            1e-300,
            Elementary.SeriesLimit,
            .. Enumerable.Range(0, 250).Select(_ => Math.Exp(random.NextDouble() * -12) * 3),
        ];
        var leaving = new double[hazards.Length];

        ProfileMath.Leaving(leaving, hazards);

        Assert.Equal(hazards.Select(GraphNode.Leaving), leaving);
    }

    /// <summary>Holds each kernel that suits the model on this processor to the scalar one.</summary>
    internal static void AssertTwinsAgree(Solver solver, RunOptions options, string scenario, int? shardSize)
    {
        var bound = solver.BindMarkov(new Evaluation(scenario));
        MarkovSimulation With(int kernel) =>
            new(
                MoveThresholds.Of(bound, default, kernel),
                new RandomSource(options.Seed, 0, 0),
                options.Scale,
                shardSize
            );
        static List<int[]> Counts(MarkovSimulation simulation, IKernel[] kernels)
        {
            var counts = new List<int[]>();
            for (var index = 0; index < simulation.Shards; index++)
            {
                using var shard = new Shard(simulation, index, kernels);
                while (shard.Cycle < simulation.Cycles)
                {
                    counts.AddRange(shard.Advance().Partials);
                }
            }

            return counts;
        }

        var expected = Counts(With(0), [.. bound.BySex.Select(compiled => new ScalarKernel(compiled))]);
        foreach (
            var simulation in Enumerable
                .Range(0, Kernels.Most)
                .Select(With)
                .DistinctBy(simulation =>
                    string.Join(' ', simulation.MoveThresholds.Kernels.Select(kernel => kernel.GetType()))
                )
        )
        {
            var kernels = simulation.MoveThresholds.Kernels;
            Assert.True(
                expected.Zip(Counts(simulation, kernels)).All(pair => pair.First.SequenceEqual(pair.Second)),
                $"{kernels[0].GetType()} counts otherwise"
            );
        }
    }

    private static unsafe void AssertWidth<TWidth, T>(bool isSupported)
        where TWidth : IWidth<T>
        where T : unmanaged
    {
        if (!isSupported)
        {
            return;
        }

        var stream = new RandomStream(0x0123456789ABCDEF, new EntryGroup(Sex.Male, 3, 65), 7);
        var random = new Random(1);
        byte[] numbers = new byte[People];
        byte[] classes = new byte[People];
        byte[] sieve = new byte[Sieve.Bytes];
        var found = new ushort[People + WideRandomStream.Slack];
        random.NextBytes(classes);
        random.NextBytes(sieve);
        sieve[3] = 255;
        sieve[35] = 255;
        sieve[4] = 0;
        ulong[] counters = [.. Enumerable.Range(0, People / 16).Select(counter => (ulong)counter)];
        ushort[] slots = [.. Enumerable.Range(0, 40).Select(slot => (ushort)(slot * 25))];
        var fine = new uint[slots.Length];

        // The first three blocks are of one group, from its person 384 on, and the rest begin another.
        var other = new RandomStream(stream.Key, new EntryGroup(Sex.Male, 4, 66), 7);
        StreamOrigin[] origins =
        [
            .. Enumerable
                .Range(0, People / RandomStream.BlockPeople)
                .Select(block =>
                    block < 3
                        ? new StreamOrigin(384, stream.When, stream.EntryAge)
                        : new StreamOrigin(-384, other.When, other.EntryAge)
                ),
        ];
        ulong NumberOf(int slot) => slot < 384 ? stream.NumberOf(slot + 384) : other.NumberOf(slot - 384);
        fixed (StreamOrigin* blocks = origins)
        fixed (uint* parts = fine)
        fixed (ulong* inOrder = counters)
        fixed (
            byte* tops = numbers,
                kinds = classes,
                tables = sieve
        )
        fixed (
            ushort* list = found,
                chosen = slots
        )
        {
            WidePhilox<TWidth, T>.Refine(new WideRandomStream(stream.Key, blocks, 1), chosen, slots.Length, parts);
            WidePhilox<TWidth, T>.Fill(new WideRandomStream(stream.Key, blocks, 1), inOrder, origins.Length, tops);
            found = found[..Sifting.Sift<TWidth, T>(tops, kinds, tables, People, list)];
        }

        int Bound(int person) =>
            Math.Min(
                sieve[classes[person] % 16],
                sieve[16 + (classes[person] / 16)] | sieve[32 + (classes[person] % 16)]
            );
        Assert.Equal(slots.Select(slot => (uint)NumberOf(slot)), fine);
        Assert.Equal(
            Enumerable.Range(0, People).Select(slot => (byte)(NumberOf(slot) >> RandomStream.FineBits)),
            numbers
        );
        Assert.Equal(
            Enumerable.Range(0, People).Where(person => Bound(person) == 255 || numbers[person] < Bound(person)),
            found.Select(person => (int)person)
        );
    }
}
