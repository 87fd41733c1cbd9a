using System.Runtime.Intrinsics;
using PdSim.Analysis;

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
    public void The_vector_kernel_counts_what_its_scalar_twin_counts(string name)
    {
        var study = Study.Prepare(Sample.Request(name) with { People = 100_000 });

        AssertTwinsAgree(new Solver(study.Model, study.Conditions).Simulate(new Evaluation(study.Model.Scenarios.Keys.Last()), null, default));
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
    public void Shards_of_any_size_give_the_same_outcome_in_any_order()
    {
        var study = Study.Prepare(Sample.Request("dementia-england") with { Scale = 0.005 });
        var solver = new Solver(study.Model, study.Conditions);
        byte[] Backwards(int shardSize)
        {
            var simulation = solver.Simulate(new Evaluation("pd-50"), shardSize, default);
            var tally = simulation.NewTally();
            var personCycles = 0L;
            for (var index = simulation.Shards - 1; index >= 0; index--)
            {
                using var shard = simulation.Open(index);
                Enumerable.Range(1, simulation.Cycles).ToList().ForEach(cycle => tally.Add(index, cycle, shard.Advance()));
                personCycles += shard.PersonCycles;
            }

            var outcome = simulation.Price(tally);
            Assert.Equal(Enumerable.Range(1, simulation.Cycles).Sum(cycle => outcome.Row(0, cycle)[study.Model.Columns.PersonCycles]) * 0.005, personCycles, 0.01);
            return Outcome.Pack([outcome]);
        }

        var whole = Outcome.Pack(solver.Solve([new Evaluation("pd-50")], default));
        Assert.All([1, 777, 50_000], size => Assert.Equal(whole, Backwards(size)));
    }

    [Fact]
    public void Arithmetic_across_profiles_gives_the_bits_of_arithmetic_on_one()
    {
        var random = new Random(1);
        double[] hazards = [0, double.NaN, double.PositiveInfinity, 800, 1e-300, Arithmetic.SeriesLimit, .. Enumerable.Range(0, 250).Select(_ => Math.Exp(random.NextDouble() * -12) * 3)];
        var leaving = new double[hazards.Length];

        Lanes.Leaving(leaving, hazards);

        Assert.Equal(hazards.Select(Node.Leaving), leaving);
    }

    internal static void AssertTwinsAgree(Simulation simulation)
    {
        for (var index = 0; index < simulation.Shards; index++)
        {
            using Shard vector = simulation.Open(index), scalar = new(simulation, index, new ScalarKernel());
            for (var cycle = 1; cycle <= simulation.Cycles; cycle++)
            {
                Assert.True(scalar.Advance().AsSpan().SequenceEqual(vector.Advance()), $"shard {index} differs in cycle {cycle}");
            }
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

        var (lottery, random) = (new Lottery(0x0123456789ABCDEF, new EntryGroup(Sex.Male, 3, 65), 7), new Random(1));
        byte[] numbers = new byte[People], classes = new byte[People], sieve = new byte[Sieve.Bytes];
        var found = new ushort[People + WideLottery.Slack];
        random.NextBytes(classes);
        random.NextBytes(sieve);
        (sieve[3], sieve[35], sieve[4]) = (255, 255, 0);
        ulong[] fine = [.. Enumerable.Range(0, 40).Select(person => (ulong)person * 1000)];
        fixed (ulong* people = fine)
        fixed (byte* tops = numbers, kinds = classes, tables = sieve)
        fixed (ushort* list = found)
        {
            WideLottery.Refine<TWidth, T>(lottery, people, fine.Length);
            WideLottery.Fill<TWidth, T>(lottery, 384, People, tops);
            found = found[..WideLottery.Sift<TWidth, T>(tops, kinds, tables, People, list)];
        }

        int Bound(int person) => Math.Min(sieve[classes[person] % 16], sieve[16 + (classes[person] / 16)] | sieve[32 + (classes[person] % 16)]);
        Assert.Equal(Enumerable.Range(0, 40).Select(person => lottery.FinePart(person * 1000)), fine.Select(part => (uint)part));
        Assert.Equal(Enumerable.Range(384, People).Select(lottery.TopByte), numbers);
        Assert.Equal(Enumerable.Range(0, People).Where(person => Bound(person) == 255 || numbers[person] < Bound(person)), found.Select(person => (int)person));
    }
}
