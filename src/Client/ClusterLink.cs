using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Serialization;
using PdSim.Grains.Abstractions.Connecting;
using PdSim.Grains.Abstractions.Studies;

namespace PdSim;

/// <summary>An Orleans client, which finds new silos by itself as old ones go.</summary>
internal sealed class ClusterLink(ServiceProvider services) : IAsyncDisposable
{
    public IGrainFactory Grains { get; } = services.GetRequiredService<IClusterClient>();

    private IHostedService Client => (IHostedService)Grains;

    public static async Task<ClusterLink> OpenAsync(
        ClusterConnection connection,
        PdSimClientOptions options,
        CancellationToken cancellation
    )
    {
        Exception? lastFailure = null;
        var tls = MutualTls.Load(options.CertificateFile, options.KeyFile, options.AuthorityFile);
        var services = new ServiceCollection()
            .AddLogging()
            .AddSerializer(types => types.AddAssembly(typeof(IStudyGrain).Assembly))
            .AddOrleansClient(client =>
            {
                Configure(client, connection, tls);
                client.UseConnectionRetryFilter(
                    async (error, stop) =>
                    {
                        lastFailure = error;
                        await Task.Delay(TimeSpan.FromMilliseconds(500), stop).ConfigureAwait(false);
                        return true;
                    }
                );
            })
            .BuildServiceProvider();

        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(options.ConnectTimeout);
        try
        {
            var link = new ClusterLink(services);
            await link.Client.StartAsync(deadline.Token).WaitAsync(deadline.Token).ConfigureAwait(false);
            return link;
        }
        catch (Exception error)
        {
            await services.DisposeAsync().ConfigureAwait(false);
            cancellation.ThrowIfCancellationRequested();
            throw new StudyException(
                $"cannot reach the cluster \"{connection.Name}\": {CauseOf(lastFailure ?? error)}"
            );
        }
    }

    public async ValueTask DisposeAsync()
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(1));
        await Client
            .StopAsync(deadline.Token)
            .WaitAsync(deadline.Token)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await services.DisposeAsync().ConfigureAwait(false);
    }

    private static void Configure(IClientBuilder client, ClusterConnection connection, MutualTls? tls)
    {
        client
            .Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = connection.Name)
            .Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = TimeSpan.FromSeconds(3));
        if (connection.Gateway is { } gateway)
        {
            client.UseStaticClustering(gateway);
        }
        else
        {
            var tables = connection.Tables();
            client.UseAzureStorageClustering(membership =>
            {
                membership.TableServiceClient = tables;
                membership.TableName = connection.MembershipTable();
            });
        }

        if (tls is not null)
        {
            client.UseTls(tls.Apply);
        }
    }

    private static string CauseOf(Exception error) =>
        error.GetBaseException() switch
        {
            SiloUnavailableException => "none of its silos is running",
            OperationCanceledException => "neither a silo nor its storage answered in time",
            var cause
                when error is Orleans.Runtime.Messaging.ConnectionFailedException or OrleansMessageRejectionException =>
                $"no silo answers, or it wants other certificates ({AzureClients.CauseOf(cause)})",
            var cause => AzureClients.CauseOf(cause),
        };
}
