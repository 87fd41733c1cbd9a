using PdSim.Analysis.Framing;
using PdSim.Engine.Markov;
using PdSim.Engine.Markov.Individuals;
using PdSim.Engine.Randomness;
using PdSim.Modeling.Reading;

namespace PdSim.Engine.Tests;

public class SamplingTests
{
    private const int Seeds = 300;

    [Fact]
    public void Over_many_seeds_individuals_are_unbiased_and_spread_as_theory_gives()
    {
        const double Scale = 0.002;
        var request = Sample.Request("dementia-england") with { Scenarios = ["pd-50"] };
        var exact = Sample.Run(request with { Method = Method.Exact }).Scenarios["pd-50"].Totals;
        var context = AnalysisContext.Of(request with { Scale = Scale }, ModelReader.Read(request.Model));
        var moveThresholds = MoveThresholds.Of((BoundMarkovModel)context.Bound, default);

        var runs = Enumerable
            .Range(1, Seeds)
            .Select(seed =>
                context.Measures.Total(
                    new MarkovSimulation(moveThresholds, new RandomSource(seed, 0, 0), Scale, null).Run(default)
                )
            )
            .ToList();

        // One full run has these standard deviations, and a sample's grow as the root of its size falls.
        foreach (var (measure, fullSd) in new[] { ("onset", 1400), ("cost", 0.28e9) })
        {
            var (mean, sd) = Moments([.. runs.Select(totals => totals[context.Measures.Known(measure).Column])]);
            Assert.Equal(exact[measure]!.Value, mean, 4 * sd / Math.Sqrt(Seeds));
            Assert.InRange(sd * Math.Sqrt(Scale) / fullSd, 0.85, 1.15);
        }
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.0005)]
    public void Deaths_are_binomial_even_below_what_one_byte_can_tell(double risk)
    {
        const int People = 100_000;
        var result = Sample
            .Run(
                new RunRequest(
                    Sample.Bundle(
                        $$$"""
                        format: 1
                        time: {cycles: 2}
                        population: {baseline: {people: {{{People}}}}}
                        states: {health: [well, dead]}
                        dead: [dead]
                        cycle: [{die: {from: well, to: dead, probability: {{{risk}}}}}]
                        """
                    )
                )
                {
                    Replicates = Seeds,
                }
            )
            .Scenarios["base"];

        var chance = 1 - Math.Pow(1 - risk, 2);
        var error = Math.Sqrt(People * chance * (1 - chance) / Seeds);
        Assert.Equal(People * chance, result.Totals["die"]!.Value, 4 * error);
        Assert.InRange(result.StandardErrors!["die"]!.Value / error, 0.85, 1.15);
    }

    [Fact]
    public void Fractions_of_people_are_rounded_without_bias()
    {
        double[] groups = [0.3, 2.5, 0.05, 7.15];

        var sizes = Enumerable
            .Range(1, 4000)
            .Select(seed => groups.Select(new SystematicRounding(1, new RandomSource(seed, 0, 0)).Next).ToArray())
            .ToList();

        Assert.All(sizes, rounded => Assert.Equal(10, rounded.Sum()));
        Assert.All(groups.Index(), group =>
            Assert.Equal(group.Item, sizes.Average(rounded => rounded[group.Index]), 0.03)
        );
    }

    [Fact]
    public void Adding_a_trait_or_a_step_leaves_the_others_luck_alone()
    {
        const string Plain = """
            format: 1
            time: {cycles: 5}
            population: {baseline: {people: 20000}}
            states: {health: [well, dead], place: [home, away]}
            dead: [dead]
            traits: {frail: 0.3}
            cycle: [{die: {from: well, to: dead, probability: 0.1 * 2 ^ frail}}]
            """;
        var extended = Plain
            .Replace("traits: {", "traits: {tall: 0.5, ")
            .Replace("cycle: [", "cycle: [{travel: {from: home, to: away, probability: 0.4}}, ");

        Assert.Equal(
            Sample.Run(Plain).Scenarios["base"].ByCycle!["die"],
            Sample.Run(extended).Scenarios["base"].ByCycle!["die"]
        );
    }

    private static (double Mean, double Sd) Moments(List<double> values) =>
        (values.Average(), Math.Sqrt(values.Sum(value => Math.Pow(value - values.Average(), 2)) / (values.Count - 1)));
}
