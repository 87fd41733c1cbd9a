using Microsoft.Playwright;
using PdSim.Studio.Tests.Rig;
using static Microsoft.Playwright.Assertions;

namespace PdSim.Studio.Tests;

[Collection(nameof(Chromium))]
public class ExploreTests(Chromium chromium) : BrowserTest(chromium)
{
    [BrowserFact]
    public async Task An_empty_folder_leads_to_a_first_result_with_the_charts_that_the_command_draws()
    {
        await StartAsync("");
        await SeeAsync("There are no models here yet");
        await CheckAccessAsync();
        await PressAsync("Start a first model");
        await Expect(Finding).ToContainTextAsync("per QALY");

        var command = await Page.Locator(".command").InnerTextAsync();
        _ = (await Studio.RunAsync(command + " --out ../by-command")).Success;

        byte[] ByCommand(string chart) => File.ReadAllBytes(Studio.Workspace.PathOf($"by-command/charts/{chart}"));
        Assert.Equal(ByCommand("plane.png"), await DownloadAsync(() => PressAsync("Save as PNG")));
        Assert.Equal(ByCommand("plane.svg"), await DownloadAsync(() => FollowAsync("Save as SVG")));
    }

    [BrowserFact]
    public async Task The_icer_follows_the_price_which_can_be_kept_as_a_case_or_saved()
    {
        Studio.Write("one.yaml", OneYear);
        await StartAsync("explore?model=one.yaml");
        await Expect(Finding).ToContainTextAsync("£10,000 per QALY");
        await Field("Search inputs").FillAsync("tariff");
        await Expect(Page.Locator(".input")).ToHaveCountAsync(1);

        await Field("Slider for Price of the drug").PressAsync("End");
        await Expect(Finding).ToContainTextAsync("£30,000 per QALY");
        await Page.Locator(".plot")
            .First.HoverAsync(
                new()
                {
                    Position = new() { X = 360, Y = 20 },
                }
            );
        await Expect(Page.GetByRole(AriaRole.Tooltip)).ToContainTextAsync("Incremental cost: £3,000");
        await Field("Name of the case").FillAsync("Dear");
        await PressAsync("Keep as a case");
        await SeeAsync("The case is kept");
        await CheckAccessAsync();

        await Field("Price of the drug").FillAsync("1,500");
        await SeeAsync("Out of date: correct or reset");
        await Expect(Page.Locator(".answer.stale")).ToBeVisibleAsync();
        await PressAsync("Reset all");
        await Expect(Finding).ToContainTextAsync("£10,000 per QALY");
        await PressAsync("Dear");
        await PressAsync("Save 1 change to the model");
        await SeeAsync("Saved 1 change");

        Assert.Equal(OneYear.Replace("value: 1000", "value: 3000"), Studio.Read("one.yaml"));
        Assert.Contains("Dear", (await Studio.RunAsync("pdsim sweep one.yaml --cases one.cases.csv")).Success);

        Studio.Write("one.yaml", OneYear.Replace("gain: 0.1", "gain: 0.25"));
        await Expect(Finding).ToContainTextAsync("£4,000 per QALY");

        Studio.Write("one.cases.csv", "case,price\nCheap,500\n");
        await PressAsync("Cheap");
        await Expect(Finding).ToContainTextAsync("£2,000 per QALY");
    }

    [BrowserFact]
    public async Task A_slider_reaches_both_ends_of_a_range_that_is_not_round()
    {
        Studio.Write("one.yaml", OneYear.Replace("[500, 3000]", "[126.45, 1983.65]"));
        await StartAsync("explore?model=one.yaml");
        await Expect(Finding).ToContainTextAsync("£10,000 per QALY");

        (string Key, string Price)[] moves = [("End", "1983.65"), ("ArrowLeft", "1980"), ("Home", "126.45")];
        foreach (var (key, price) in moves)
        {
            await Field("Slider for Price of the drug").PressAsync(key);
            await Expect(Field("Price of the drug")).ToHaveValueAsync(price);
        }
    }

    [BrowserFact]
    public async Task A_derived_input_follows_a_change_even_while_another_box_holds_no_number()
    {
        Studio.Write("one.yaml", OneYear.Replace("gain: 0.1", "gain: price / 10000"));
        await StartAsync("explore?model=one.yaml");
        await Expect(Finding).ToContainTextAsync("£10,000 per QALY");

        await Field("Treated").FillAsync("x");
        await Field("Price of the drug").FillAsync("2000");

        await Expect(Field("Gain")).ToHaveValueAsync("0.2");
    }

    [BrowserFact]
    public async Task A_model_of_individuals_shows_its_noise_and_users_text_stays_text()
    {
        const string Markup = "<img src=x onerror=alert(1)>";
        var events = File.ReadAllText(Repository.PathOf("examples/hip-replacement-events.yaml"));
        Studio.Write("hip.yaml", events.Replace("title: ", $"title: {Markup} "));
        await StartAsync("explore?model=hip.yaml");

        await SeeAsync("This is a sample of 100,000 people");
        await SeeAsync("Standard error");
        await Expect(Page.Locator("h1")).ToContainTextAsync(Markup);
        await Expect(Page.Locator("img[src=x]")).ToHaveCountAsync(0);
    }
}
