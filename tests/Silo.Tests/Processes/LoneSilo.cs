using PdSim.Silo.Tests.Rig;

namespace PdSim.Silo.Tests.Processes;

/// <summary>One real silo on a folder, with a token and small limits.</summary>
public sealed class LoneSilo : IAsyncLifetime, IDisposable
{
    internal const string Token = "a-token-for-the-tests";

    internal Workspace Workspace { get; } = new();

    internal SiloProcess Silo { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        Workspace.Write(
            "appsettings.json",
            $$"""{"Token": "{{Token}}", "Limits": {"UnfinishedStudies": 3, "BodyBytes": 100000} }"""
        );
        Silo = await new SiloProcess(Workspace).StartAsync();
        Silo.Http.DefaultRequestHeaders.Authorization = new("Bearer", Token);
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => Workspace.Dispose();
}

[CollectionDefinition(nameof(LoneSilo))]
public sealed class SharedLoneSilo : ICollectionFixture<LoneSilo>;
