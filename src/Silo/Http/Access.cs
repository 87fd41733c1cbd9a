using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace PdSim.Silo.Http;

/// <summary>
/// Lets in whoever has the token. With no token the API is on loopback, and only web pages are kept out.
/// </summary>
internal sealed class Access(string? token)
{
    public const string Liveness = "/healthz";
    public const string Readiness = "/readyz";

    private const string Scheme = "Bearer ";

    public Task GuardAsync(HttpContext context, RequestDelegate next)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        if (context.Request.Path.Value is Liveness or Readiness)
        {
            return next(context);
        }

        if (token is null)
        {
            return IsFromAWebPage(context.Request)
                ? Problems.WriteAsync(
                    context,
                    StatusCodes.Status403Forbidden,
                    "with no token set, the API answers only programs that call it by a loopback address"
                )
                : next(context);
        }

        var offered = context.Request.Headers.Authorization.ToString();
        if (
            offered.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            && CryptographicOperations.FixedTimeEquals(Hash(offered[Scheme.Length..]), Hash(token))
        )
        {
            return next(context);
        }

        context.Response.Headers.WWWAuthenticate = "Bearer";
        return Problems.WriteAsync(
            context,
            StatusCodes.Status401Unauthorized,
            "send the cluster's token in the header Authorization: Bearer TOKEN"
        );
    }

    /// <summary>
    /// A page on any site can make a browser call loopback, directly or through a name that it points there.
    /// </summary>
    private static bool IsFromAWebPage(HttpRequest request) =>
        request.Headers.Origin.Count > 0
        || !(
            request.Host.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || (IPAddress.TryParse(request.Host.Host, out var host) && IPAddress.IsLoopback(host))
        );

    /// <summary>Hashes are of one length, so comparing them shows nothing of the token's.</summary>
    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));
}
