using PdSim.Modeling.Scenarios;

namespace PdSim.Engine;

/// <summary>
/// One way of solving models, set to work on one scenario. It compiles the scenario once, for all draws.
/// </summary>
internal interface IEngine
{
    /// <summary>How many parts it has compiled so far, as a measure of the memory that it holds.</summary>
    long Size { get; }

    /// <exception cref="InputException">The model is too large for this engine.</exception>
    IBoundModel Bind(ParameterValues parameters, Settings settings);
}
