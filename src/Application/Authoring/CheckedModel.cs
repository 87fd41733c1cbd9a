using PdSim.Analysis.Checking;
using PdSim.Application.Output;

namespace PdSim.Application.Authoring;

/// <summary>What checking a model found.</summary>
internal sealed record CheckedModel(bool Passed, ResultOutput Output)
{
    /// <exception cref="InputException">The model is not valid.</exception>
    public static CheckedModel Of(
        ModelBundle model,
        IReadOnlyDictionary<string, string> overrides,
        CancellationToken cancellation
    )
    {
        var result = ModelCheck.Run(model, overrides, cancellation);
        return new CheckedModel(result.Checks.All(check => check.Passed == true), ResultOutput.Of(result));
    }
}
