namespace PdSim.Engine.Tests.People;

/// <summary>
/// An attribute that nothing reads moves a finite model to the People engine, where the exact solver is its oracle.
/// </summary>
public class RandomFiniteModelTests
{
    public static TheoryData<int> Seeds => [.. RandomModelTests.Seeds.Cast<int>().Where(seed => seed % 5 < 2)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void People_average_to_the_exact_solver(int seed)
    {
        var listed = Sample
            .Run(
                new RunRequest(Sample.Bundle(RandomModel.Write(seed))) { Method = Method.Exact, Scenarios = ["other"] }
            )
            .Scenarios["other"];
        var result = Sample.Run(Request(seed, 10_000) with { Replicates = 20 });
        var found = result.Scenarios["other"];
        var onePerson = 1 / (20 * result.Options.Scale!.Value);
        foreach (var (measure, expected) in listed.Totals.Concat(listed.Final))
        {
            var error = (found.Totals.GetValueOrDefault(measure) ?? found.Final[measure]) - expected;
            var unseen = measure.StartsWith("cost", StringComparison.Ordinal) ? 300 : 10;
            Assert.True(
                Math.Abs(error!.Value) <= (6 * found.StandardErrors![measure]) + (unseen * onePerson),
                $"{measure} is {error} from {expected}"
            );
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_width_and_shard_size_gives_the_bytes_of_the_plain_twin(int seed) =>
        PeopleRig.AssertTwinsAgree(Request(seed, seed % 10 == 0 ? 10_000 : 900));

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Histories_add_up_to_the_run_of_the_same_people(int seed) =>
        PeopleRig.AssertHistoriesAddUp(Request(seed, 300));

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Strata_by_an_axis_on_entry_agree_on_every_engine_and_add_up(int seed)
    {
        string[] by =
        [
            "sex",
            seed % 2 == 0 ? "age=52" : "entry-age=51",
            RandomModel.Write(seed).Contains("axis1:") ? "axis1" : "axis0",
        ];
        var finite = new RunRequest(Sample.Bundle(RandomModel.Write(seed))) { Scenarios = ["other"], By = by };
        var exact = Sample.Run(finite).Scenarios["other"];
        foreach (var request in new[] { finite with { People = 100_000 }, Request(seed, 100_000) with { By = by } })
        {
            var split = Sample.Run(request).Scenarios["other"];
            PeopleRig.AssertSameTotals(Sample.Run(request with { By = [] }).Scenarios["other"], split);
            foreach (var stratum in split.Strata!)
            {
                var same = exact.Strata!.Single(other => other.Keys.SequenceEqual(stratum.Keys));
                Assert.Equal(
                    same.Totals["life_years"]!.Value,
                    stratum.Totals["life_years"]!.Value,
                    (0.02 * exact.Totals["life_years"]!.Value) + 1e-9
                );
            }
        }
    }

    private static RunRequest Request(int seed, long people) =>
        PeopleRig.Request(RandomModel.Write(seed) + "attributes: {idle: \"normal(mean=0, sd=1)\"}\n", people) with
        {
            Scenarios = ["other"],
            Seed = seed,
        };
}
