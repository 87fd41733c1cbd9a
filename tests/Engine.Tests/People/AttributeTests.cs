using MathNet.Numerics.Statistics;
using PdSim.Engine.People.Vectors;
using static PdSim.Engine.Tests.People.PeopleRig;

namespace PdSim.Engine.Tests.People;

public class AttributeTests
{
    private const string OneCycle = Idle + "time: {cycles: 1}\n";

    [Theory]
    [InlineData("normal(mean=3, sd=2)", 3, 4)]
    [InlineData("lognormal(meanlog=0, sdlog=0.5)", 1.1331485, 0.3646959)]
    [InlineData("gamma(shape=0.5, scale=4)", 2, 8)]
    [InlineData("beta(alpha=2, beta=6)", 0.25, 0.0208333)]
    [InlineData("uniform(min=-1, max=5)", 2, 3)]
    [InlineData("triangular(min=0, mode=1, max=5)", 2, 1.1666667)]
    [InlineData("bernoulli(p=0.3)", 0.3, 0.21)]
    [InlineData("poisson(mean=2.5)", 2.5, 2.5)]
    [InlineData("poisson(mean=400)", 400, 400)]
    [InlineData("normal(mean=0, sd=1) - normal(mean=0, sd=1)", 0, 2)]
    public void A_random_call_has_the_mean_and_variance_of_its_distribution(string call, double mean, double variance)
    {
        const int People = 100_000;
        var means = Run(OneCycle + $"attributes: {{x: \"{call}\", square: (x - {mean}) ^ 2}}", People).Final;
        Assert.Equal(mean, means["mean.x"]!.Value, 5 * Math.Sqrt(variance / People));
        Assert.Equal(variance, means["mean.square"]!.Value, 0.06 * variance);
    }

    [Fact]
    public void A_seed_keeps_its_people()
    {
        var model =
            Mortal
            + "time: {cycles: 2}\npopulation: {baseline: {ages: 40}}\n"
            + "attributes: {x: \"uniform(min=0, max=1)\"}\nevents: {die: {from: alive, to: dead, rate: 50}}";
        var second = Histories(Request(model, 2))[1];
        Assert.Equal(0.41775656051388455, (double)second["attribute.x"]!, 1e-15);
        Assert.Equal(0.06998526745360692, (double)second["year"]!, 1e-15);
    }

    [Fact]
    public void Adding_an_attribute_leaves_the_others_their_numbers()
    {
        const string Drifting = "x: {start: \"normal(mean=0, sd=1)\", each_cycle: \"x + normal(mean=0, sd=1)\"}";
        var alone = Run(OneCycle + $"attributes: {{{Drifting}}}", 1000);
        Assert.Equal(
            alone.Final["mean.x"],
            Run(OneCycle + $"attributes: {{first: \"normal(mean=0, sd=1)\", {Drifting}}}", 1000).Final["mean.x"]
        );
    }

    [Fact]
    public void Scenarios_that_differ_in_nothing_that_matters_differ_by_exactly_nothing()
    {
        var model = File.ReadAllText(Repository.PathOf("examples/blood-pressure.yaml"))
            .Replace("{treat_above: 140}", "{lowering: \"if(bmi > 1000, 0, lowering)\"}");
        var comparison = Sample.Run(Request(model, 5000)).Comparison.Values.Single();
        Assert.All(comparison.Differences.Concat(comparison.StandardErrors!), difference =>
            Assert.Equal(0, difference.Value)
        );
    }

    [Fact]
    public void One_run_gives_the_standard_errors_that_many_runs_show()
    {
        var request = Sample.Request(Repository.PathOf("examples/blood-pressure.yaml")) with
        {
            People = 4000,
            Years = new(2030, 2050),
        };
        var runs = Enumerable.Range(1, 80).Select(seed => Sample.Run(request with { Seed = seed })).ToList();
        void AssertCalibrated(Func<RunResult, (double? Figure, double? Error)> read) =>
            Assert.InRange(
                runs.Average(run => read(run).Error!.Value)
                    / runs.Select(run => read(run).Figure!.Value).StandardDeviation(),
                0.75,
                1.3
            );
        AssertCalibrated(run =>
            (run.Scenarios["usual"].Totals["cost"], run.Scenarios["usual"].StandardErrors!["cost"])
        );
        AssertCalibrated(run =>
            (run.Comparison["sooner"].Differences["qaly"], run.Comparison["sooner"].StandardErrors!["qaly"])
        );
        AssertCalibrated(run =>
            (run.Comparison["sooner"].NetBenefit["20000"], run.Comparison["sooner"].Noise!.StandardErrors["20000"])
        );
    }

