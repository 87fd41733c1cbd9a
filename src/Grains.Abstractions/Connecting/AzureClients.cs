using Azure.Core;
using Azure.Data.Tables;
using Azure.Identity;

namespace PdSim.Grains.Abstractions.Connecting;

/// <summary>
/// Reaches a cluster's storage in the way that its connection names. No other kind of credential is ever tried.
/// </summary>
internal static class AzureClients
{
    public static string MembershipTable(this ClusterConnection connection) => $"{connection.Name}members";

    public static TableServiceClient Tables(this ClusterConnection connection)
    {
        // Orleans repeats its own questions to the tables, so one of them should fail soon.
        var options = new TableClientOptions
        {
            Retry =
            {
                MaxRetries = 2,
                Delay = TimeSpan.FromMilliseconds(300),
                NetworkTimeout = TimeSpan.FromSeconds(10),
            },
        };
        return ClusterConnection.Open(() =>
            connection.Credential() is { } credential
                ? new TableServiceClient(connection.EndpointOf("table"), credential, options)
                : new TableServiceClient(connection.Storage, options)
        );
    }

    public static TokenCredential? Credential(this ClusterConnection connection) =>
        connection.Identity switch
        {
            StorageIdentity.ManagedIdentity => new ManagedIdentityCredential(
                connection.ClientId is { } id
                    ? ManagedIdentityId.FromUserAssignedClientId(id)
                    : ManagedIdentityId.SystemAssigned
            ),
            StorageIdentity.WorkloadIdentity => new WorkloadIdentityCredential(
                connection.ClientId is { } id
                    ? new WorkloadIdentityCredentialOptions { ClientId = id }
                    : new WorkloadIdentityCredentialOptions()
            ),
            _ => null,
        };

    /// <summary>Why storage failed, in one line. Azure's full message lists the request's headers.</summary>
    public static string CauseOf(Exception error) => error.GetBaseException().Message.Split('\n')[0].Trim();
}
