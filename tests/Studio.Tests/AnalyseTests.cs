using System.IO.Compression;
using PdSim.Silo.Tests.Rig;
using PdSim.Studio.Tests.Rig;
using static Microsoft.Playwright.Assertions;

namespace PdSim.Studio.Tests;

[Collection(nameof(Chromium))]
public class AnalyseTests(Chromium chromium) : BrowserTest(chromium)
{
    [BrowserFact]
    public async Task An_appraisal_gives_the_bytes_of_the_command_that_its_form_shows()
    {
        Studio.Write("one.yaml", OneYear);
        await StartAsync("analyse?model=one.yaml&analysis=appraise");
        await Field("Iterations").FillAsync("many");
        await PressAsync("Run");
        await SeeAsync("“Iterations” takes a whole number");
        await CheckAccessAsync();
        await Field("Iterations").FillAsync("50");
        const string Command = "pdsim appraise one.yaml --iterations 50 --out ";
        await Expect(Page.Locator(".command")).ToHaveTextAsync(Command + "results/one-appraise-1");
        var byCommand = Studio.RunAsync(Command + "../by-command");
        await PressAsync("Run");

        await Expect(Finding).ToContainTextAsync("£10,000 per QALY");
        await CheckAccessAsync();
        _ = (await byCommand).Success;
        byte[] Expected(string file) => File.ReadAllBytes(Studio.Workspace.PathOf($"by-command/{file}"));
        Assert.Equal(Expected("report.docx"), await DownloadAsync(() => FollowAsync("Word")));
        Assert.Equal(Expected("results.xlsx"), await DownloadAsync(() => FollowAsync("Excel")));
        using var zip = new ZipArchive(new MemoryStream(await DownloadAsync(() => FollowAsync("Whole folder"))));
        zip.ExtractToDirectory(Studio.Workspace.PathOf("unzipped"));
        Assert.Equal(Expected("result.json"), File.ReadAllBytes(Studio.Workspace.PathOf("unzipped/result.json")));
    }

    [BrowserFact]
    public async Task A_run_outlives_its_tab_and_can_be_cancelled_and_resumed_even_after_a_restart()
    {
        await StartAsync("analyse?model=dementia-england&analysis=psa");
        await Field("Iterations").FillAsync("50000");
        await PressAsync("Run");
        await SeeAsync(" left");

        await NewTabAsync();
        await GoAsync("results");
        await PressAsync("Cancel");
        await SeeAsync("Cancelled. Resume it");
        await CheckAccessAsync();

        Studio.Process.Kill();
        await StartAsync("results");
        await PressAsync("Resume");
        await SeeAsync(" left");
    }

    [BrowserFact]
    public async Task A_cluster_runs_a_form_and_lists_the_result_that_a_command_left_on_it()
    {
        var cluster = (await new SiloProcess(Studio.Workspace).StartAsync()).Gateway;
        Studio.Write("one.yaml", OneYear);
        _ = (await Studio.RunAsync($"pdsim run one.yaml --set price=2000 --cluster {cluster} --detach")).Success;

        await StartAsync("results", "--cluster", cluster);
        await PressAsync("Open");

        await Expect(Finding).ToContainTextAsync("£20,000 per QALY");
        using var word = new ZipArchive(new MemoryStream(await DownloadAsync(() => FollowAsync("Word"))));
        Assert.Contains(
            "£20,000 per QALY",
            await new StreamReader(word.GetEntry("word/document.xml")!.Open()).ReadToEndAsync()
        );

        await GoAsync("analyse?model=one.yaml&analysis=break-even");
        await Page.Locator("#field--vary").FillAsync("price");
        await PressAsync("Run");
        await Expect(Finding).ToContainTextAsync("2,000");
        Assert.Contains("break-even", (await Studio.RunAsync($"pdsim studies list --cluster {cluster}")).Success);
    }

    [BrowserFact]
    public async Task A_posterior_is_sampled_from_uploaded_data_and_its_model_can_be_explored()
    {
        Studio.Write("one.yaml", OneYear.Replace("price * treated", "price + 100 * treated"));
        await StartAsync("analyse?model=one.yaml&analysis=calibrate");
        await UploadAsync("seen.csv", "cost,se\n1500,1\n"u8.ToArray());
        await Expect(Page.Locator(".command")).ToContainTextAsync("--observed data/seen.csv");
        await Page.Locator("#field--vary").FillAsync("price");
        await Field("Sample the posterior").CheckAsync();
        await Field("Draws").FillAsync("200");
        await PressAsync("Run");
        await FollowAsync("Open the calibrated model");

        await Expect(Finding).ToContainTextAsync("£1,000 per QALY");
        Assert.InRange(double.Parse(await Field("Price of the drug").InputValueAsync()), 1499, 1501);
    }

    [BrowserFact]
    public async Task A_chosen_survival_fit_and_an_estimated_rate_go_into_a_model()
    {
        Studio.Write("one.yaml", OneYear);
        await StartAsync("data");
        await UploadAsync("trial.csv", File.ReadAllBytes(Repository.PathOf("examples/survival/trial.csv")));
        await Page.Locator("#field--time").SelectOptionAsync("os_months");
        await Page.Locator("#field--event").SelectOptionAsync("died");
        await Field("Arm").SelectOptionAsync("arm");
        await Field("Unit of time").SelectOptionAsync("months");
        await PressAsync("Estimate");
        await Field("Curve for drug").SelectOptionAsync("weibull");
        await SeeAsync("The weibull fit for drug, on to the horizon");
        await SeeAsync("Each fit for drug over the Kaplan-Meier estimate");
        await CheckAccessAsync();
        await PressAsync("Add to the model");
        await SeeAsync("one.yaml now extends one-fit.yaml");

        Assert.Contains("fit_drug: fit_drug_weibull", Studio.Read("one.yaml"));
        var fit = "pdsim survival fit data/trial.csv --time os_months --event died --arm arm --unit months";
        _ = (await Studio.RunAsync(fit + " --prefix fit --as-curves ../fit.yaml")).Success;
        Assert.Equal(File.ReadAllText(Studio.Workspace.PathOf("fit.yaml")), Studio.Read("one-fit.yaml"));

        await PressAsync("Add to the model");
        await SeeAsync("from one-fit.yaml; give another start for each name");

        await PressAsync("Rates");
        await UploadAsync("counts.csv", "cases,years\n20,100\n"u8.ToArray());
        await Page.Locator("#field--cases").SelectOptionAsync("cases");
        await Field("Person-years").SelectOptionAsync("years");
        await PressAsync("Estimate");
        await PressAsync("Add to the model");
        await SeeAsync("one.yaml now extends one-parameters.yaml");
        Assert.Contains(
            "£5,000 per QALY",
            (await Studio.RunAsync("pdsim run one.yaml --set gain=rate")).Success.ReplaceLineEndings(" ")
        );

        Studio.Write("data/counts.csv", "cases,years\n7531,10000\n");
        await SeeAsync("Out of date: the data have changed");
        await Expect(Page.Locator(".raw")).ToContainTextAsync("7531");
        await PressAsync("Estimate");
        await Expect(Page.Locator(".answer:not(.stale)")).ToContainTextAsync("7,531");
    }
}
