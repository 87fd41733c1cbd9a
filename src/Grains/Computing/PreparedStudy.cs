using System.Collections.Concurrent;
using PdSim.Analysis;
using PdSim.Analysis.Running;
using PdSim.Engine;

namespace PdSim.Grains.Computing;

/// <summary>A checked study with its solvers, which keep what they have compiled.</summary>
internal class PreparedStudy(Study study)
{
    private readonly ConcurrentDictionary<string, Lazy<Solver>> solvers = [];

    public Study Study => study;

    /// <summary>
    /// Set when the study's grain finishes it here, so that a command in the same process need not read it back from
    /// JSON.
    /// </summary>
    public StudyResult? Result { get; set; }

    /// <summary>Solves a whole batch on this thread.</summary>
    public byte[] Solve(Batch batch, CancellationToken cancellation) =>
        Outcome.Pack(SolverFor(batch).Solve(batch.Evaluations, cancellation));

    /// <summary>Binds the model for a batch's one evaluation. A benchmark puts a timed wait in its place.</summary>
    public virtual ISimulation Simulate(Batch batch, CancellationToken cancellation = default) =>
        SolverFor(batch).Simulate(batch.Evaluations.Single(), study.Request.ShardSize, cancellation);

    // Options that were never sent anywhere need no hash, and a short command is then spared loading JSON and
    // SHA-256.
    private Solver SolverFor(Batch batch) =>
        solvers
            .GetOrAdd(
                ReferenceEquals(batch.Options, study.Options) ? "" : (batch with { Evaluations = [] }).ComputeKey(),
                _ => new(() => new Solver(study.Model, batch.Options))
            )
            .Value;
}
