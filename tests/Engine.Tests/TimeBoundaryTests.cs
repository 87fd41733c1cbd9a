namespace PdSim.Engine.Tests;

/// <summary>A rule that ends with a cycle covers whole cycles, whichever way their sum rounds.</summary>
public class TimeBoundaryTests
{
    private const string Cohort = "cycle: []";
    private const string WithAttributes = "cycle: []\nattributes: {weight: 70}";
    private const string WithEvents = "events: {die: {from: alive, to: dead, rate: 0}}";

    public static TheoryData<string, string> Models =>
        new()
        {
            { Cohort, "1 / 12" },
            { Cohort, "7 / 365.25" },
            { Cohort, "0.1" },
            { WithAttributes, "1 / 12" },
            { WithEvents, "7 / 365.25" },
        };

    [Theory]
    [MemberData(nameof(Models))]
    public void A_treatment_for_so_many_cycles_is_paid_for_that_many(string kind, string length)
    {
        foreach (var cycles in Enumerable.Range(1, 23))
        {
            var stop = $"{cycles} * {length}";
            string[] rules =
            [
                $"year - 2025 < {stop}",
                $"not (age >= 60 + {stop})",
                $"cycle * cycle_length <= {stop}",
                $"floor((year - 2025) / ({length})) < {cycles}",
            ];

            Assert.All(rules, rule => Assert.Equal(cycles, CyclesPaid(kind, length, rule)));
        }
    }

    [Theory]
    [InlineData("mod(year * 12, 2) == 0", 12)]
    [InlineData("mod(year, 1 / 3) == 0", 6)]
    [InlineData("year - 2025 == 10 / 12", 1)]
    [InlineData("cycles_in_state * cycle_length <= 10 / 12", 10)]
    [InlineData("year - 2025 < 10 / 12 + 1e-6", 11)]
    public void A_schedule_in_months_is_kept(string rule, int cycles) =>
        Assert.Equal(cycles, CyclesPaid(Cohort, "1 / 12", rule));

    [Fact]
    public void A_schedule_of_no_months_is_a_fault_at_its_line() =>
        Assert.Equal(
            7,
            Assert.Throws<InputException>(() => CyclesPaid(Cohort, "1 / 12", "mod(year * 12, 0)")).Problems[0].Line
        );

    private static double? CyclesPaid(string kind, string length, string rule) =>
        Sample
            .Run(
                new RunRequest(
                    Sample.Bundle(
                        $$$"""
                        format: 1
                        time: {cycles: 24, cycle_length: {{{length}}}, start: 2025}
                        population: {baseline: {ages: 60}}
                        states: {health: [well, dead]}
                        dead: [dead]
                        {{{kind}}}
                        costs: {drug: {per_cycle: "{{{rule}}}"} }
                        """
                    )
                )
                {
                    People = kind == Cohort ? null : 1,
                }
            )
            .Scenarios["base"]
            .Totals["cost"];
}
