namespace PdSim.Engine.Tests;

public class CountersTests
{
    [Fact]
    public void Each_of_eight_axes_keeps_its_own_state_and_count()
    {
        var axes = Enumerable.Range(1, 8).ToList();
        var model = $$$"""
            format: 1
            time: {cycles: 10, counting: start}
            states: { {{{string.Join(", ", axes.Select(axis => $"a{axis}: [off{axis}, on{axis}]"))}}} }
            cycle: [{{{string.Join(
                ", ",
                axes.Select(axis => $"{{m{axis}: {{from: off{axis}, to: on{axis}, probability: cycle == {axis}}}}}")
            )}}}]
            costs: { {{{string.Join(
                ", ",
                axes.Select(axis =>
                    $"c{axis}: {{per_cycle: {{on{axis}: \"{(axis is 2 or 8 ? $"cycles_in(a{axis})" : "1")}\"}}}}"
                )
            )}}} }
            """;

        var totals = Sample.Run(model).Scenarios["base"].Totals;

        Assert.Equal([9, 36, 7, 6, 5, 4, 3, 3], axes.Select(axis => totals[$"cost.c{axis}"]));
    }
}
