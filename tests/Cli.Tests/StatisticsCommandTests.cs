using System.Text.Json;

namespace PdSim.Cli.Tests;

public sealed class StatisticsCommandTests : IDisposable
{
    private const string Rates = "epi rates registry.csv --cases cases --person-years person_years";

    private readonly Workspace workspace = new();

    public StatisticsCommandTests()
    {
        foreach (var file in Directory.GetFiles(Repository.PathOf("examples/statistics")))
        {
            File.Copy(file, workspace.PathOf(Path.GetFileName(file)));
        }
    }

    [Fact]
    public async Task A_saved_result_is_drawn_again_as_it_was()
    {
        var first = (await workspace.RunAsync($"{Rates} --by sex,age --per 1000 --out saved".Split(' '))).Success;
        var picture = workspace.PathOf("saved/charts/rates-by-age.png");
        var drawn = File.ReadAllBytes(picture);
        File.Delete(picture);

        var again = (await workspace.RunAsync("report", "saved")).Success;

        Assert.Contains("18.29 (18.18 to 18.41)", first);
        Assert.Equal(first, again);
        Assert.Equal(drawn, File.ReadAllBytes(picture));
    }

    [Fact]
    public async Task The_manifest_repeats_a_run_from_inside_its_folder()
    {
        var first = await workspace.RunAsync(
            "dx latent-class screening.csv --tests ad8,mmse --count count --priors priors-dementia.csv --dependence --draws 100 --seed 9 --level 0.9 --out saved --json".Split(
                ' '
            )
        );
        var arguments = JsonElement
            .Parse(File.ReadAllText(workspace.PathOf("saved/manifest.json")))
            .GetProperty("arguments")
            .EnumerateArray()
            .Select(word => word.GetString()!);

        Assert.Equal(first.Success, (await workspace.RunInAsync("saved", arguments.Append("--json"))).Success);
    }

    [Fact]
    public async Task Parameters_replace_earlier_estimates_but_never_a_model()
    {
        var model = workspace.Write("model.yaml", "format: 1\n");

        _ = (await workspace.RunAsync($"{Rates} --as-parameters parts/onset.yaml".Split(' '))).Success;
        _ = (await workspace.RunAsync($"{Rates} --as-parameters parts/onset.yaml --prefix onset_".Split(' '))).Success;
        var refused = await workspace.RunAsync($"{Rates} --as-parameters {model}".Split(' '));

        Assert.Contains(
            "  onset_rate:\n",
            File.ReadAllText(Assert.Single(Directory.GetFiles(workspace.PathOf("parts"))))
        );
        Assert.Equal((2, "format: 1\n"), (refused.ExitCode, File.ReadAllText(workspace.PathOf(model))));
    }

    [Theory]
    [InlineData(
        "epi rates registry.csv --cases case",
        "registry.csv:1: there is no column \"case\"; did you mean \"cases\"?"
    )]
    [InlineData("epi rates absent.csv --cases cases", "absent.csv: there is no such file")]
    [InlineData("epi rates registry.csv", "--cases")]
    [InlineData(Rates + " --by sex,", "--by has an empty item")]
    [InlineData("epi standardize registry.csv --cases cases --age age --standard esp2103", "did you mean \"esp2013\"?")]
    [InlineData("dx roc ad8.csv --truth ad8 --score count --direction up", "--direction takes higher or lower")]
    public async Task Bad_input_gets_one_line_and_leaves_nothing_behind(string command, string message)
    {
        var finished = await workspace.RunAsync([
            .. command.Split(' '),
            "--out",
            "saved",
            "--as-parameters",
            "estimates.yaml",
        ]);

        Assert.Equal((2, ""), (finished.ExitCode, finished.Output));
        Assert.Contains(message, Assert.Single(finished.Error.TrimEnd().Split('\n')));
        Assert.False(Path.Exists(workspace.PathOf("saved")) || Path.Exists(workspace.PathOf("estimates.yaml")));
    }

    public void Dispose() => workspace.Dispose();
}
