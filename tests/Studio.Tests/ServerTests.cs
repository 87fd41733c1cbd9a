using System.Net;
using PdSim.Studio.Tests.Rig;

namespace PdSim.Studio.Tests;

public sealed class ServerTests : IDisposable
{
    private readonly StudioProcess studio = new();
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false });

    public void Dispose()
    {
        http.Dispose();
        studio.Dispose();
    }

    [Fact]
    public async Task Only_a_request_with_the_token_from_the_studios_own_origin_is_answered()
    {
        studio.Workspace.Write("outside/results.xlsx", "private");
        await studio.StartAsync();
        string[] addresses =
        [
            "/",
            "/?token=wrong",
            "/_content/Studio/studio.css",
            "/_blazor",
            "/download?name=a&format=zip",
        ];
        foreach (var address in addresses)
        {
            Assert.Equal(HttpStatusCode.Forbidden, await StatusAsync(address));
        }

        Assert.Equal(HttpStatusCode.Redirect, await StatusAsync(studio.Address.PathAndQuery));
        Assert.Equal(HttpStatusCode.OK, await StatusAsync("/"));
        Assert.Equal(
            HttpStatusCode.Forbidden,
            await StatusAsync(studio.Address.PathAndQuery, ("Host", $"other.test:{studio.Address.Port}"))
        );
        Assert.Equal(HttpStatusCode.Forbidden, await StatusAsync("/", ("Origin", "http://other.test")));
        Assert.Equal(
            HttpStatusCode.Forbidden,
            await StatusAsync("/", ("Origin", $"http://127.0.0.1:{studio.Address.Port - 1}"))
        );
        Assert.Equal(HttpStatusCode.NotFound, await StatusAsync("/download?name=../outside&format=xlsx"));
    }

    [Fact]
    public async Task A_missing_folder_and_a_taken_port_are_refused()
    {
        await studio.StartAsync();

        var missing = await studio.RunAsync("pdsim studio nowhere --no-browser");
        var taken = await studio.RunAsync($"pdsim studio --no-browser --port {studio.Address.Port}");

        Assert.Equal((2, 2), (missing.ExitCode, taken.ExitCode));
        Assert.Contains("there is no folder \"nowhere\"", missing.Error);
        Assert.Contains("is in use; give another --port", taken.Error);
    }

    [Fact]
    public async Task Other_commands_work_without_the_studios_assemblies()
    {
        string[] studios = ["PdSim.Studio", "MudBlazor", "BlazorMonaco", "Microsoft.Msagl"];
        var bare = Directory.CreateDirectory(studio.Workspace.PathOf("bare")).FullName;
        foreach (var file in new DirectoryInfo(AppContext.BaseDirectory).EnumerateFiles())
        {
            if (!studios.Contains(Path.GetFileNameWithoutExtension(file.Name)))
            {
                file.CopyTo(Path.Combine(bare, file.Name));
            }
        }

        using var workspace = new Workspace { Program = Path.Combine(bare, "pdsim.dll") };

        Assert.Contains("studio", (await workspace.RunAsync("--help")).Success);
        Assert.Contains("QALY", (await workspace.RunAsync("run", "cvd-therapy", "--people", "1000")).Success);
    }

    private async Task<HttpStatusCode> StatusAsync(string address, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, new Uri(studio.Address, address));
        foreach (var (name, value) in headers)
        {
            request.Headers.Add(name, value);
        }

        using var response = await http.SendAsync(request);
        return response.StatusCode;
    }
}
