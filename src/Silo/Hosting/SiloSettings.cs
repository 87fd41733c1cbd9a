using System.Net;
using PdSim.Grains;

namespace PdSim.Silo.Hosting;

/// <summary>All that a silo can be told. It is not a record, whose text would show its secrets.</summary>
internal sealed class SiloSettings
{
    private const int ShortestToken = 16;

    /// <summary>The storage connection. With none, the silo stands alone on a folder.</summary>
    public string? Cluster { get; set; }

    public string? Data { get; set; }

    /// <summary>Where the Orleans ports listen, and where other silos and clients find them.</summary>
    public string Address { get; set; } = "127.0.0.1";

    public int SiloPort { get; set; } = 11111;

    /// <summary>The port for .NET clients and <c>--cluster</c>; 0 for none.</summary>
    public int GatewayPort { get; set; } = 30000;

    public string Urls { get; set; } = "http://127.0.0.1:8080";

    public int Threads { get; set; } = Environment.ProcessorCount;

    public string? Token { get; set; }

    public bool TrustedNetwork { get; set; }

    public PemFiles Tls { get; } = new();

    public PemFiles Https { get; } = new();

    public StudyLimits Limits { get; } = new();

    public int DrainSeconds { get; set; } = 20;

    /// <summary>How often silos check on each other. One that misses three checks is taken for dead.</summary>
    public double ProbeSeconds { get; set; } = 3;

    public IPAddress ParseAddress() =>
        IPAddress.TryParse(Address, out var address)
        && !address.Equals(IPAddress.Any)
        && !address.Equals(IPAddress.IPv6Any)
            ? address
            : throw new InputException(
                $"Address must be the one IP address at which others reach this machine, not \"{Address}\""
            );

    public IReadOnlyList<HttpEndpoint> ParseUrls() =>
        [
            .. Urls.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                .Select(HttpEndpoint.Parse),
        ];

    /// <exception cref="InputException">Every setting that is wrong or unsafe.</exception>
    public void Validate()
    {
        var address = ParseAddress();
        var urls = ParseUrls();
        (bool Holds, string Otherwise)[] rules =
        [
            (SiloPort is >= 1 and <= IPEndPoint.MaxPort, "SiloPort must be from 1 to 65535"),
            (GatewayPort is >= 0 and <= IPEndPoint.MaxPort, "GatewayPort must be from 1 to 65535, or 0 for none"),
            (SiloPort != GatewayPort, "SiloPort and GatewayPort must differ"),
            (urls.Count > 0, "Urls must name an address, such as http://127.0.0.1:8080"),
            (Threads is >= 1 and <= 4096, "Threads must be from 1 to 4096"),
            (DrainSeconds is >= 1 and <= 3600, "DrainSeconds must be from 1 to 3600"),
            (ProbeSeconds is >= 0.5 and <= 60, "ProbeSeconds must be from 0.5 to 60"),
            (
                Limits is { UnfinishedStudies: > 0, Evaluations: > 0, ShardSize: > 0 },
                "each of the Limits must be at least 1"
            ),
            (Limits.BodyBytes is >= 1024 and <= 40 << 20, "Limits:BodyBytes must be from 1024 to 41943040"),
            (
                Token is null || (Token.Length >= ShortestToken && Token.All(letter => letter is > ' ' and <= '~')),
                $"Token must have at least {ShortestToken} ASCII characters, and no spaces; "
                    + "`openssl rand -hex 32` makes one"
            ),
            (
                Token is not null || urls.All(url => url.IsLoopback),
                "HTTP beyond loopback needs a bearer token: set Token, or the variable PDSIM_TOKEN"
            ),
            (
                IPAddress.IsLoopback(address) || Tls.Certificate is not null || TrustedNetwork,
                "the Orleans ports beyond loopback need mutual TLS (Tls:Certificate, "
                    + "Tls:Key and Tls:Authority), or else TrustedNetwork=true"
            ),
            (
                !urls.Any(url => url.IsHttps) || Https is { Certificate: not null, Key: not null },
                "an https address needs Https:Certificate and Https:Key"
            ),
            (Https.Authority is null, "Https takes no Authority: HTTP clients are known by their token"),
        ];
        var problems = rules.Where(rule => !rule.Holds).Select(rule => new Problem(rule.Otherwise)).ToList();
        if (problems.Count > 0)
        {
            throw new InputException(problems);
        }
    }

    internal sealed class PemFiles
    {
        public string? Certificate { get; set; }

        public string? Key { get; set; }

        public string? Authority { get; set; }
    }
}
