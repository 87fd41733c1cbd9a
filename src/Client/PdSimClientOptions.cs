namespace PdSim;

/// <summary>How a client connects, and how long it waits for a cluster.</summary>
public sealed record PdSimClientOptions
{
    /// <summary>How long to look for a silo at first.</summary>
    public TimeSpan ConnectTimeout { get; init; } = TimeSpan.FromSeconds(20);

    /// <summary>
    /// How long the cluster may later be out of reach, or a study paused, before a wait ends in a
    /// <see cref="StudyException"/>.
    /// </summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>
    /// For mutual TLS, the PEM file of this client's certificate. By default, the variable
    /// <c>PDSIM_TLS__CERTIFICATE</c> names it.
    /// </summary>
    public string? CertificateFile { get; init; } = Variable("PDSIM_TLS__CERTIFICATE");

    /// <summary>The PEM file of its private key. By default, <c>PDSIM_TLS__KEY</c> names it.</summary>
    public string? KeyFile { get; init; } = Variable("PDSIM_TLS__KEY");

    /// <summary>
    /// The PEM file of the authority that signed the silos' certificates. By default, <c>PDSIM_TLS__AUTHORITY</c> names
    /// it.
    /// </summary>
    public string? AuthorityFile { get; init; } = Variable("PDSIM_TLS__AUTHORITY");

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
