namespace PdSim.Modeling.Tests;

/// <summary>Small models, written as additions to a plain one.</summary>
internal static class Yaml
{
    private const string Parent = """
        format: 1
        time: {cycles: 1, counting: start}
        population: {baseline: {ages: 60}}
        states: {health: [well, ill, dead]}
        dead: [dead]
        cycle: []
        """;

    public static ModelBundle Bundle(string additions, params (string, string)[] files) =>
        Sample.Bundle($"extends: parent.yaml\n{additions}", [("parent.yaml", Parent), .. files]);

    public static double Total(string additions, string measure = "cost", params (string, string)[] files) =>
        Sample.Run(new RunRequest(Bundle(additions, files)) { Method = Method.Exact }).Scenarios.Values.Last().Totals[
            measure
        ]!.Value;

    public static InputException Error(string additions, params (string, string)[] files) =>
        Assert.Throws<InputException>(() => Total(additions, "cost", files));
}
