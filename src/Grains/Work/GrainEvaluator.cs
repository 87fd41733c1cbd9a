using PdSim.Analysis.Running;
using PdSim.Grains.Abstractions;
using PdSim.Grains.Abstractions.Work;

namespace PdSim.Grains.Work;

/// <summary>Gives each batch of a study to an iteration grain, on whichever silo of its build is least busy.</summary>
internal sealed class GrainEvaluator(Dispatcher dispatcher, StudyRecord record, string? trace) : IEvaluator
{
    /// <summary>With no more evaluations than this for each silo, whole ones would leave some silos idle.</summary>
    private const int FewForASilo = 3;

    /// <summary>It grows as silos join. Outcomes are taken in order, so there is slack for one that is slow.</summary>
    public int Capacity => (2 * dispatcher.Registry.PeerThreads) + 2;

    public async Task<byte[]> EvaluateAsync(Batch batch, Action<double> progress, CancellationToken cancellation)
    {
        var silos = dispatcher.Registry.Peers.Count;
        var spread = silos > 1 && record.Status.Total <= FewForASilo * silos;
        var order = new WorkOrder(
            record.Status.Id,
            record.RequestSha256,
            record.Status.Fingerprint,
            batch.ComputeKey(),
            batch.ToBytes(),
            spread,
            trace
        );
        try
        {
            return await dispatcher.RunJobAsync<IIterationGrain>(order, anywhere: true, progress, cancellation);
        }
        catch (RefusalException refusal) when (refusal.Kind == Refusal.BadInput)
        {
            // An analysis may steer round values that make the model invalid.
            throw refusal.ToPublic();
        }
    }
}
