using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;

namespace PdSim.Studio.Hosting;

/// <summary>Lets in only a browser that was given the printed address, and only from the studio's own pages.</summary>
internal sealed class AccessGuard
{
    private const string TokenKey = "token";

    private const string ContentPolicy =
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; font-src 'self' data:; "
        + "worker-src 'self' blob:; object-src 'none'; base-uri 'self'; form-action 'self'; frame-ancestors 'none'";

    private readonly string token = NewToken();
    private string? singleUseToken;

    public string AddressAt(string origin) => $"{origin}/?{TokenKey}={token}";

    /// <summary>An address for a browser's command line, which other users of the machine can read.</summary>
    public string SingleUseAddressAt(string origin)
    {
        singleUseToken = NewToken();
        return $"{origin}/?{TokenKey}={singleUseToken}";
    }

    public Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        var response = context.Response;
        response.Headers.ContentSecurityPolicy = ContentPolicy;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers["Referrer-Policy"] = "same-origin";
        response.Headers["Cross-Origin-Resource-Policy"] = "same-origin";
        if (IsForeign(request))
        {
            return RefuseAsync(response, "PdSim Studio answers only its own pages, at the address that it printed.");
        }

        // A browser shares cookies between ports, so each studio's has a name of its own.
        var cookie = $"pdsim-studio-{context.Connection.LocalPort}";
        string? offered = request.Query[TokenKey];
        if (Matches(offered, token) || SpendsSingleUse(offered))
        {
            response.Cookies.Append(cookie, token, new() { HttpOnly = true, SameSite = SameSiteMode.Lax });
            var rest = new QueryBuilder(request.Query.Where(pair => pair.Key != TokenKey));
            response.Redirect(UriHelper.BuildAbsolute("http", request.Host, "", request.Path, rest.ToQueryString()));
            return Task.CompletedTask;
        }

        return Matches(request.Cookies[cookie], token)
            ? next(context)
            : RefuseAsync(
                response,
                "Open the address that pdsim studio printed, with its token. Each start has a new one."
            );
    }

    private static string NewToken() => RandomNumberGenerator.GetHexString(48, lowercase: true);

    private static bool Matches(string? offered, string? secret) =>
        offered is not null
        && secret is not null
        && CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(offered), Encoding.UTF8.GetBytes(secret));

    private static bool IsForeign(HttpRequest request) =>
        request.Host.Host is not ("127.0.0.1" or "localhost")
        || (request.Host.Port ?? 80) != request.HttpContext.Connection.LocalPort
        || request.Headers.Origin.Any(origin => origin != $"http://{request.Host}");

    private static Task RefuseAsync(HttpResponse response, string why) =>
        Results.Text(why, statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(response.HttpContext);

    private bool SpendsSingleUse(string? offered) =>
        Matches(offered, singleUseToken) && Interlocked.Exchange(ref singleUseToken, null) is not null;
}
