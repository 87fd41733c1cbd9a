namespace PdSim.Modeling;

internal sealed record Scenario(string Name, IReadOnlyList<(string Name, Expression Expression)> Overrides);
