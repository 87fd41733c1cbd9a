using System.Net;

namespace PdSim.Silo.Hosting;

/// <summary>
/// One address of the HTTP API. It is read here, since the web server would take any host name to mean every address.
/// </summary>
/// <param name="Address">Null for every address of this machine.</param>
internal sealed record HttpEndpoint(IPAddress? Address, int Port, bool IsHttps)
{
    public bool IsLoopback => Address is not null && IPAddress.IsLoopback(Address);

    public static HttpEndpoint Parse(string url)
    {
        var everywhere =
            url.Contains("://*", StringComparison.Ordinal) || url.Contains("://+", StringComparison.Ordinal);
        var named = url.Replace("://*", "://localhost").Replace("://+", "://localhost");
        if (
            Uri.TryCreate(named, UriKind.Absolute, out var uri)
            && uri is { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" }
            && IPAddress.TryParse(uri.Host == "localhost" ? "127.0.0.1" : uri.Host, out var address)
        )
        {
            return new HttpEndpoint(everywhere ? null : address, uri.Port, uri.Scheme == "https");
        }

        throw new InputException(
            "each of Urls must be http or https, an IP address (or localhost, or *) and a port, "
                + "such as http://127.0.0.1:8080"
        );
    }
}
