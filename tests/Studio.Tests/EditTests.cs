using System.Text;
using Microsoft.Playwright;
using PdSim.Studio.Tests.Rig;
using static Microsoft.Playwright.Assertions;

namespace PdSim.Studio.Tests;

[Collection(nameof(Chromium))]
public class EditTests(Chromium chromium) : BrowserTest(chromium)
{
    private ILocator Text => Page.Locator(".view-lines");

    [BrowserFact]
    public async Task The_editor_completes_names_explains_them_and_marks_an_error_at_its_line()
    {
        const string Model = OneYear + "formulas:\n  twice: 2";
        Studio.Write("one.yaml", Model);
        await StartAsync("edit?model=one.yaml");
        await SeeAsync("No problems were found");
        await CheckAccessAsync();
        await Text.GetByText("price", new() { Exact = true }).First.HoverAsync();
        await Expect(Page.Locator(".monaco-hover:visible")).ToContainTextAsync("Source: The tariff");

        await TypeAtEndAsync(" * pri");
        await Expect(Page.Locator(".problems")).ToContainTextAsync("Line 17");
        await Expect(Page.Locator(".squiggly-error")).ToBeVisibleAsync();
        await Expect(Page.Locator(".suggest-widget.visible .focused")).ToContainTextAsync("price");
        await Page.Keyboard.PressAsync("Tab");
        await Page.Keyboard.PressAsync("Control+s");

        await Eventually.HoldsAsync(() => Studio.Read("one.yaml") == Model + " * price");
        await Expect(Page.Locator(".squiggly-error")).ToHaveCountAsync(0);
    }

    [BrowserFact]
    public async Task Unsaved_text_survives_a_restart_and_a_change_made_elsewhere_is_never_lost_unasked()
    {
        Studio.Write("one.yaml", OneYear);
        await StartAsync("edit?model=one.yaml");
        await SeeAsync("No problems were found");
        Studio.Write("one.yaml", OneYear + "# first\n");
        await Expect(Text).ToContainTextAsync("first");
        await TypeAtEndAsync("# mine");
        await SeeAsync("Not saved");

        Studio.Process.Kill();
        await Expect(Page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("run pdsim studio again");
        Studio.Write("one.yaml", OneYear + "# theirs\n");
        await StartAsync("edit?model=one.yaml");

        await Expect(Text).ToContainTextAsync("mine");
        await PressAsync("Save");
        await SeeAsync("choose under Edit which version to keep");
        Assert.EndsWith("# theirs\n", Studio.Read("one.yaml"));
        await PressAsync("Save mine over it");
        await Eventually.HoldsAsync(() => Studio.Read("one.yaml") == OneYear + "# first\n# mine");
    }

    [BrowserFact]
    public async Task Unsaved_text_in_a_parent_is_flagged_on_the_pages_of_its_child()
    {
        Studio.Write("one.yaml", OneYear);
        Studio.Write("child.yaml", "extends: one.yaml\n");
        await StartAsync("edit?model=one.yaml");
        await SeeAsync("No problems were found");
        await TypeAtEndAsync("# mine");
        await SeeAsync("Not saved");

        await GoAsync("explore?model=child.yaml");

        await SeeAsync("there are unsaved changes to one.yaml");
    }

    [BrowserFact]
    public async Task An_uploaded_table_is_added_by_its_range_and_columns_and_shown_as_it_is_read()
    {
        Studio.Write("one.yaml", OneYear);
        await StartAsync("tables?model=one.yaml");
        await UploadAsync("rates.exe", [1]);
        await SeeAsync("rates.exe: this is not a table");

        await UploadAsync("rates.csv", Encoding.UTF8.GetBytes("x,y,z\n1,Age group,Rate\n2,0-49,0.01\n3,50+,0.2\n"));
        await SeeAsync("3. The columns");
        await Field("2. The range of cells").FillAsync("B2:C");
        await Page.Keyboard.PressAsync("Tab");
        await Field("Name of Rate").FillAsync("risk");
        await CheckAccessAsync();
        await PressAsync("Add to the model");

        await Expect(Page.GetByRole(AriaRole.Row).Last).ToHaveTextAsync("50 and over0.2");
        Assert.StartsWith(OneYear, Studio.Read("one.yaml"));
        _ = (await Studio.RunAsync("pdsim run one.yaml --set gain=risk")).Success;
    }

    [BrowserFact]
    public async Task A_built_in_model_is_read_only_until_it_is_copied_and_the_keyboard_can_leave_the_editor()
    {
        await StartAsync("edit?model=cvd-therapy-corrected");
        await SeeAsync("Read-only");
        await Expect(Text).ToContainTextAsync("title:");
        await Expect(Page.Locator(".diagrams img")).ToBeVisibleAsync();

        await PressAsync("Copy to my folder");
        await SeeAsync("Ctrl+M lets Tab leave");
        await Text.ClickAsync();
        await Page.Keyboard.PressAsync("Control+m");
        await Page.Keyboard.PressAsync("Tab");

        await Expect(Field("Problems")).ToBeFocusedAsync();
    }

    private async Task TypeAtEndAsync(string text)
    {
        await Text.ClickAsync();
        await Page.Keyboard.PressAsync("Control+End");
        await Page.Keyboard.InsertTextAsync(text);
    }
}
