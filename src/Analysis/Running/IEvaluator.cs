using PdSim.Engine;

namespace PdSim.Analysis.Running;

/// <summary>The one seam between an analysis and whatever solves its model: this process, or grains.</summary>
internal interface IEvaluator
{
    /// <summary>How many batches are worth having in flight now.</summary>
    int Capacity { get; }

    /// <summary>Gives the batch's outcomes, in order, as <see cref="Outcome.Pack"/> writes them.</summary>
    /// <param name="progress">Told now and then what fraction of the batch is done.</param>
    /// <exception cref="InputException">The fault of the first evaluation that has one.</exception>
    Task<byte[]> EvaluateAsync(Batch batch, Action<double> progress, CancellationToken cancellation);
}
