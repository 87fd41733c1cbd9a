using System.Net;
using Azure.Storage.Blobs;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.Storage;
using PdSim.Grains.Abstractions.Connecting;
using PdSim.Grains.Storage;
using PdSim.Silo.Storage;

namespace PdSim.Silo.Hosting;

/// <summary>
/// Where a silo keeps its membership, reminders and studies: Azure Storage, or else memory and a folder that it alone
/// holds.
/// </summary>
internal sealed class SiloStorage(string name, string description, Action<ISiloBuilder> add, IDisposable? held)
    : IDisposable
{
    private const string Records = "records";

    private static readonly TimeSpan FirstContact = TimeSpan.FromSeconds(15);

    /// <summary>Names the place, with no secret.</summary>
    public string Description => description;

    public static Task<SiloStorage> OpenAsync(SiloSettings settings)
    {
        if (settings.Cluster is null)
        {
            return OpenFolderAsync(settings, ClusterConnection.DefaultName);
        }

        var connection = new ClusterConnection(settings.Cluster);
        return connection.Gateway is null ? OpenAzureAsync(connection) : OpenFolderAsync(settings, connection.Name);
    }

    public void AddTo(ISiloBuilder silo) =>
        add(silo.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = name));

    public void Dispose() => held?.Dispose();

    private static async Task<SiloStorage> OpenFolderAsync(SiloSettings settings, string name)
    {
        var data = Path.GetFullPath(settings.Data ?? DataFolder.Default);
        var folder = Path.Combine(data, "silo");
        DataFolder.Create(data);
        var held = await FileLock.TakeAsync(
            Path.Combine(folder, "lock"),
            TimeSpan.FromSeconds(1),
            CancellationToken.None
        )
            ?? throw new InputException(
                $"another silo is using {folder}; give this one its own --data, or give both a --cluster to share"
            );
        return new SiloStorage(name, folder, Add, held);

        void Add(ISiloBuilder silo) =>
            silo.UseDevelopmentClustering(new IPEndPoint(settings.ParseAddress(), settings.SiloPort))
                .UseInMemoryReminderService()
                .Services.AddSingleton<IStudyStore>(new FolderStudyStore(folder, flush: true));
    }

    private static async Task<SiloStorage> OpenAzureAsync(ClusterConnection connection)
    {
        var blobs = AzureStudyStore.Connect(connection);
        var tables = connection.Tables();
        var container = blobs.GetBlobContainerClient($"{connection.Name}-studies");
        await RequireReachableAsync(container);
        return new SiloStorage(
            connection.Name,
            $"the container {container.Name} of {blobs.AccountName}",
            Add,
            held: null
        );

        void Add(ISiloBuilder silo) =>
            silo.UseAzureStorageClustering(membership =>
                {
                    membership.TableServiceClient = tables;
                    membership.TableName = connection.MembershipTable();
                })
                .UseAzureTableReminderService(reminders =>
                {
                    reminders.TableServiceClient = tables;
                    reminders.TableName = $"{connection.Name}reminders";
                })
                .AddAzureBlobGrainStorage(Records, records =>
                {
                    records.BlobServiceClient = blobs;
                    records.ContainerName = container.Name;
                    records.GrainStorageSerializer = new AzureStudyStore.RecordSerializer();
                })
                .Services.AddSingleton<IStudyStore>(services => new AzureStudyStore(
                    container,
                    services.GetRequiredKeyedService<IGrainStorage>(Records)
                ));
    }

    private static async Task RequireReachableAsync(BlobContainerClient container)
    {
        using var deadline = new CancellationTokenSource(FirstContact);
        try
        {
            await container.CreateIfNotExistsAsync(cancellationToken: deadline.Token);
        }
        catch (Exception error)
        {
            var cause = deadline.IsCancellationRequested
                ? $"no answer in {FirstContact.TotalSeconds} seconds"
                : AzureClients.CauseOf(error);
            throw new IOException($"cannot use the cluster's storage at {container.Uri.Authority}: {cause}");
        }
    }
}