    [Fact]
    public void A_psa_tells_sampling_noise_from_parameter_uncertainty()
    {
        var model =
            OneCycle
            + "parameters: {price: {distribution: \"normal(mean=100, sd=3)\"}}\n"
            + "attributes: {x: \"normal(mean=0, sd=80)\"}\ncosts: {all: {per_entry: price + x}}";
        var cost = Sample
            .Run(new PsaRequest(Sample.Bundle(model)) { People = 400, Iterations = 2000 })
            .Scenarios["base"]
            .Summary["cost"];
        Assert.Equal(4, cost.NoiseSd!.Value, 0.1);
        Assert.Equal(3, cost.ParameterSd!.Value, 0.4);
    }

    [Fact]
    public void A_lead_within_sampling_noise_is_too_close_to_call()
    {
        var model =
            OneCycle
            + "parameters: {act: 0}\nattributes: {x: \"normal(mean=0, sd=1)\"}\nthresholds: [10, 1000]\n"
            + "scenarios: {stay: {}, change: {act: 1}}\n"
            + "costs: {all: {per_entry: act * (10 + 100 * x)}}\nqalys: {all: {per_entry: act}}";
        Assert.Equal(["10"], Sample.Run(Request(model, 2000)).TooCloseToCall!.Keys);
    }

    [Theory]
    [InlineData(1, 100_000)]
    [InlineData(250_000, 250_000)]
    public void A_run_simulates_its_population_or_a_hundred_thousand(int population, int simulated) =>
        Assert.Equal(
            simulated,
            Sample
                .Run(OneCycle + $"attributes: {{x: 1}}\npopulation: {{baseline: {{people: {population}}}}}")
                .Options.SimulatedPeople
        );

    [Fact]
    public void A_fault_names_the_same_person_whatever_the_shards()
    {
        var request = Request(
            Mortal
                + "time: {cycles: 3}\nattributes: {risk: \"normal(mean=0.5, sd=0.12)\"}\n"
                + "cycle: [{die: {from: alive, to: dead, probability: risk}}]",
            300_000
        );
        var whole = Assert.Throws<InputException>(() => Simulation(request, null, VectorWidth.Best).Run(default));
        Assert.Equal(
            whole.Message,
            Assert.Throws<InputException>(() => ByShards(Simulation(request, 1, VectorWidth.Usual))).Message
        );
        Assert.Contains("with risk = ", whole.Message);
    }

    [Fact]
    public void A_mean_is_null_with_nobody_alive() =>
        Assert.Null(
            Run(
                Mortal
                    + "time: {cycles: 1}\nattributes: {x: 1}\ncycle: [{die: {from: alive, to: dead, probability: 1}}]",
                10
            ).Final["mean.x"]
        );

    [Fact]
    public void The_short_form_replaces_only_a_parents_start()
    {
        var parent = ("parent.yaml", OneCycle + "attributes: {x: {start: 1, each_cycle: x + 10}}");
        Assert.Equal(12, Run("extends: parent.yaml\nattributes: {x: 2}", 10, parent).Final["mean.x"]);
    }

    [Fact]
    public void Sixty_four_traits_and_axes_are_each_their_own()
    {
        var all = Enumerable.Range(1, 63).ToList();
        var model =
            "format: 1\ntime: {cycles: 1}\nattributes: {x: 0}\n"
            + $"traits: {{t0: 1, {string.Join(", ", all.Select(index => $"t{index}: {index % 2}"))}}}\n"
            + $"states: {{a0: [only], "
            + $"{string.Join(", ", all.Select(index => $"a{index}: [off{index}, on{index}]"))}}}\n"
            + "cycle: [{flip: {from: t63 and not t62 and off62, to: on63, probability: 1}}]";
        var final = Run(model, 10).Final;
        Assert.Equal((0, 1), (final["on62"], final["on63"]));
    }
}
