using Microsoft.Playwright;
using PdSim.Silo.Tests.Rig;

namespace PdSim.Studio.Tests.Rig;

/// <summary>A test that is skipped where Chromium is not on the PATH.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() => Skip = Chromium.Program is null ? "chromium is not installed" : null;
}

/// <summary>The machine's own Chromium, started once for all the tests of its collection.</summary>
[CollectionDefinition(nameof(Chromium))]
public sealed class Chromium : IAsyncLifetime, ICollectionFixture<Chromium>
{
    /// <summary>In milliseconds. It is only there to end a test that has failed.</summary>
    public const float Patience = 60_000;

    private IPlaywright? playwright;

    public static string? Program { get; } = Programs.Find("chromium");

    public IBrowser Browser { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        if (Program is not null)
        {
            Assertions.SetDefaultExpectTimeout(Patience);
            playwright = await Playwright.CreateAsync();
            Browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = Program });
        }
    }

    public async Task DisposeAsync()
    {
        if (playwright is not null)
        {
            await Browser.CloseAsync();
            playwright.Dispose();
        }
    }
}
