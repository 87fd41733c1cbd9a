using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace PdSim.Grains.Abstractions.Connecting;

/// <summary>A member's own certificate, and the authority that must have signed every other member's.</summary>
/// <remarks>Silos are found by addresses that change, so a peer is known by its signer, not by its name.</remarks>
internal sealed class MutualTls(X509Certificate2 certificate, X509Certificate2Collection authorities)
{
    /// <summary>Reads three PEM files; null if none is named.</summary>
    public static MutualTls? Load(string? certificateFile, string? keyFile, string? authorityFile)
    {
        if (certificateFile is null && keyFile is null && authorityFile is null)
        {
            return null;
        }

        if (certificateFile is null || keyFile is null || authorityFile is null)
        {
            throw new InputException("mutual TLS needs three files: Tls:Certificate, Tls:Key and Tls:Authority");
        }

        try
        {
            var authorities = new X509Certificate2Collection();
            authorities.ImportFromPemFile(authorityFile);
            var certificate = ReadPem(certificateFile, keyFile);
            var tls = new MutualTls(certificate, authorities);
            return tls.Trusts(certificate, null)
                ? tls
                : throw new InputException($"{certificateFile} has expired, or was not signed by {authorityFile}");
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException($"cannot read the files for mutual TLS: {error.Message}");
        }
    }

    public static X509Certificate2 ReadPem(string certificateFile, string keyFile)
    {
        // Windows will not use a key that exists only in memory, as one read from PEM does.
        using var pem = X509Certificate2.CreateFromPemFile(certificateFile, keyFile);
        return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), password: null);
    }

    /// <summary>Makes both ends of every Orleans connection show a certificate that the authority signed.</summary>
    public void Apply(TlsOptions tls)
    {
        tls.LocalCertificate = certificate;
        tls.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.RemoteCertificateValidation = (peer, offered, _) => Trusts(peer, offered);
        tls.OnAuthenticateAsClient = (_, handshake) =>
        {
            handshake.TargetHost = ClusterConnection.DefaultName;
            ((SslClientAuthenticationOptions)handshake.SslClientAuthenticationOptions).CertificateChainPolicy =
                OfflinePolicy();
        };
        tls.OnAuthenticateAsServer = (_, handshake) =>
            ((SslServerAuthenticationOptions)handshake.SslServerAuthenticationOptions).CertificateChainPolicy =
                OfflinePolicy();
    }

    private bool Trusts(X509Certificate2 peer, X509Chain? offered)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        chain.ChainPolicy.ExtraStore.AddRange(offered?.ChainPolicy.ExtraStore ?? []);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(peer);
    }

    /// <summary>Keeps the handshake itself from fetching an address that a peer's certificate names.</summary>
    private static X509ChainPolicy OfflinePolicy() =>
        new() { DisableCertificateDownloads = true, RevocationMode = X509RevocationMode.NoCheck };
}
