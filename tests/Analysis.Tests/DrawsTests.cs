namespace PdSim.Analysis.Tests;

public class DrawsTests
{
    private const string Model = """
        format: 1
        time: {cycles: 1}
        states: {health: [well, dead]}
        dead: [dead]
        cycle: [{die: {from: alive, to: dead, probability: 0}}]
        parameters:
          a: {distribution: "draws(table=chain, column=d[1,2])"}
          b: {distribution: "draws(column='other one', table=chain)"}
        draws: {chain: {file: coda.csv}}
        costs: {all: {per_cycle: a}}
        qalys: {all: {per_cycle: a + b}}

        """;

    private const string Chain = "\"\",\"d[1,2]\",other one\n1,1,9\n2,2,8\n3,3,7\n4,4,6\n5,5,5\n6,9,1\n";

    [Fact]
    public void An_iteration_takes_one_row_and_none_is_taken_twice_until_all_have_been()
    {
        List<double> Costs(long seed)
        {
            var result = Sample.Run(
                new PsaRequest(Sample.Bundle(Model, ("coda.csv", Chain))) { Iterations = 30, Seed = seed }
            );
            Assert.Equal(10, result.Scenarios["base"].Summary["qaly"].Low);
            Assert.Equal(0, result.Scenarios["base"].Summary["qaly"].Sd);
            return [.. result.Draws.Parameters["a"].Select(value => value!.Value)];
        }

        Assert.All(Costs(1).Chunk(6), round => Assert.Equal([1, 2, 3, 4, 5, 9], round.Order()));
        Assert.True(Costs(1).Chunk(6).Select(round => string.Join(',', round)).Distinct().Count() > 3);
        Assert.Equal(Costs(1), Costs(1));
        Assert.NotEqual(Costs(1), Costs(2));
    }

    [Fact]
    public void With_no_value_a_parameter_has_its_columns_mean() =>
        Assert.Equal(
            4,
            Sample.Run(new RunRequest(Sample.Bundle(Model, ("coda.csv", Chain)))).Scenarios["base"].Totals["cost"]
        );

    [Fact]
    public void A_faulty_table_is_one_error_however_many_parameters_draw_from_it()
    {
        var bundle = Sample.Bundle(Model, ("coda.csv", ""));

        var error = Assert.Throws<InputException>(() => Sample.Run(new RunRequest(bundle)));

        Assert.Contains("is empty", Assert.Single(error.Problems).Message);
    }

    [Theory]
    [InlineData("table=chain,", "table=chian,", "no table \"chian\"")]
    [InlineData("d[1,2])", "d[1,3])", "no column \"d[1,3]\"")]
    [InlineData("table=chain, column", "chain, column", "not a form of draws")]
    [InlineData("4,4,6", "4,NA,6", "coda.csv:5")]
    [InlineData("4,4,6", "4,four,6", "not a number")]
    [InlineData("draws: {", "correlations: [[a, b, 0.5]]\ndraws: {", "cannot be given a correlation")]
    public void A_slip_is_an_error_that_names_it(string right, string wrong, string message)
    {
        var bundle = Sample.Bundle(Model.Replace(right, wrong), ("coda.csv", Chain.Replace(right, wrong)));

        Assert.Contains(message, Assert.Throws<InputException>(() => Sample.Run(new RunRequest(bundle))).Message);
    }
}
