using PdSim.Application.Exploring;
using PdSim.Studio.Tests.Rig;

namespace PdSim.Studio.Tests;

/// <summary>What Explore says of a model's inputs.</summary>
public sealed class InputTests : FolderTest
{
    [Fact]
    public void An_input_is_not_fixed_in_a_scenario_that_only_scales_it()
    {
        var model = Explored("parameters: {risk: 0.1}\nscenarios: {drug: {risk: risk * 0.7}, cure: {risk: 0}}");

        Assert.Equal(["cure"], Assert.Single(model.Inputs).FixedIn);
    }

    [Theory]
    [InlineData("beta(alpha=1, beta=9)", 1)]
    [InlineData("dirichlet(group=g, count=1)", 1)]
    [InlineData("beta(sd=0.01)", 0)]
    [InlineData("fixed", 0)]
    public void Saving_warns_if_a_psa_would_ignore_the_value(string distribution, int expected)
    {
        Explored(
            $$"""
            parameters:
              risk: {value: 0.1, distribution: "{{distribution}}"}
              a: {distribution: "dirichlet(group=g, count=4)"}
              b: {distribution: "dirichlet(group=g, count=5)"}
            """
        );

        var warnings = Edits.SaveValues("m.yaml", new Dictionary<string, double> { ["risk"] = 0.25 });

        Assert.Equal(expected, warnings.Count);
        Assert.All(warnings, warning => Assert.Contains("PSA will ignore the saved value of risk", warning));
    }

    [Fact]
    public async Task A_dirichlet_group_that_no_longer_adds_up_to_1_draws_a_warning()
    {
        var model = Explored(
            """
            parameters:
              risk: {distribution: "dirichlet(group=g, count=1)"}
              safe: {distribution: "dirichlet(group=g, count=9)"}
            """
        );
        using var previews = new Previews(threads: 1);
        async Task<IReadOnlyList<string>> WarningsAsync(Dictionary<string, double> changes) =>
            (await previews.RunAsync(model, changes, people: null, default)).InputWarnings;

        Assert.Contains("risk and safe adds up to 1.2,", Assert.Single(await WarningsAsync(new() { ["risk"] = 0.3 })));
        Assert.Empty(await WarningsAsync(new() { ["risk"] = 0.3, ["safe"] = 0.7 }));
    }

    [Fact]
    public void An_inputs_reset_value_and_range_follow_the_changes_to_the_others()
    {
        var model = Explored(
            """
            parameters:
              list: {value: 100, distribution: normal(sd=10)}
              fee: {value: list / 10, range: [list / 20, list / 5]}
              risk: fee / 1000
            """
        );

        var inputs = model.InputsWith(new Dictionary<string, double> { ["list"] = 200, ["fee"] = 30 });

        Assert.Equal(
            [(100, 80.4, 120), (20, 10, 40), (0.03, null, null)],
            inputs.Select(input => (input.Value, input.Low, input.High))
        );
    }

    private ExploredModel Explored(string lines)
    {
        Studio.Write("m.yaml", Tiny + lines + "\n");
        return new(Library.Load("m.yaml"));
    }
}
