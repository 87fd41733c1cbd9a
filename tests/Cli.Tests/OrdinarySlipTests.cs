namespace PdSim.Cli.Tests;

/// <summary>Input that may be misread, and results that may mislead, as a user of the commands meets them.</summary>
public sealed class OrdinarySlipTests : IDisposable
{
    private const string Model = """
        format: 1
        time: {cycles: 3, cycle_length: 0.1}
        thresholds: [20000]
        parameters:
          price: {value: 1200, distribution: "gamma(cv=0.2)"}
          gain: {value: 0.06, range: [0.05, 0.07]}
          treated: 0
        population: {baseline: {ages: 63.2 + 0.2, people: 1}}
        states: {health: [well, dead]}
        dead: [dead]
        cycle:
          - die: {from: alive, to: dead, probability: 0.1}
        costs: {care: {per_year: 100 + treated * price}}
        qalys: {patient: {per_year: 0.8 + treated * gain}}
        scenarios: {usual: {}, --x: {treated: 1}}
        """;

    private readonly Workspace workspace = new();

    public OrdinarySlipTests() => workspace.Write("m.yaml", Model);

    [Theory]
    [InlineData("one-way m.yaml --vary price=1,500", "write 1500")]
    [InlineData("break-even m.yaml --vary price=1,500", "write 1500")]
    [InlineData("sweep m.yaml --vary price=900,1,250", "write 1250")]
    [InlineData("sweep m.yaml --cases split.csv", "write 1500")]
    [InlineData("run m.yaml --parameters values.csv", "write 1500")]
    [InlineData("run m.yaml --set price=max(1,500)", "1,500")]
    [InlineData("run m.yaml --set price=100-200", "100-200")]
    [InlineData("run m.yaml --set price=2024-04-01", "2024-04-01")]
    [InlineData("one-way m.yaml --vary price=500,900", null)]
    [InlineData("one-way m.yaml --vary price=1.0,500", null)]
    public async Task Text_that_may_not_be_the_number_it_is_read_as_gets_a_warning(string command, string? advice)
    {
        workspace.Write("split.csv", "price,case\n1,500\n");
        workspace.Write("values.csv", "name,value,source\nprice,1,500\n");

        var finished = await workspace.RunAsync(command.Split(' '));

        Assert.Equal(0, finished.ExitCode);
        Assert.Equal(advice is not null, finished.Error.Contains(advice ?? "one number"));
    }

    [Fact]
    public async Task The_names_of_cases_reach_every_output_and_survive_the_manifest()
    {
        workspace.Write("cases.csv", "scenario,price\n\"Cheap, \"\"generic\"\"\",600\nAs planned,\n,2000\n");

        var finished = await workspace.RunAsync("sweep", "m.yaml", "--cases", "cases.csv", "--out", "out");
        var again = await workspace.RunInAsync(
            "out",
            "sweep",
            "inputs/model/m.yaml",
            "--cases",
            "inputs/cases.csv",
            "--json"
        );

        Assert.Contains("Cheap, \"generic\"", finished.Success);
        string[] files =
        [
            "cases.csv",
            "best.csv",
            "cost-effectiveness.csv",
            "report.html",
            "charts/sweep-net-benefit.svg",
        ];
        Assert.All(files, file => Assert.Contains("As planned", File.ReadAllText(workspace.PathOf($"out/{file}"))));
        Assert.Equal(File.ReadAllText(workspace.PathOf("out/result.json")), again.Success);
    }

    [Theory]
    [InlineData("run m.yaml", "usual and --x share the highest net benefit")]
    [InlineData("sweep m.yaml --vary price=1200", "always a tie of usual and --x")]
    [InlineData("psa m.yaml --iterations 200", "too close to call with these draws")]
    [InlineData("one-way m.yaml --vary gain", "not varied: price")]
    [InlineData("run m.yaml --scenario --x", "--x gives")]
    [InlineData("run m.yaml --reference=--x", "against --x")]
    [InlineData("run m.yaml", "aged 63.4;")]
    public async Task The_finding_claims_no_more_than_is_known(string command, string words) =>
        Assert.Contains(words, (await workspace.RunAsync(command.Split(' '))).Success.ReplaceLineEndings(" "));

    [Fact]
    public async Task Histories_give_ages_without_rounding_error()
    {
        var lines = (await workspace.RunAsync("histories", "m.yaml", "--people", "1")).Success.TrimEnd().Split('\n');

        var ages = lines.Skip(1).Select(line => line.Split(',')).SelectMany(cells => new[] { cells[4], cells[7] });
        Assert.All(ages, age => Assert.Matches(@"^63\.[4-7]$", age));
    }

    public void Dispose() => workspace.Dispose();
}
