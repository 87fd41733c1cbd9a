using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using PdSim.Engine;
using PdSim.Grains;
using PdSim.Grains.Abstractions.Connecting;
using PdSim.Silo.Http;

namespace PdSim.Silo.Hosting;

/// <summary>A cluster member with its HTTP API, from start until it is told to stop.</summary>
internal static class SiloHost
{
    public static async Task RunAsync(string? settingsFile, IReadOnlyDictionary<string, string?> flags)
    {
        var configuration = SiloConfiguration.Gather(settingsFile, flags);
        var settings = SiloConfiguration.Bind(configuration);
        var tls = MutualTls.Load(settings.Tls.Certificate, settings.Tls.Key, settings.Tls.Authority);
        RequireFree(settings.ParseAddress(), settings.SiloPort, settings.GatewayPort);
        foreach (var url in settings.ParseUrls())
        {
            RequireFree(url.Address ?? IPAddress.Any, url.Port);
        }

        using var storage = await SiloStorage.OpenAsync(settings);
        await using var app = Build(configuration, settings, storage, tls);
        try
        {
            await app.StartAsync();
        }
        catch (Exception error) when (error is not (InputException or IOException))
        {
            if (app.Lifetime.ApplicationStopping.IsCancellationRequested)
            {
                return;
            }

            throw new StudyException($"the silo could not join its cluster: {AzureClients.CauseOf(error)}");
        }

        var log = app.Services.GetRequiredService<ILoggerFactory>().CreateLogger(typeof(SiloHost));
        log.LogInformation(
            "Silo {Silo} is ready, with {Threads} threads, build {Fingerprint}, gateway port {GatewayPort}, "
                + "HTTP at {Urls} and studies in {Storage}",
            $"{settings.Address}:{settings.SiloPort}",
            settings.Threads,
            Fingerprint.Current,
            settings.GatewayPort,
            string.Join(' ', app.Urls),
            storage.Description
        );
        await app.WaitForShutdownAsync();
        log.LogInformation("The silo has stopped");
    }

    private static WebApplication Build(
        IConfiguration configuration,
        SiloSettings settings,
        SiloStorage storage,
        MutualTls? tls
    )
    {
        // An empty builder reads no settings of its own, so nothing can listen where these do not say.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ApplicationName = "pdsim" });
        builder.AddTelemetry(configuration.GetSection(SiloConfiguration.Logging));
        builder.AddHttpApi(settings);
        builder.Services.AddOrleans(silo =>
        {
            silo.AddStudyGrains(new SiloProfile(Fingerprint.Current, settings.Threads, settings.Limits));
            storage.AddTo(silo);
            Listen(silo, settings);
            if (tls is not null)
            {
                silo.UseTls(tls.Apply);
            }
        });
        builder
            .Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(settings.DrainSeconds))
            .AddHostedService<StudyWaker>()
            .AddHostedService<IdleMemoryRelease>();

        // Analyses finish on the pool. Several at once must not keep a probe waiting for a new thread.
        ThreadPool.SetMinThreads(Environment.ProcessorCount + 8, 1);
        var app = builder.Build();
        app.MapHttpApi(settings);
        return app;
    }

    private static void Listen(ISiloBuilder silo, SiloSettings settings) =>
        silo.ConfigureEndpoints(settings.ParseAddress(), settings.SiloPort, settings.GatewayPort)
            .Configure<ClusterMembershipOptions>(membership =>
            {
                membership.ProbeTimeout = TimeSpan.FromSeconds(settings.ProbeSeconds);

                // Left to itself, Orleans stretches the timeout, and spares a silo whose connection is still open.
                membership.MinProbeTimeout = membership.ProbeTimeout;
                membership.MaxProbeTimeout = membership.ProbeTimeout;
                membership.EnableConnectionLivenessCheck = false;
                membership.TableRefreshTimeout = membership.ProbeTimeout * 5;

                // After a whole cluster is lost, new silos can join once the old ones have missed three of these.
                membership.IAmAliveTablePublishTimeout = membership.ProbeTimeout * 3;
            });

    /// <summary>On Linux, Orleans would share a port with another silo and say nothing.</summary>
    private static void RequireFree(IPAddress address, params int[] ports)
    {
        foreach (var port in ports.Where(port => port != 0))
        {
            try
            {
                using var listener = new TcpListener(address, port);
                listener.Start();
            }
            catch (SocketException error)
            {
                throw new InputException(
                    $"cannot listen on {new IPEndPoint(address, port)}: {error.Message}; --silo-port, "
                        + "--gateway-port, --address and --urls choose others"
                );
            }
        }
    }
}
