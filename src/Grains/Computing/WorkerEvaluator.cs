using PdSim.Analysis.Running;

namespace PdSim.Grains.Computing;

/// <summary>Solves batches on this process's own workers, with no silo.</summary>
internal sealed class WorkerEvaluator(PreparedStudy study, WorkerPool workers) : IEvaluator
{
    public int Capacity => 2 * workers.Threads;

    public Task<byte[]> EvaluateAsync(Batch batch, Action<double> progress, CancellationToken cancellation) =>
        workers.RunAsync("", () => study.Solve(batch, cancellation), cancellation);
}
