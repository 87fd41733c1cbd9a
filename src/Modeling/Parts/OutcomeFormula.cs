namespace PdSim.Modeling;

/// <param name="IsComparison">Whether it uses a difference between scenarios.</param>
internal sealed record OutcomeFormula(string Name, Expression Expression, bool IsComparison);
