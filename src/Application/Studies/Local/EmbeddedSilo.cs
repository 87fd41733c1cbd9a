using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using PdSim.Engine;
using PdSim.Grains;
using PdSim.Grains.Abstractions;
using PdSim.Grains.Abstractions.Studies;
using PdSim.Grains.Computing;
using PdSim.Grains.Storage;

namespace PdSim.Application.Studies.Local;

/// <summary>
/// A lone silo inside a command, with no host, gateway, log or catalog. It holds nothing that is not stored, so it is
/// never stopped: it ends with the process.
/// </summary>
internal sealed class EmbeddedSilo(ServiceProvider services)
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    public static async Task<EmbeddedSilo> StartAsync(IStudyStore store, WorkerPool workers)
    {
        var services = new ServiceCollection()
            .AddLogging()
            .AddSingleton(store)
            .AddOrleans(silo =>
                silo.UseLocalhostClustering()
                    .Configure<EndpointOptions>(endpoints =>
                    {
                        // The system picks the port, so commands can run side by side. Nobody ever dials the advertised
                        // one.
                        endpoints.SiloListeningEndpoint = new IPEndPoint(IPAddress.Loopback, 0);
                        endpoints.GatewayPort = 0;
                    })
                    .AddStudyGrains(new SiloProfile(Fingerprint.Current, workers.Threads, Limits: null))
            )
            .AddSingleton(workers)
            .BuildServiceProvider();
        await services.GetRequiredService<Orleans.Runtime.Silo>().StartAsync(CancellationToken.None);
        return new EmbeddedSilo(services);
    }

    /// <summary>
    /// Has the study's grain finish a study that the caller has stored and owns, and gives result.json.
    /// </summary>
    public async Task<byte[]> FinishAsync(
        StudyRecord record,
        PreparedStudy study,
        Action<StudyStatus> progress,
        CancellationToken cancellation
    )
    {
        var id = record.Status.Id;
        var grains = services.GetRequiredService<IGrainFactory>();
        using var adopted = await services.GetRequiredService<ModelCache>().AdoptAsync(id, record.RequestSha256, study);
        var gateway = new StudyGateway(grains, Patience);
        try
        {
            await gateway.ResumeAsync(id, restart: false, cancellation);
            return await gateway.AwaitResultAsync(id, pause: TimeSpan.Zero, progress, cancellation);
        }
        catch (RefusalException refusal)
        {
            throw refusal.ToPublic();
        }
        catch (OperationCanceledException)
        {
            await grains.GetGrain<IStudyGrain>(id).SuspendAsync();
            throw;
        }
    }
}
