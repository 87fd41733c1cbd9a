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

    private ExploredModel Explored(string lines)
    {
        Studio.Write("m.yaml", Tiny + lines + "\n");
        return new(Library.Load("m.yaml"));
    }
}
