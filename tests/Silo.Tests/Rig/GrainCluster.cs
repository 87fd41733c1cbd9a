using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.TestingHost;
using PdSim.Grains;
using PdSim.Grains.Abstractions;
using PdSim.Grains.Abstractions.Studies;
using PdSim.Grains.Abstractions.Work;
using PdSim.Grains.Placement;
using PdSim.Grains.Storage;
using PdSim.Grains.Studies;
using PdSim.Grains.Work;
using PdSim.Silo.Hosting;

namespace PdSim.Silo.Tests.Rig;

/// <summary>Silos in this process, on Orleans' TestingHost.</summary>
internal sealed class GrainCluster : IAsyncDisposable
{
    /// <summary>Far below Orleans' own limit, so that a quick study can outgrow it.</summary>
    public const int LargestMessage = MessageSize.PartBytes + (1 << 20);

    private readonly ConcurrentDictionary<(SiloAddress Silo, string Method, string Study), int> calls = [];
    private readonly InProcessTestCluster cluster;
    private string nextBuild = "old";

    private GrainCluster(short silos, StudyLimits limits, int threads)
    {
        var builder = new InProcessTestClusterBuilder(silos);
        builder.Options.ConfigureFileLogging = false;
        builder.ConfigureSilo(
            (_, silo) =>
            {
                silo.AddStudyGrains(new SiloProfile(nextBuild, threads, limits))
                    .UseInMemoryReminderService()
                    .AddIncomingGrainCallFilter(ObserveAsync);
                silo.Configure<SiloMessagingOptions>(messages => messages.MaxMessageBodySize = LargestMessage);
                silo.Services.AddSingleton<IStudyStore>(Store)
                    .AddHostedService<StudyWaker>()
                    .AddLogging(logs => logs.ClearProviders());
            }
        );
        builder.ConfigureClient(client =>
            client.Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = TimeSpan.FromSeconds(1))
        );
        cluster = builder.Build();
    }

    public MemoryStore Store { get; } = new();

    public IGrainFactory Grains => cluster.Client;

    public StudyGateway Gateway => new(Grains, Eventually.Limit);

    public IReadOnlyList<InProcessSiloHandle> Silos => [.. cluster.GetActiveSilos()];

    /// <summary>Sees each call to a study before its grain does, and may fail it.</summary>
    public Action<IIncomingGrainCallContext>? BeforeStudyCall { get; set; }

    /// <summary>Sees each call to a shard once it has been answered.</summary>
    public Action<IIncomingGrainCallContext>? AfterTick { get; set; }

    public static async Task<GrainCluster> StartAsync(short silos, StudyLimits? limits = null, int threads = 1)
    {
        // As in a real silo, so that an analysis on the pool keeps no poll waiting for a thread.
        ThreadPool.SetMinThreads(Environment.ProcessorCount + 8, 1);
        var started = new GrainCluster(silos, limits ?? new StudyLimits(), threads);
        await started.cluster.DeployAsync();
        await started.SettleAsync();
        return started;
    }

    public int Calls(InProcessSiloHandle silo, string method, string study) =>
        calls.GetValueOrDefault((silo.SiloAddress, method, study));

    public InProcessSiloHandle HolderOf(string id) =>
        Silos.Single(silo => Calls(silo, nameof(IStudyGrain.SubmitAsync), id) > 0);

    /// <param name="holdAfter">
    /// If given, the study waits once it has stored so many pieces, and this returns then.
    /// </param>
    public async Task<string> SubmitAsync(StudyRequest request, int? holdAfter = null)
    {
        var id = StudyId.New();
        if (holdAfter is { } checkpoints)
        {
            Store.Hold(id, checkpoints);
        }

        await Gateway.SubmitAsync(id, PdSimJson.Write(request), CancellationToken.None);
        await Eventually.HoldsAsync(() => Store.CheckpointsOf(id).Count >= (holdAfter ?? 0));
        return id;
    }

    public Task<StudyStatus> StatusAsync(string id) => Gateway.StatusAsync(id, CancellationToken.None);

    public Task<byte[]> ResultAsync(string id)
    {
        Store.Release(id);
        return Gateway
            .AwaitResultAsync(id, Eventually.Limit, progress: null, CancellationToken.None)
            .WaitAsync(Eventually.Limit);
    }

    public async Task<InProcessSiloHandle> JoinAsync(string build)
    {
        nextBuild = build;
        var silo = await cluster.StartAdditionalSiloAsync();
        await SettleAsync();
        return silo;
    }

    public Task StopAsync(InProcessSiloHandle silo) => cluster.StopSiloAsync(silo);

    public ValueTask DisposeAsync() => cluster.DisposeAsync();

    private Task SettleAsync() =>
        Task.WhenAll(
            Silos.Select(async silo =>
            {
                var registry = silo.ServiceProvider.GetRequiredService<SiloRegistry>();
                await Eventually.HoldsAsync(() => Silos.All(other => registry.IsActive(other.SiloAddress)));
                await registry.SettleAsync();
            })
        );

    private async Task ObserveAsync(IIncomingGrainCallContext call)
    {
        if (call.Grain is StudyGrain or JobGrain or ShardGrain)
        {
            var key = call.TargetId.Key.ToString()!;
            calls.AddOrUpdate(
                (
                    call.TargetContext.Address.SiloAddress!,
                    call.MethodName,
                    call.Grain is StudyGrain ? key : key.Split('/')[1]
                ),
                1,
                (_, count) => count + 1
            );
        }

        if (call.Grain is StudyGrain)
        {
            BeforeStudyCall?.Invoke(call);
        }

        await call.Invoke();
        if (call.MethodName == nameof(IShardGrain.TickAsync))
        {
            AfterTick?.Invoke(call);
        }
    }
}
