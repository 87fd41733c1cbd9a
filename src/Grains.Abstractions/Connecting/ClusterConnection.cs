using System.Net;

namespace PdSim.Grains.Abstractions.Connecting;

internal enum StorageIdentity
{
    /// <summary>The connection string holds a key or a signature.</summary>
    None,
    ManagedIdentity,
    WorkloadIdentity,
}

/// <summary>
/// A storage connection string, with the keys that PdSim adds to it. It may hold a secret, so no message quotes it.
/// </summary>
internal sealed class ClusterConnection
{
    private const string Forms =
        "give an Azure Storage connection string, AccountName=NAME;Authentication=ManagedIdentity, "
        + "or Gateway=ADDRESS:PORT";

    private static readonly string[] OwnKeys = ["ClusterName", "Authentication", "ClientId", "Gateway"];

    private readonly Dictionary<string, string> values = new(StringComparer.OrdinalIgnoreCase);

    /// <exception cref="InputException">The text names no cluster.</exception>
    public ClusterConnection(string text)
    {
        foreach (var part in text.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
        {
            var pair = part.Split('=', 2);
            if (pair.Length != 2 || !values.TryAdd(pair[0], pair[1]))
            {
                throw Invalid();
            }
        }

        if (
            Name.Length is < 1 or > 40
            || !Name.All(letter => char.IsAsciiLetterLower(letter) || char.IsAsciiDigit(letter))
        )
        {
            throw new InputException("ClusterName may have up to 40 lower-case letters and digits");
        }

        Identity = values.GetValueOrDefault("Authentication")?.ToLowerInvariant() switch
        {
            null => StorageIdentity.None,
            "managedidentity" => StorageIdentity.ManagedIdentity,
            "workloadidentity" => StorageIdentity.WorkloadIdentity,
            _ => throw new InputException("Authentication must be ManagedIdentity or WorkloadIdentity"),
        };
        if (values.TryGetValue("Gateway", out var gateway))
        {
            Gateway = IPEndPoint.TryParse(gateway, out var endpoint) && endpoint.Port > 0 ? endpoint : throw Invalid();
        }
        else if (char.IsAsciiDigit(Name[0]))
        {
            throw new InputException(
                "ClusterName must begin with a letter, since it begins the names of the cluster's Azure tables"
            );
        }
    }

    /// <summary>The name of a cluster that has none of its own.</summary>
    public static string DefaultName => "pdsim";

    /// <summary>Clusters of different names may share a storage account.</summary>
    public string Name => values.GetValueOrDefault("ClusterName", DefaultName);

    /// <summary>A lone silo's gateway, in place of storage.</summary>
    public IPEndPoint? Gateway { get; }

    public StorageIdentity Identity { get; }

    public string? ClientId => values.GetValueOrDefault("ClientId");

    /// <summary>The connection string as Azure's libraries know it.</summary>
    public string Storage =>
        string.Join(
            ';',
            values
                .Where(pair => !OwnKeys.Contains(pair.Key, StringComparer.OrdinalIgnoreCase))
                .Select(pair => $"{pair.Key}={pair.Value}")
        );

    /// <summary>Where an identity finds the <c>blob</c> or the <c>table</c> service.</summary>
    public Uri EndpointOf(string service)
    {
        string Account() => values.GetValueOrDefault("AccountName") ?? throw Invalid();
        var suffix = values.GetValueOrDefault("EndpointSuffix", "core.windows.net");
        var address = values.GetValueOrDefault($"{service}Endpoint") ?? $"https://{Account()}.{service}.{suffix}";
        return Uri.TryCreate(address, UriKind.Absolute, out var uri) && uri.Scheme == Uri.UriSchemeHttps
            ? uri
            : throw Invalid();
    }

    /// <summary>Makes a client of the storage, without letting Azure's parser quote the text in an error.</summary>
    public static T Open<T>(Func<T> open)
    {
        try
        {
            return open();
        }
        catch (Exception error) when (error is FormatException or ArgumentException or InvalidOperationException)
        {
            throw Invalid();
        }
    }

    private static InputException Invalid() => new($"this connection names no cluster: {Forms}");
}
