using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace PdSim.Silo.Tests.Rig;

internal static class Certificates
{
    /// <summary>
    /// Makes a new authority and one certificate that it signed, under the names that a Kubernetes TLS secret has.
    /// </summary>
    public static PdSimClientOptions Issue(Workspace workspace, string folder)
    {
        var from = DateTimeOffset.UtcNow.AddDays(-1);
        var until = DateTimeOffset.UtcNow.AddDays(1);
        using ECDsa authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256),
            key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var forAuthority = new CertificateRequest($"CN={Guid.NewGuid()}", authorityKey, HashAlgorithmName.SHA256);
        forAuthority.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using var authority = forAuthority.CreateSelfSigned(from, until);

        var forMember = new CertificateRequest("CN=pdsim", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        forMember.CertificateExtensions.Add(names.Build());
        using var member = forMember.Create(authority, from, until, [1]);
        return new PdSimClientOptions
        {
            CertificateFile = workspace.PathOf(workspace.Write($"{folder}/tls.crt", member.ExportCertificatePem())),
            KeyFile = workspace.PathOf(workspace.Write($"{folder}/tls.key", key.ExportPkcs8PrivateKeyPem())),
            AuthorityFile = workspace.PathOf(workspace.Write($"{folder}/ca.crt", authority.ExportCertificatePem())),
        };
    }

    public static void Use(this Workspace workspace, PdSimClientOptions files) =>
        (
            workspace.Environment["PDSIM_TLS__CERTIFICATE"],
            workspace.Environment["PDSIM_TLS__KEY"],
            workspace.Environment["PDSIM_TLS__AUTHORITY"]
        ) = (files.CertificateFile!, files.KeyFile!, files.AuthorityFile!);
}
