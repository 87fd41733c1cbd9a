namespace PdSim.Engine;

/// <summary>What all the evaluations of one study share.</summary>
/// <param name="Set">The request's overrides, by name.</param>
/// <param name="Scale">Simulated people for each real one.</param>
internal sealed record RunOptions(
    IReadOnlyDictionary<string, string> Set,
    Method Method,
    double Scale,
    long Seed,
    Stratification Strata
);

/// <summary>One solving of a model: a scenario, a draw and a replicate.</summary>
/// <param name="Iteration">The draw, from 1; 0 leaves every parameter at its value.</param>
internal sealed record Evaluation(string Scenario, int Iteration = 0, int Replicate = 0)
{
    /// <summary>Parameters that the analysis holds at these values.</summary>
    public IReadOnlyList<ParameterValue> Values { get; init; } = [];

    /// <summary>Traits that nobody has.</summary>
    public IReadOnlyList<string> TraitsRemoved { get; init; } = [];
}

internal readonly record struct ParameterValue(string Name, double Value);
