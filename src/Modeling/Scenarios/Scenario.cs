using PdSim.Modeling.Expressions;

namespace PdSim.Modeling.Scenarios;

/// <param name="Overrides">By the key of what each replaces.</param>
internal sealed record Scenario(string Name, IReadOnlyList<(string Name, Expression Expression)> Overrides);
