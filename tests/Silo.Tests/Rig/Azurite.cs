using System.Diagnostics;
using System.Security.Cryptography;

namespace PdSim.Silo.Tests.Rig;

/// <summary>
/// Microsoft's emulator of Azure Storage, with an account and a key of its own. It is taken from the PATH, or else
/// installed once under artifacts/.
/// </summary>
internal sealed class Azurite : IDisposable
{
    private const string Account = "tests";
    private const string Package = "azurite@3.35.0";

    private static readonly string Installed = Repository.PathOf("artifacts/azurite");

    private readonly string folder = Directory.CreateTempSubdirectory("pdsim-azurite-").FullName;
    private readonly (int Blob, int Queue, int Table) ports = (
        Programs.FreePort(),
        Programs.FreePort(),
        Programs.FreePort()
    );
    private Process? process;

    /// <summary>Why it cannot be had, or null.</summary>
    public static string? Absence { get; } =
        OperatingSystem.IsWindows() ? "These tests send POSIX signals, which Windows lacks."
        : Program is not null ? null
        : Programs.Find("npm") is not { } npm
            ? "Azurite stands in for Azure Storage here, and needs Node.js, which is not installed."
        : Programs.RunAsync(npm, "install", "--prefix", Installed, "--no-audit", "--no-fund", Package).Result.ExitCode
        == 0
            ? null
        : $"Azurite stands in for Azure Storage here, and `npm install {Package}` failed.";

    public string Key { get; } = Convert.ToBase64String(RandomNumberGenerator.GetBytes(64));

    public string Connection =>
        $"DefaultEndpointsProtocol=http;AccountName={Account};AccountKey={Key};"
        + $"BlobEndpoint=http://127.0.0.1:{ports.Blob}/{Account};TableEndpoint=http://127.0.0.1:{ports.Table}/{Account}";

    private static string? Program =>
        Programs.Find("azurite")
        ?? new[] { Path.Combine(Installed, "node_modules/.bin/azurite") }.FirstOrDefault(File.Exists);

    public async Task StartAsync()
    {
        process = Programs.Start(
            Program!,
            [
                "--location",
                folder,
                "--silent",
                "--skipApiVersionCheck",
                "--disableTelemetry",
                "--blobHost",
                "127.0.0.1",
                "--blobPort",
                $"{ports.Blob}",
                "--queueHost",
                "127.0.0.1",
                "--queuePort",
                $"{ports.Queue}",
                "--tableHost",
                "127.0.0.1",
                "--tablePort",
                $"{ports.Table}",
            ],
            ("AZURITE_ACCOUNTS", $"{Account}:{Key}")
        );
        await Eventually.HoldsAsync(() => Programs.IsListeningAsync(ports.Table));
    }

    /// <summary>Stops it in good order, so that it comes back with all that it held.</summary>
    public async Task StopAsync()
    {
        Signals.Send(process!, Signals.Terminate);
        await process!.WaitForExitAsync().WaitAsync(Eventually.Limit);
    }

    public void Dispose()
    {
        Programs.End(process);
        Directory.Delete(folder, recursive: true);
    }
}
