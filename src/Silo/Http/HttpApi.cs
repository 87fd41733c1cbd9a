using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using PdSim.Grains.Abstractions.Connecting;
using PdSim.Grains.Abstractions.Studies;
using PdSim.Silo.Hosting;

namespace PdSim.Silo.Http;

/// <summary>Puts the HTTP API together.</summary>
internal static class HttpApi
{
    /// <summary>A caller is told to come back later before the usual proxy would give up on the request.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    public static void AddHttpApi(this WebApplicationBuilder builder, SiloSettings settings)
    {
        var certificate = settings.ParseUrls().Any(url => url.IsHttps) ? Load(settings.Https) : default;
        builder
            .WebHost.UseKestrelCore()
            .UseKestrelHttpsConfiguration()
            .ConfigureKestrel(server =>
            {
                server.AddServerHeader = false;
                server.Limits.MaxRequestBodySize = settings.Limits.BodyBytes;
                foreach (var url in settings.ParseUrls())
                {
                    Listen(server, url, certificate);
                }
            });
        builder
            .Services.AddRouting()
            .AddProblemDetails()
            .AddOpenApi(ApiDescription.Configure)
            .ConfigureHttpJsonOptions(json => RequestBody.Configure(json.SerializerOptions))
            .AddSingleton(services => new StudyGateway(
                services.GetRequiredService<IGrainFactory>(),
                Patience,
                services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping
            ));
    }

    public static void MapHttpApi(this WebApplication app, SiloSettings settings)
    {
        app.UseExceptionHandler(
            new ExceptionHandlerOptions
            {
                ExceptionHandler = context =>
                    Problems.WriteAsync(
                        context,
                        StatusCodes.Status500InternalServerError,
                        "the silo's log has the cause"
                    ),
            }
        );
        app.UseStatusCodePages(page => Problems.WriteForStatusAsync(page.HttpContext));
        app.Use(new Access(settings.Token).GuardAsync);
        app.Use(Problems.CatchAsync);
        app.MapStudies();
        app.MapGet("/v1/models", () => BuiltInModels.All).WithName("listModels").WithSummary("The built-in models.");
        app.MapOpenApi();
        app.MapGet(Access.Liveness, () => "ok\n").WithName("live").WithSummary("Answers while the process does.");
        app.MapGet(Access.Readiness, Readiness)
            .WithName("ready")
            .WithSummary("Answers 200 while this silo is an active member, and 503 once it is leaving.");
    }

    private static IResult Readiness(ISiloStatusOracle silo, IHostApplicationLifetime host) =>
        silo.CurrentStatus == SiloStatus.Active && !host.ApplicationStopping.IsCancellationRequested
            ? Results.Text("ok\n")
            : Results.StatusCode(StatusCodes.Status503ServiceUnavailable);

    private static void Listen(
        KestrelServerOptions server,
        HttpEndpoint url,
        (X509Certificate2 Own, X509Certificate2Collection Chain) certificate
    )
    {
        if (url.Address is null)
        {
            server.ListenAnyIP(url.Port, Secure);
        }
        else
        {
            server.Listen(url.Address, url.Port, Secure);
        }

        void Secure(ListenOptions listener)
        {
            if (url.IsHttps)
            {
                listener.UseHttps(https => (https.ServerCertificate, https.ServerCertificateChain) = certificate);
            }
        }
    }

    private static (X509Certificate2 Own, X509Certificate2Collection Chain) Load(SiloSettings.PemFiles files)
    {
        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(files.Certificate!);
            return (MutualTls.ReadPem(files.Certificate!, files.Key!), chain);
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException($"cannot read Https:Certificate and Https:Key: {error.Message}");
        }
    }
}
