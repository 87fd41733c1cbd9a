using PdSim.Engine.Randomness;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine;

/// <summary>
/// A scenario with a value for each parameter: all that an analysis may know of how a model is solved.
/// </summary>
internal interface IBoundModel
{
    ParameterValues Parameters { get; }

    Settings Settings { get; }

    Clock Clock => Settings.Clock;

    /// <exception cref="InputException">The population cannot be made, or is empty.</exception>
    Census TakeCensus();

    /// <summary>The states of an axis that a move can leave. It is empty if the move is never open.</summary>
    IEnumerable<int> StatesLeftBy(Move move, int axis);

    /// <summary>
    /// What a reader should be told of how it is solved, such as curves that cross.
    /// </summary>
    IEnumerable<string> Notices() => [];

    /// <summary>Roughly how many nanoseconds of one core an evaluation takes.</summary>
    /// <param name="people">How many are simulated; null for the exact method.</param>
    double EstimateWork(double? people);

    /// <summary>Solves it by the exact method.</summary>
    /// <exception cref="InputException">The first fault that someone meets.</exception>
    Outcome Solve(CancellationToken cancellation);

    /// <summary>Prepares a run of individuals, whose shards may then run anywhere.</summary>
    /// <param name="scale">Simulated people for each real one.</param>
    ISimulation Simulate(RandomSource random, double scale, int? shardSize, CancellationToken cancellation);
}
