using PdSim.Analysis;
using PdSim.Engine.Markov.Individuals;

namespace PdSim.Engine.Tests;

public class FaultTests
{
    [Fact]
    public void A_faulty_counting_names_the_state_that_its_move_leaves()
    {
        var error = Assert.Throws<InputException>(() =>
            Sample.Run(
                """
                format: 1
                time: {cycles: 1}
                states: {health: [well, ill, dead]}
                dead: [dead]
                cycle:
                  - fall_ill: {from: well, to: ill, probability: 0.5}
                  - die: {from: ill, to: dead, probability: 0.5, counting: 0.5 + ill}
                """
            )
        );

        Assert.Contains("state \"ill\"", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Weights_too_large_to_add_up_are_refused_and_do_not_empty_the_population()
    {
        var error = Assert.Throws<InputException>(() =>
            Sample.Run(
                """
                format: 1
                time: {cycles: 1}
                population:
                  baseline: {ages: [0, 1], people: 1e308, total: 100}
                  entrants: {ages: 0, people: 5}
                states: {health: [well, ill]}
                cycle: [{fall_ill: {from: well, to: ill, probability: 0.5}}]
                """
            )
        );

        Assert.Contains("model.yaml:4:", error.Message, StringComparison.Ordinal);
        Assert.Contains("more than a number can hold", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Entrants_of_one_age_share_their_odds_from_cycle_to_cycle()
    {
        var study = Study.Prepare(
            new RunRequest(
                Sample.Bundle(
                    """
                    format: 1
                    time: {cycles: 5}
                    population:
                      baseline: {ages: [0, 2], people: 10}
                      entrants: {ages: [0, 2], people: 10}
                    traits: {smoker: 0.3, frail: 0.1 + 0.1 * smoker + age / 1000}
                    states: {health: [well, ill]}
                    cycle: [{fall_ill: {from: well, to: ill, probability: 0.5}}]
                    """
                )
            )
        );

        var moveThresholds = MoveThresholds.Of(
            new Solver(study.Model, study.Options).BindMarkov(new Evaluation("base")),
            default
        );

        var entrants = moveThresholds.Arrivals.Where(arrival => arrival.Group.Cycle > 0).ToList();
        Assert.Equal(5 * 3, entrants.Count(arrival => arrival.Sex == 0));
        Assert.Equal(3, entrants.Where(arrival => arrival.Sex == 0).DistinctBy(arrival => arrival.Row).Count());
    }

    [Fact]
    public void Entrants_outside_the_ages_that_a_total_is_spread_among_are_told_why()
    {
        var error = Assert.Throws<InputException>(() =>
            Sample.Run(
                """
                format: 1
                time: {cycles: 1}
                tables: {residents: {keys: [age], rows: "age,n\n60-64,500\n65-69,1000", spread: [n]}}
                population:
                  baseline: {ages: [65, 69], people: n}
                  entrants: {ages: [60, 64], people: n}
                states: {health: [well, ill]}
                cycle: []
                """
            )
        );

        Assert.Contains("none of the baseline's ages", error.Message, StringComparison.Ordinal);
    }
}
