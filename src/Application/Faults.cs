using PdSim.Grains.Abstractions;

namespace PdSim.Application;

/// <summary>Words for whatever stopped an action, for a front end that must go on.</summary>
internal static class Faults
{
    public static string Explain(Exception error) =>
        error is InputException
            ? error.Message
            : Failure.Explain(error)
                ?? $"PdSim itself went wrong ({error.GetType().Name}: {error.Message}); please report this";
}
