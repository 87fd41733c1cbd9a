using System.Text.Json;

namespace PdSim.Cli.Tests;

public sealed class StatisticsCommandTests : IDisposable
{
    private const string Rates = "epi rates registry.csv --cases cases --person-years person_years";

    private static readonly Dictionary<string, JsonElement> Cases = JsonElement.Parse(File.ReadAllText(Repository.PathOf("tests/data/statistics/expected.json")))
        .EnumerateArray().ToDictionary(known => known.GetProperty("name").GetString()!);

    private readonly Workspace workspace = new();

    public StatisticsCommandTests()
    {
        foreach (var file in Directory.GetFiles(Repository.PathOf("examples/statistics")))
        {
            File.Copy(file, workspace.PathOf(Path.GetFileName(file)));
        }
    }

    public static TheoryData<string> CaseNames => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(CaseNames))]
    public async Task A_worked_case_gives_its_known_figures(string name)
    {
        var known = Cases[name];

        var result = (await workspace.RunInAsync(Repository.PathOf("examples/statistics"), [.. known.GetProperty("command").GetString()!.Split(' '), "--json"])).Json;

        Assert.All(known.GetProperty("expect").EnumerateObject(), figure => Assert.Equal(
            figure.Value.GetDouble(), figure.Name.Split('/').Aggregate(result, Child).GetDouble(), Math.Abs(figure.Value.GetDouble()) * known.GetProperty("tolerance").GetDouble()));
    }

    [Theory]
    [InlineData(Rates + " --by sex,age --per 1000", "18.29 (18.18 to 18.41)", "rates-by-age")]
    [InlineData("epi standardize registry.csv --cases cases --person-years person_years --age age --standard who --per 1000", "21.30 (21.17 to 21.44)", "rates-by-age")]
    [InlineData("epi poisson registry.csv --cases cases --person-years person_years --terms age,sex", "21.54", "rate-ratios")]
    [InlineData("epi ratio surveys.csv --prevalent prevalent --population population --cases cases --person-years person_years --terms survey --draws 500", "R-hat", "trace-intercept")]
    [InlineData("dx accuracy screening.csv --truth diagnosis --positive dementia --tests ad8,mmse --count count", "0.8889", "accuracy")]
    [InlineData("dx latent-class ad8.csv --tests ad8 --count count --priors priors-dementia.csv --draws 500", "rests on the priors", "density-prevalence")]
    [InlineData("dx logistic screening.csv --outcome diagnosis --positive dementia --terms ad8,mmse --count count", "101.73", "odds-ratios")]
    [InlineData("dx roc mmse-bands.csv --truth diagnosis --positive dementia --score mmse --direction lower --count count", "<= 21", "roc")]
    public async Task A_saved_result_is_drawn_again_as_it_was(string command, string shown, string chart)
    {
        var first = (await workspace.RunAsync([.. command.Split(' '), "--out", "saved"])).Success;
        var picture = workspace.PathOf($"saved/charts/{chart}.png");
        var drawn = File.ReadAllBytes(picture);
        File.Delete(picture);

        var again = (await workspace.RunAsync("report", "saved")).Success;

        Assert.Contains(shown, first);
        Assert.Equal(first, again);
        Assert.Equal(drawn, File.ReadAllBytes(picture));
    }

    [Fact]
    public async Task The_manifest_repeats_a_run_from_inside_its_folder()
    {
        var first = await workspace.RunAsync("dx latent-class screening.csv --tests ad8,mmse --count count --priors priors-dementia.csv --dependence --draws 100 --seed 9 --level 0.9 --out saved --json".Split(' '));
        var arguments = JsonElement.Parse(File.ReadAllText(workspace.PathOf("saved/manifest.json"))).GetProperty("arguments").EnumerateArray().Select(word => word.GetString()!);

        Assert.Equal(first.Success, (await workspace.RunInAsync("saved", arguments.Append("--json"))).Success);
    }

    [Fact]
    public async Task Parameters_replace_earlier_estimates_but_never_a_model()
    {
        var model = workspace.Write("model.yaml", "format: 1\n");

        _ = (await workspace.RunAsync($"{Rates} --as-parameters parts/onset.yaml".Split(' '))).Success;
        _ = (await workspace.RunAsync($"{Rates} --as-parameters parts/onset.yaml --prefix onset_".Split(' '))).Success;
        var refused = await workspace.RunAsync($"{Rates} --as-parameters {model}".Split(' '));

        Assert.Contains("  onset_rate:\n", File.ReadAllText(Assert.Single(Directory.GetFiles(workspace.PathOf("parts")))));
        Assert.Equal((2, "format: 1\n"), (refused.ExitCode, File.ReadAllText(workspace.PathOf(model))));
    }

    [Theory]
    [InlineData("epi rates registry.csv --cases case", "registry.csv:1: there is no column \"case\"; did you mean \"cases\"?")]
    [InlineData("epi rates absent.csv --cases cases", "absent.csv: there is no such file")]
    [InlineData("epi rates registry.csv", "--cases")]
    [InlineData(Rates + " --by sex,", "--by has an empty item")]
    [InlineData("epi standardize registry.csv --cases cases --age age --standard esp2103", "did you mean \"esp2013\"?")]
    [InlineData("dx roc ad8.csv --truth ad8 --score count --direction up", "--direction takes higher or lower")]
    public async Task Bad_input_gets_one_line_and_leaves_nothing_behind(string command, string message)
    {
        var finished = await workspace.RunAsync([.. command.Split(' '), "--out", "saved", "--as-parameters", "estimates.yaml"]);

        Assert.Equal((2, ""), (finished.ExitCode, finished.Output));
        Assert.Contains(message, Assert.Single(finished.Error.TrimEnd().Split('\n')));
        Assert.False(Path.Exists(workspace.PathOf("saved")) || Path.Exists(workspace.PathOf("estimates.yaml")));
    }

    public void Dispose() => workspace.Dispose();

    // An item of a list is found by its place, or by its keys.
    private static JsonElement Child(JsonElement parent, string step) =>
        parent.ValueKind == JsonValueKind.Object ? parent.GetProperty(step)
        : int.TryParse(step, out var place) ? parent[place]
        : parent.EnumerateArray().Single(group => string.Join(' ', group.GetProperty("keys").EnumerateObject().Select(key => key.Value.GetString())) == step);
}
