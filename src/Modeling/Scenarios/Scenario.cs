using PdSim.Modeling.Expressions;

namespace PdSim.Modeling.Scenarios;

internal sealed record Scenario(string Name, IReadOnlyList<(string Name, Expression Expression)> Overrides);
