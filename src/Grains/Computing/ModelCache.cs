using PdSim.Analysis;
using PdSim.Analysis.Running;
using PdSim.Engine;
using PdSim.Grains.Abstractions.Work;
using PdSim.Grains.Storage;

namespace PdSim.Grains.Computing;

/// <summary>
/// The studies and bound models that a silo's grains share, so that each is read or bound only once.
/// </summary>
internal sealed class ModelCache(IStudyStore store, WorkerPool workers, SiloProfile profile) : IDisposable
{
    /// <summary>Long enough to bridge the gap between two jobs of one study.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(3);

    private readonly SharedCache<PreparedStudy> studies = new();
    private readonly SharedCache<ISimulation> simulations = new();

    /// <summary>
    /// Requests are read on threads of their own, since a batch may hold every worker for longer than a caller will
    /// wait.
    /// </summary>
    private readonly WorkerPool readers = new(Math.Max(2, profile.Threads));

    public Task<Lease<PreparedStudy>> StudyAsync(string id, string sha256, CancellationToken cancellation) =>
        studies.TakeAsync(
            id + sha256,
            async unwanted => await PrepareAsync(id, await StoredStudy.ReadRequestAsync(store, id, sha256), unwanted),
            Linger,
            cancellation
        );

    /// <summary>Reads a request that is not yet stored, and holds it to the cluster's limits.</summary>
    /// <exception cref="InputException">It cannot be accepted.</exception>
    public Task<Lease<PreparedStudy>> CheckAsync(string id, string sha256, byte[] request) =>
        studies.TakeAsync(
            id + sha256,
            async unwanted => WithinLimits(await PrepareAsync(id, request, unwanted)),
            Linger,
            CancellationToken.None
        );

    /// <summary>Spares the silo inside a command from reading the model again.</summary>
    public Task<Lease<PreparedStudy>> AdoptAsync(string id, string sha256, PreparedStudy study) =>
        studies.TakeAsync(id + sha256, _ => Task.FromResult(study), TimeSpan.Zero, CancellationToken.None);

    public Task<Lease<ISimulation>> SimulationAsync(WorkOrder order, CancellationToken cancellation = default) =>
        simulations.TakeAsync(
            order.Study + order.Request + order.Key,
            async unwanted =>
            {
                using var study = await StudyAsync(order.Study, order.Request, unwanted);
                return await workers.RunAsync(
                    order.Study,
                    () => study.Value.Simulate(Batch.FromBytes(order.Batch), unwanted),
                    unwanted
                );
            },
            order.Spread ? Linger : TimeSpan.Zero,
            cancellation
        );

    public void Dispose() => readers.Dispose();

    private Task<PreparedStudy> PrepareAsync(string id, byte[] request, CancellationToken cancellation) =>
        readers.RunAsync(id, () => new PreparedStudy(Study.Prepare(PdSimJson.ReadRequest(request))), cancellation);

    private PreparedStudy WithinLimits(PreparedStudy prepared) =>
        (prepared.Study, profile.Limits) switch
        {
            (var study, { } limits) when study.ExpectedEvaluations > limits.Evaluations => throw new InputException(
                $"this study needs {study.ExpectedEvaluations:N0} evaluations, "
                    + $"and the cluster allows {limits.Evaluations:N0} (Limits:Evaluations)"
            ),
            (var study, { } limits) when study.Request.ShardSize > limits.ShardSize => throw new InputException(
                $"the cluster allows up to {limits.ShardSize:N0} people in a shard (Limits:ShardSize)"
            ),
            _ => prepared,
        };
}
