using System.Net.Http.Json;
using System.Text.Json;

namespace PdSim.Silo.Tests.Rig;

/// <summary>
/// A real <c>pdsim silo</c> of one thread, on ports of its own. It takes further settings from the workspace's
/// variables.
/// </summary>
internal sealed class SiloProcess(Workspace workspace)
{
    private readonly (int Silo, int Gateway, int Http) ports = (
        Programs.FreePort(),
        Programs.FreePort(),
        Programs.FreePort()
    );

    public PdSimProcess Process { get; private set; } = null!;

    public string Gateway => $"Gateway=127.0.0.1:{ports.Gateway}";

    public int SiloPort => ports.Silo;

    public HttpClient Http =>
        field ??= new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new Uri($"http://127.0.0.1:{ports.Http}"),
        };

    /// <summary>Starts it, or starts it again on the same ports.</summary>
    public async Task<SiloProcess> StartAsync(params string[] more)
    {
        string[] urls = more.Contains("--urls") ? [] : ["--urls", $"{Http.BaseAddress}"];
        Process = workspace.Start([
            "silo",
            "--threads",
            "1",
            "--silo-port",
            $"{ports.Silo}",
            "--gateway-port",
            $"{ports.Gateway}",
            .. urls,
            .. more,
        ]);
        await Eventually.HoldsAsync(() =>
            Process.HasExited || Process.Error.Contains("is ready", StringComparison.Ordinal)
        );
        return Process.HasExited
            ? throw new InvalidOperationException($"The silo did not start: {Process.Error}")
            : this;
    }

    /// <summary>How many times it has taken up the study.</summary>
    public int Holds(string id) => Process.Error.Split($"\"Study {id} runs here").Length - 1;

    public Task<JsonElement> GetAsync(string path) => Http.GetFromJsonAsync<JsonElement>(path);
}
