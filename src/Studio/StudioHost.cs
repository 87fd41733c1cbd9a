using System.ComponentModel;
using System.Diagnostics;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MudBlazor.Services;
using PdSim.Application;
using PdSim.Application.Folders;
using PdSim.Application.Studies;
using PdSim.Silo.Storage;
using PdSim.Studio.Hosting;
using PdSim.Studio.Shell;

namespace PdSim.Studio;

/// <summary>The studio's web server.</summary>
internal static class StudioHost
{
    /// <summary>The editor sends its whole text, which may be escaped, and somewhat over a model's limit.</summary>
    private const int LargestMessage = 16 << 20;

    /// <summary>Serves until the process is told to stop.</summary>
    public static async Task RunAsync(StudioSettings settings, Action<string> tell, CancellationToken cancellation)
    {
        var folder = new ModelFolder(settings.Folder);
        var data = Path.Combine(DataFolder.Default, "studio");
        DataFolder.Create(DataFolder.Default);
        DataFolder.Create(data);
        await using IStudyHost host = settings.Cluster is { } cluster
            ? await ClusterStudyHost.ConnectAsync(cluster, cancellation)
            : new LocalStudyHost(Environment.ProcessorCount);
        using var served = new ServedFolder(folder, data, host, settings.Commands);
        var guard = new AccessGuard();
        await using var app = Build(served, guard, data, settings.Port);
        try
        {
            await app.StartAsync(cancellation);
        }
        catch (IOException error) when (error.InnerException is AddressInUseException)
        {
            throw new InputException($"port {settings.Port} is in use; give another --port, or leave it out");
        }

        var origin = app.Urls.Single();
        tell($"PdSim Studio is serving {folder.Root}. Stop it with Ctrl-C. Open this address, and keep it private:");
        Console.WriteLine(guard.AddressAt(origin));
        SpareCore.Run(served.WarmUp);
        if (settings.OpensBrowser)
        {
            OpenBrowser(guard.SingleUseAddressAt(origin), tell);
        }

        await app.WaitForShutdownAsync(cancellation);
    }

    // The empty builder reads no settings from the folder or the environment, so none can widen the address.
    private static WebApplication Build(ServedFolder served, AccessGuard guard, string data, int port)
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port));
        builder.Services.Configure<HostOptions>(options => options.ShutdownTimeout = TimeSpan.FromSeconds(1));
        builder.Services.AddDataProtection().PersistKeysToFileSystem(new(Path.Combine(data, "keys")));
        builder.Services.AddRouting().AddMudServices().AddSingleton(served).AddScoped<Visit>();
        builder
            .Services.AddRazorComponents()
            .AddInteractiveServerComponents()
            .AddHubOptions(hub => hub.MaximumReceiveMessageSize = LargestMessage);

        var app = builder.Build();
        app.Use(guard.AdmitAsync);
        app.UseRouting();
        app.UseAntiforgery();
        app.MapGet("/_content/{**name}", EmbeddedAssets.Find);
        app.MapGet("/download", (string name, string format) => Downloads.Of(served.Results, name, format));
        app.MapRazorComponents<App>().AddInteractiveServerRenderMode();
        app.MapFallback(() => Results.Redirect("/"));
        return app;
    }

    private static void OpenBrowser(string address, Action<string> tell)
    {
        try
        {
            Process.Start(new ProcessStartInfo(address) { UseShellExecute = true })?.Dispose();
        }
        catch (Win32Exception)
        {
            tell("No browser could be opened, so paste the address into one.");
        }
    }
}
