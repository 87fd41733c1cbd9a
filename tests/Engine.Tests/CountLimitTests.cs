using PdSim.Analysis;
using PdSim.Engine.Markov;

namespace PdSim.Engine.Tests;

public class CountLimitTests
{
    private const string Model = """
        format: 1
        time: {cycles: 40, cycle_length: 0.25}
        parameters: {early: {value: 0.3, distribution: "beta(sd=0.05)"}, far: {value: 0, distribution: "normal(sd=1)"}}
        population: {baseline: {ages: 60, people: 2000}}
        states: {health: [well, ill, dead]}
        dead: [dead]
        tables: {stays: {keys: [cycles_in_state], rows: "cycles_in_state,by_stay\n1,early\n2-4,0.2\n5+,0.1"}}
        cycle:
          - fall_ill: {from: well, to: ill, probability: 0.2}
            die: {from: ill, to: dead, probability: "CHANCE"}
        costs: {care: {per_year: {ill: 100}}}
        """;

    [Theory]
    [InlineData("if(cycles_in_state >= 12, 0.1, early)", 12)]
    [InlineData("if(cycles_in_state > 12, 0.1, early)", 13)]
    [InlineData("if(cycles_in_state == 7, 0.1, early)", 8)]
    [InlineData("early / min(cycles_in_state, 3)", 3)]
    [InlineData("early * (cycles_in_state * cycle_length <= 1)", 5)]
    [InlineData("by_stay", 5)]
    [InlineData("early / cycles_in_state", 40)]
    [InlineData("early * (cycles_in_state < 10 * early)", 40)]
    public void Cycles_are_counted_only_as_far_as_anything_can_tell_and_no_result_changes(string chance, int counts)
    {
        var limited = new RunRequest(Sample.Bundle(Model.Replace("CHANCE", chance)));
        var whole = new RunRequest(Sample.Bundle(Model.Replace("CHANCE", $"{chance} + far * cycles_in_state")));

        Assert.Equal(counts + 2, States(limited));
        Assert.Equal(40 + 2, States(whole));
        foreach (var method in new[] { Method.Exact, Method.Individuals })
        {
            Assert.Equal(Cost(whole with { Method = method }), Cost(limited with { Method = method }), 1e-6);
        }
    }

    private static double Cost(RunRequest request) => Sample.Run(request).Scenarios["base"].Totals["cost"]!.Value;

    private static int States(RunRequest request)
    {
        var study = Study.Prepare(request);
        return ((BoundMarkovModel)new Solver(study.Model, study.Options).Bind(new Evaluation("base")))
            .BySex[0]
            .States
            .Length;
    }
}
