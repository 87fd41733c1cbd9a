using System.CommandLine;
using System.Text.Json;
using System.Text.RegularExpressions;
using PdSim.Cli.Statistics;
using PdSim.Reports;
using PdSim.Statistics;
using PdSim.Statistics.Pages;

namespace PdSim.Cli.Tests;

/// <summary>Command lines on the example tables, parsed and run in this process.</summary>
public partial class StatisticsExampleTests
{
    private static readonly Dictionary<string, JsonElement> Cases = JsonElement
        .Parse(File.ReadAllText(Repository.PathOf("tests/data/statistics/expected.json")))
        .EnumerateArray()
        .ToDictionary(known => known.GetProperty("name").GetString()!);

    public static TheoryData<string> CaseNames => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(CaseNames))]
    public void A_worked_case_gives_its_known_figures(string name)
    {
        var known = Cases[name];

        var result = JsonElement.Parse(StatisticsJson.Write(Analyse(known.GetProperty("command").GetString()!)));

        Assert.All(known.GetProperty("expect").EnumerateObject(), figure =>
            Assert.Equal(
                figure.Value.GetDouble(),
                figure.Name.Split('/').Aggregate(result, Child).GetDouble(),
                Math.Abs(figure.Value.GetDouble()) * known.GetProperty("tolerance").GetDouble()
            )
        );
    }

    [Theory]
    [InlineData("epi rates", "rates-by-age")]
    [InlineData("epi standardize", "rates-by-age")]
    [InlineData("epi poisson", "rate-ratios")]
    [InlineData("epi ratio", "trace-intercept")]
    [InlineData("dx accuracy", "accuracy")]
    [InlineData("dx latent-class", "density-prevalence")]
    [InlineData("dx logistic", "odds-ratios")]
    [InlineData("dx roc", "roc")]
    public void The_manual_s_example_gives_the_figures_that_it_quotes_and_a_chart_from_its_saved_result(
        string analysis,
        string chart
    )
    {
        var example = Example()
            .Matches(File.ReadAllText(Repository.PathOf("docs/statistics.md")))
            .Single(match => match.Groups["command"].Value.StartsWith(analysis + " ", StringComparison.Ordinal));
        using var workspace = new Workspace();
        var shown = new StringWriter();

        var json = StatisticsJson.Write(Analyse(example.Groups["command"].Value));
        var saved = StatisticsJson.Read(json)!;
        TerminalReport.Write(StatisticsPage.Of(saved), shown, 120, colour: false);
        OutputFolder.Write(
            workspace.PathOf("saved"),
            StatisticsPage.Of(saved),
            json,
            new Dictionary<string, byte[]>(),
            _ => { },
            default
        );

        Assert.Equal(json, StatisticsJson.Write(saved));
        Assert.All(Figure().Matches(example.Groups["text"].Value), figure =>
            Assert.Contains(figure.Value, shown.ToString())
        );
        Assert.True(File.Exists(workspace.PathOf($"saved/charts/{chart}.png")));
    }

    private static StatisticsResult Analyse(string command)
    {
        var words = command
            .Split(' ')
            .Select(word =>
                word.EndsWith(".csv", StringComparison.Ordinal)
                    ? Repository.PathOf("examples/statistics/" + word)
                    : word
            );
        var parsed = new RootCommand { new EpiCommand(), new DxCommand() }.Parse([.. words]);
        Assert.Empty(parsed.Errors);
        return ((StatisticsCommand)parsed.CommandResult.Command).Analyse(parsed, default);
    }

    // An item of a list is found by its place, or by its keys.
    private static JsonElement Child(JsonElement parent, string step) =>
        parent.ValueKind == JsonValueKind.Object ? parent.GetProperty(step)
        : int.TryParse(step, out var place) ? parent[place]
        : parent
            .EnumerateArray()
            .Single(group =>
                string.Join(' ', group.GetProperty("keys").EnumerateObject().Select(key => key.Value.GetString()))
                == step
            );

    [GeneratedRegex(@"^(?<text>.+)\n\n```sh\npdsim (?<command>.+)", RegexOptions.Multiline)]
    private static partial Regex Example();

    [GeneratedRegex(@"[0-9]+\.[0-9]+")]
    private static partial Regex Figure();
}
