using PdSim.Modeling.Expressions;

namespace PdSim.Modeling.Parts;

/// <param name="IsComparison">Whether it uses a difference between scenarios.</param>
internal sealed record OutcomeFormula(string Name, Expression Expression, bool IsComparison);
