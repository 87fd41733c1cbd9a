using System.Collections.Concurrent;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace PdSim.Studio.Tests.Rig;

/// <summary>
/// A test with a studio and a browser window. Any error of a script, or request to another host, fails it.
/// </summary>
public abstract class BrowserTest(Chromium chromium) : IAsyncLifetime
{
    /// <summary>For a year, at no risk of death: the drug costs its price, and gains 0.1 QALYs.</summary>
    protected const string OneYear = """
        format: 1
        title: One year  # a comment to keep
        currency: GBP
        time: {cycles: 1}
        parameters:
          price:   {value: 1000, range: [500, 3000], distribution: gamma, label: Price of the drug, source: The tariff}
          gain: 0.1
          treated: 0
        states: {health: [well, dead]}
        dead: [dead]
        cycle:
          - death: {from: well, to: dead, probability: 0}
        costs: {drug: {per_year: {well: price * treated}}}
        qalys: {patient: {per_year: {well: 0.5 + gain * treated}}}
        scenarios: {usual: {}, drug: {treated: 1}}

        """;

    private readonly ConcurrentQueue<string> faults = [];
    private IBrowserContext? window;

    protected IPage Page { get; private set; } = null!;

    protected ILocator Finding => Page.Locator(".finding");

    private protected StudioProcess Studio { get; } = new();

    public async Task InitializeAsync()
    {
        window = await chromium.Browser.NewContextAsync(
            new()
            {
                ViewportSize = new() { Width = 1280, Height = 800 },
            }
        );
        window.SetDefaultTimeout(Chromium.Patience);
        window.WebError += (_, error) => faults.Enqueue(error.Error);
        window.Request += (_, request) =>
        {
            if (request.Url.StartsWith("http", StringComparison.Ordinal) && !new Uri(request.Url).IsLoopback)
            {
                faults.Enqueue(request.Url);
            }
        };
        await NewTabAsync();
    }

    public async Task DisposeAsync()
    {
        await window!.CloseAsync();
        Studio.Dispose();
        Assert.Empty(faults);
    }

    /// <summary>Starts the studio, and opens one of its pages.</summary>
    protected async Task StartAsync(string address, params string[] options)
    {
        await Studio.StartAsync(options);
        var separator = address.Contains('?') ? '&' : '?';
        await GoAsync(address + separator + Studio.Address.Query[1..]);
    }

    protected Task GoAsync(string address) => Page.GotoAsync(new Uri(Studio.Address, "/" + address).AbsoluteUri);

    protected async Task NewTabAsync()
    {
        await (Page?.CloseAsync() ?? Task.CompletedTask);
        Page = await window!.NewPageAsync();
    }

    protected ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true });

    protected Task PressAsync(string button) =>
        Page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).First.ClickAsync();

    protected Task FollowAsync(string link) =>
        Page.GetByRole(AriaRole.Link, new() { Name = link, Exact = true }).First.ClickAsync();

    protected Task SeeAsync(string text) => Assertions.Expect(Page.Locator("main")).ToContainTextAsync(text);

    protected async Task UploadAsync(string name, byte[] content)
    {
        // Blazor listens to the box only a moment after drawing it.
        var box = Page.Locator("input[type=file]").First;
        await Eventually.HoldsAsync(() => box.EvaluateAsync<bool>("box => '_blazorInputFileNextFileId' in box"));
        await box.SetInputFilesAsync(
            new FilePayload
            {
                Name = name,
                MimeType = "text/csv",
                Buffer = content,
            }
        );
    }

    protected async Task<byte[]> DownloadAsync(Func<Task> click) =>
        await File.ReadAllBytesAsync(await (await Page.RunAndWaitForDownloadAsync(click)).PathAsync());

    /// <summary>Fails on a serious finding of axe, or on a page that is wider than its window.</summary>
    protected async Task CheckAccessAsync()
    {
        // A colour that is still fading in would be judged half-way.
        await Page.AddStyleTagAsync(new() { Content = "* { transition: none !important; }" });
        var serious =
            from violation in (await Page.RunAxe()).Violations
            where violation.Impact is "serious" or "critical"
            select $"{violation.Id}: {violation.Nodes[0].Html}";
        Assert.Equal("", string.Join('\n', serious));
        Assert.False(await Page.EvaluateAsync<bool>("document.documentElement.scrollWidth > innerWidth"));
    }
}
