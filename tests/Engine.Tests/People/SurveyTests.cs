using static PdSim.Engine.Tests.People.PeopleRig;

namespace PdSim.Engine.Tests.People;

public class SurveyTests
{
    private const string Start = """
        format: 1
        time: {cycles: 3}
        states: {health: [well, dead], imd: [least, most]}
        dead: [dead]
        traits: {smoker: 0.5}
        cycle: [{die: {from: alive, to: dead, rate: sbp / 500 * (1 + smoker)}}]

        """;

    [Fact]
    public void A_row_of_weight_two_equals_two_rows_on_average()
    {
        static ScenarioResult Of(string rows) =>
            Sample
                .Run(Request(Model(), 100_000, ("s.csv", "age,sex,w,sbp\n" + rows)) with { Replicates = 10 })
                .Scenarios["base"];
        var weighted = Of("50,F,2,100\n60,M,1,300");
        var repeated = Of("50,F,1,100\n60,M,1,300\n50,F,1,100");
        Assert.Equal(
            weighted.Totals["life_years"]!.Value,
            repeated.Totals["life_years"]!.Value,
            7 * weighted.StandardErrors!["life_years"]!.Value
        );
        Assert.Equal(3, repeated.Baseline["alive"]!.Value, 1e-9);
    }

    [Fact]
    public void Rows_that_are_alike_have_random_numbers_of_their_own()
    {
        var rows = string.Concat(Enumerable.Repeat("50,F,1,100\n", 2000));
        Assert.InRange(Run(Model(), 2000, ("s.csv", "age,sex,w,sbp\n" + rows)).Final["alive"]!.Value, 700, 1000);
    }

    [Theory]
    [InlineData(5_000)]
    [InlineData(10_000)]
    public void Rows_that_alternate_give_both_kinds_and_an_honest_standard_error(int people)
    {
        var couples = "age,sex,w,sbp\n" + string.Concat(Enumerable.Repeat("50,F,1,0\n50,M,1,2\n", 5_000));
        var model =
            Idle
            + "time: {cycles: 1}\nattributes: {sbp: {}}\ncosts: {care: {per_entry: sbp}}\n"
            + "population: {sexes: [female, male], baseline: {sample: {file: s.csv, weight: w}}}";

        var result = Run(model, people, ("s.csv", couples));

        // Each person's cost has a mean of 1 and a standard deviation of 1.
        var error = 10_000 / Math.Sqrt(people);
        Assert.Equal(10_000, result.Totals["cost"]!.Value, 3 * error);
        Assert.InRange(result.StandardErrors!["cost"]!.Value, 0, 1.3 * error);
    }

    [Fact]
    public void Entrants_come_from_a_sample_in_every_cycle_at_ages_that_need_not_be_whole()
    {
        var model =
            Start
            + "attributes: {sbp: 0}\ncosts: {ages: {per_entry: age}}\n"
            + "population: {baseline: {people: 0}, entrants: {total: 4 * cycle, sample: {rows: "
            + "\"age\\n20.5\\n30\"}}}";
        Assert.Equal(
            [101, 202, 303],
            Sample.Run(new RunRequest(Sample.Bundle(model)) { Scale = 1 }).Scenarios["base"].ByCycle!["cost"]
        );
    }

    [Theory]
    [InlineData("age,sex,w,sbp\n50,F,1,", "s.csv:2:4: \"sbp\" is missing")]
    [InlineData("age,sex,w,sbp,imd\n50,F,1,120,NA", "\"imd\" is missing")]
    [InlineData("age,sex,w,sbp\n50,1,1,120", "recode")]
    [InlineData("age,w,sbp\n50,1,120", "no column \"sex\"")]
    [InlineData("age,sex,w,sbp\n50,F,-1,120", "a weight may not be negative")]
    [InlineData("age,sex,w,sbp\n999,F,1,120", "an age must be from 0")]
    [InlineData("age,sex,w,sbp,smoker\n50,F,1,120,2", "is 1 or 0")]
    [InlineData("age,sex,w,sbp,imd\n50,F,1,120,mots", "did you mean \"most\"")]
    [InlineData("age,sex,w\n50,F,1", "has no start")]
    public void A_faulty_sample_gets_its_cause(string file, string message) =>
        Assert.Contains(message, Fault(Model(), ("s.csv", file)));

    [Theory]
    [InlineData("age,sex,w,sbp,smoker\n50,F,1,120,\n51,F,1,120,yes", "smoker is missing in 1 of 2 rows")]
    [InlineData("id,age,sex,w,sbp,region\n7,50,F,1,120,a", "\"id\" and \"region\"")]
    [InlineData("age,sex,w,sbp\n50,F,1,120\n50,F,1,130\n50,F,0,-8", "missing: [-8]")]
    public void A_doubtful_sample_gets_a_warning(string file, string warning) =>
        Assert.Contains(Sample.Run(Request(Model(), 1000, ("s.csv", file))).Warnings, said => said.Contains(warning));

    private static string Model() =>
        Start
        + "attributes: {sbp: {}}\npopulation: {sexes: [female, male], baseline: {sample: {file: s.csv, weight: w}}}";
}
