using PdSim.Analysis;

namespace PdSim.Engine.Tests;

/// <summary>A solver keeps what no draw changes, and later evaluations must not show it.</summary>
public sealed class KeptValueTests
{
    private const string Model = """
        format: 1
        time: {cycles: 12}
        parameters: {ratio: {value: 1, distribution: "lognormal(sdlog=0.2)"}}
        population: {baseline: {ages: [60, 62]}}
        states: {health: [well, dead]}
        dead: [dead]
        formulas:
          trend: exp(0.01 * cycle) * sqrt(1 + cycle) / (2 + log(1 + cycle))
          risk: 0.01 * exp(0.05 * (age - 60)) * (1 + trend) * sqrt(LAST - age)
        cycle:
          - die: {from: alive, to: dead, rate: ratio * risk}
        costs: {care: {per_year: 100 * trend * ratio}}
        """;

    [Fact]
    public void A_draw_is_the_same_whichever_came_before_it()
    {
        var used = SolverOf("100");
        foreach (var iteration in Enumerable.Range(1, 4))
        {
            Assert.Equal(Solve(SolverOf("100"), iteration), Solve(used, iteration));
        }
    }

    [Fact]
    public void Instructions_give_the_same_bits_once_they_are_compiled()
    {
        var study = Study.Prepare(new PsaRequest(Sample.Request(Repository.PathOf("examples/oncology.yaml")).Model));
        var solver = new Solver(study.Model, study.Options);
        Evaluation[] first = [new("drug", 1)];
        var interpreted = Outcome.Pack(solver.Solve(first, default));
        var schedule = solver.BindMarkov(first[0]).BySex[0].Schedule;
        Assert.Null(schedule.ByAge.Varying.CodeIfHot());

        solver.Solve([.. Enumerable.Range(2, 40).Select(iteration => new Evaluation("drug", iteration))], default);

        Assert.NotNull(schedule.ByAge.Varying.CodeIfHot());
        Assert.Equal(interpreted, Outcome.Pack(solver.Solve(first, default)));
    }

    [Fact]
    public void A_fault_in_a_kept_value_is_explained_as_it_was_the_first_time()
    {
        var solver = SolverOf("70");
        string[] faults =
        [
            .. Enumerable.Range(0, 4).Select(_ => Assert.Throws<InputException>(() => Solve(solver, 1)).Message),
        ];

        Assert.Contains("age 71", Assert.Single(faults.Distinct()));
    }

    private static Solver SolverOf(string lastAge)
    {
        var study = Study.Prepare(new PsaRequest(Sample.Bundle(Model.Replace("LAST", lastAge))));
        return new Solver(study.Model, study.Options);
    }

    private static byte[] Solve(Solver solver, int iteration) =>
        Outcome.Pack(solver.Solve([new("base", iteration)], default));
}
