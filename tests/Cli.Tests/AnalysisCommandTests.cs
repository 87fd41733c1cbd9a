using System.Text.Json;

namespace PdSim.Cli.Tests;

public sealed class AnalysisCommandTests : IDisposable
{
    private const string Model = """
        format: 1
        time: {cycles: 3, start: 2024}
        parameters:
          risk: {value: 0.2, range: [0.05, 0.3], distribution: beta, source: "A guess"}
          price: {value: 100, range: [10, 9000], distribution: "gamma(cv=0.2)"}
          treated: 0
        population: {baseline: {people: 1000}}
        traits: {smoker: 0.3}
        states: {health: [well, dead]}
        dead: [dead]
        cycle:
          - die: {from: well, to: dead, probability: risk * (1 + smoker) / (1 + treated)}
        costs: {drug: {per_year: price * treated}}
        qalys: {own: {per_year: 1}}
        scenarios: {usual: {}, drug: {treated: 1}}
        """;

    private readonly Workspace workspace = new();

    public AnalysisCommandTests()
    {
        workspace.Write("model.yaml", Model);
        workspace.Write("seen.csv", "year,deaths\n2024,130\n");
        workspace.Write("cases.csv", "case;risk;price\nlow;0,1;1,2340\nusual;;\n");
    }

    [Theory]
    [InlineData("psa --iterations 50 --group both=risk,price --compare usual:drug")]
    [InlineData("one-way --vary risk --vary price=50,150 --measure icer --measure deaths")]
    [InlineData("sweep --cases cases.csv")]
    [InlineData("break-even --vary price")]
    [InlineData("attribute --measure deaths")]
    [InlineData("validate --observed seen.csv")]
    public async Task An_analysis_is_repeated_from_its_folder_to_the_byte(string command)
    {
        var words = command.Split(' ');
        var first = await workspace.RunAsync([words[0], "model.yaml", .. words[1..], "--threads", "1", "--out", "out"]);
        Assert.Contains("Method: exact", first.Success);

        var manifest = JsonElement.Parse(File.ReadAllText(workspace.PathOf("out/manifest.json")));
        var again = await workspace.RunInAsync(
            "out",
            manifest.GetProperty("arguments").EnumerateArray().Select(word => word.GetString()!).Append("--json")
        );

        Assert.Equal(File.ReadAllText(workspace.PathOf("out/result.json")), again.Success);
        if (words[0] == "psa")
        {
            var costs = File.ReadAllLines(workspace.PathOf("out/draws-costs.csv"));
            Assert.Equal(("usual,drug", 51), (costs[0], costs.Length));
            Assert.Equal(
                again
                    .Json.GetProperty("scenarios")
                    .GetProperty("drug")
                    .GetProperty("summary")
                    .GetProperty("cost")
                    .GetProperty("mean")
                    .GetDouble(),
                costs.Skip(1).Average(row => double.Parse(row.Split(',')[1])),
                1e-6
            );
            Assert.Equal("risk,price", File.ReadLines(workspace.PathOf("out/draws-parameters.csv")).First());
        }
    }

    [Fact]
    public async Task A_calibrated_model_loads_from_its_folder_and_gives_the_observed_figure()
    {
        Assert.Contains(
            "risk = 0.1",
            (
                await workspace.RunAsync(
                    "calibrate",
                    "model.yaml",
                    "--observed",
                    "seen.csv",
                    "--vary",
                    "risk",
                    "--out",
                    "out"
                )
            ).Success
        );
        File.Delete(workspace.PathOf("model.yaml"));

        var run = (await workspace.RunAsync("run", "out/calibrated.yaml", "--json")).Json;

        Assert.Equal(
            130,
            run.GetProperty("scenarios")
                .GetProperty("usual")
                .GetProperty("by_cycle")
                .GetProperty("deaths")[0]
                .GetDouble(),
            1e-5
        );
    }

    [Fact]
    public async Task Steps_of_a_tenth_land_on_the_numbers_that_were_meant()
    {
        var cases = (
            await workspace.RunAsync("sweep", "model.yaml", "--vary", "risk=0.3:0:-0.1", "--json")
        ).Json.GetProperty("cases");

        Assert.Equal(
            [0.3, 0.2, 0.1, 0],
            cases.EnumerateArray().Select(one => one.GetProperty("values").GetProperty("risk").GetDouble())
        );
    }

    [Theory]
    [InlineData("sweep --vary risk=0:1:0", "the step must lead")]
    [InlineData("sweep --vary price=1,000,2,500", "a value is repeated or cut in two")]
    [InlineData("sweep --vary risk=0,1,0,2", "a value is repeated or cut in two")]
    [InlineData("one-way --vary risk=0,1,0,2", "takes NAME or NAME=LOW,HIGH")]
    [InlineData("sweep --cases seen.csv", "seen.csv:1:1: there is no parameter or formula \"year\"")]
    public async Task A_slip_in_what_is_varied_is_named(string command, string message)
    {
        var finished = await workspace.RunAsync([.. command.Split(' '), "model.yaml"]);

        Assert.Equal(2, finished.ExitCode);
        Assert.Contains(message, finished.Error);
    }

    [Fact]
    public async Task Remarks_beside_cases_are_passed_over_and_a_row_of_totals_is_no_case()
    {
        const string Cases = "Name,price,Remarks\nlow,50,from 2023\nhigh,150,\n";
        workspace.Write("remarks.csv", Cases);
        workspace.Write("totals.csv", Cases + "Total,200,\n");

        var remarks = await workspace.RunAsync("sweep", "model.yaml", "--cases", "remarks.csv", "--json");
        var totals = await workspace.RunAsync("sweep", "model.yaml", "--cases", "totals.csv");

        Assert.Equal(
            [50, 150],
            JsonElement
                .Parse(remarks.Success)
                .GetProperty("cases")
                .EnumerateArray()
                .Select(one => one.GetProperty("values").GetProperty("price").GetInt32())
        );
        Assert.Contains("\"Remarks\" is passed over", remarks.Error);
        Assert.Equal(2, totals.ExitCode);
        Assert.Contains("totals.csv:4:1: \"Total\" looks like a row of totals", totals.Error);
    }

    public void Dispose() => workspace.Dispose();
}
