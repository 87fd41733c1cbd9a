using PdSim.Analysis.Checking;
using PdSim.Analysis.Framing;
using PdSim.Analysis.Histories;
using PdSim.Modeling.Reading;

namespace PdSim.Engine.Tests;

public class RandomModelTests
{
    private static readonly int Models = int.TryParse(
        Environment.GetEnvironmentVariable("RANDOM_MODELS"),
        out var count
    )
        ? count
        : 60;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, Models)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Exact_gives_what_following_every_path_gives(int seed)
    {
        var bundle = Sample.Bundle(RandomModel.Write(seed));
        var result = Sample.Run(
            new RunRequest(bundle) { Method = Method.Exact, Scenarios = [seed % 2 == 0 ? "usual" : "other"] }
        );

        var model = ModelReader.Read(bundle);
        var scenario = result.Scenarios[result.Reference];
        var oracle = new PathOracle(model, result.Reference);
        foreach (var measure in model.Columns.Measures)
        {
            foreach (
                var (cycle, found) in scenario
                    .ByCycle![measure.Name]
                    .Prepend(scenario.Baseline.GetValueOrDefault(measure.Name, 0))
                    .Index()
            )
            {
                var expected = oracle[measure.Name, cycle];
                Assert.True(
                    Math.Abs(found!.Value - expected) <= 1e-9 * (1 + Math.Abs(expected)),
                    $"{measure.Name} is {found} in cycle {cycle}, not {expected}"
                );
            }
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_methods_agree_and_people_are_conserved(int seed)
    {
        var model = ModelReader.Read(Sample.Bundle(RandomModel.Write(seed)));
        var context = AnalysisContext.Of(new RunRequest(Sample.Bundle("")) { People = 20_000 }, model);
        var tests = new BlackBoxTests(model, context.Measures);
        var evaluation = new Evaluation("other", Iteration: 1);

        var exact = context.Solver.Solve([evaluation], default)[0];
        var sampled = new Solver(model, context.Options).Solve(
            [.. Enumerable.Range(0, 20).Select(replicate => evaluation with { Replicate = replicate })],
            default
        );

        Assert.Null(tests.Conservation(exact, context.Census.Baseline));
        Assert.Null(tests.HeadCounts(exact));
        Assert.All(sampled, outcome =>
            Assert.Null(tests.HeadCounts(outcome) ?? tests.Conservation(outcome, tests.People(outcome, 0)))
        );
        Assert.Null(
            tests.Agreement(
                context.Measures.Total(exact),
                [.. sampled.Select(outcome => context.Measures.Total(outcome))],
                context.Options.Scale,
                12
            )
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_vector_kernels_count_what_their_scalar_twin_counts(int seed)
    {
        var model = ModelReader.Read(Sample.Bundle(RandomModel.Write(seed)));
        var context = AnalysisContext.Of(new RunRequest(Sample.Bundle("")) { People = 12_000, Seed = seed }, model);

        KernelTests.AssertTwinsAgree(
            new Solver(model, context.Options),
            context.Options,
            "other",
            seed % 2 == 0 ? null : 1000
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Histories_add_up_to_the_run_of_the_same_people(int seed)
    {
        var request = new RunRequest(Sample.Bundle(RandomModel.Write(seed)))
        {
            People = 400,
            Seed = seed,
            Scenarios = ["other"],
        };
        var run = Sample.Run(request).Scenarios["other"];

        var table = new HistoryTable(request, default).Table(default);
        var rows = table.Rows.ToList();
        var headers = table.Headers.ToList();
        var totals = run.Totals.Concat(
            run.Undiscounted.Totals.Select(amount => KeyValuePair.Create($"undiscounted.{amount.Key}", amount.Value))
        );
        foreach (
            var (measure, total) in totals.Where(total => !total.Key.StartsWith("years.s", StringComparison.Ordinal))
        )
        {
            var sum = rows.Sum(row =>
                Convert.ToDouble(row[headers.IndexOf("weight")]) * (double)row[headers.IndexOf(measure)]!
            );
            Assert.True(
                Math.Abs(sum - total!.Value) <= 1e-9 * (1 + Math.Abs(sum)),
                $"{measure} adds up to {sum}, not {total}"
            );
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Strata_add_up_to_everyone(int seed)
    {
        var request = new RunRequest(Sample.Bundle(RandomModel.Write(seed)))
        {
            Scenarios = ["usual"],
            People = seed % 2 == 0 ? 3000 : null,
        };
        var whole = Sample.Run(request);

        var split = Sample
            .Run(request with { By = ["sex", "age=51,53", "entry-age=51", .. whole.Model.Population.Traits.Take(2)] })
            .Scenarios["usual"];
        foreach (var (measure, total) in whole.Scenarios["usual"].Totals)
        {
            var tolerance = 1e-9 * (1 + Math.Abs(total!.Value));
            Assert.Equal(total.Value, split.Totals[measure]!.Value, tolerance);
            if (measure is not ("cost" or "cost.visits"))
            {
                Assert.Equal(total.Value, split.Strata!.Sum(stratum => stratum.Totals[measure]!.Value), tolerance);
            }
        }
    }
}
