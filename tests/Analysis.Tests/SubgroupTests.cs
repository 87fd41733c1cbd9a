namespace PdSim.Analysis.Tests;

public class SubgroupTests
{
    [Theory]
    [InlineData("0.3 + 0.2 * chosen", Method.Exact, false)]
    [InlineData("0.3 + 0.2 * chosen", Method.Individuals, false)]
    [InlineData("0.3", Method.Exact, true)]
    [InlineData("0.3", Method.Individuals, true)]
    public void A_subgroup_has_an_ICER_only_if_both_scenarios_put_the_same_people_in_it(
        string prevalence,
        Method method,
        bool hasIcer
    )
    {
        var model = OneYear.Of("", "500", "0.5", $"traits: {{smoker: {prevalence}}}");

        var run = Sample.Run(
            new RunRequest(model)
            {
                By = ["smoker"],
                Method = method,
                People = 5000,
            }
        );

        Assert.Equal(1000, run.Comparison["new"].Icer!.Value, 1e-6);
        Assert.Equal([hasIcer, hasIcer], run.Comparison["new"].Strata!.Select(stratum => stratum.Icer is not null));
        Assert.Equal(!hasIcer, run.Warnings.Any(warning => warning.Contains("different people")));
    }

    [Fact]
    public void A_scenario_that_changes_only_the_entrants_traits_has_no_ICER_by_that_trait()
    {
        var model = OneYear.Of(
            "",
            "500",
            "0.5",
            "traits: {smoker: 0.3 + 0.1 * chosen * (cycle > 1)}\npopulation: {baseline: {ages: 60, people: 100}, "
                + "entrants: {ages: 60, people: 10}}"
        );

        var run = Sample.Run(
            new RunRequest(model)
            {
                By = ["smoker"],
                Set = new Dictionary<string, string> { ["horizon"] = "3" },
            }
        );

        Assert.Equal([null, null], run.Comparison["new"].Strata!.Select(stratum => stratum.Verdict));
    }
}
