using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using ClosedXML.Excel;

namespace PdSim.Reports.Tests;

public sealed class ReportTests : IDisposable
{
    /// <summary>
    /// Ten people, of whom half die in each cycle of half a year. The programme costs 100 a year, and saves 40 a year
    /// of care.
    /// </summary>
    private const string Programme = """
        format: 1
        currency: GBP
        time: {cycles: 4, cycle_length: 0.5, start: 2030, counting: start}
        discount: {costs: 0.5}
        parameters: {on: 0}
        population: {baseline: {people: 10}}
        states: {health: [well, dead]}
        dead: [dead]
        cycle: [{death: {from: well, to: dead, probability: 0.5}}]
        costs: {programme: {per_year: 100 * on}, care: {per_year: 50 - 40 * on}}
        qalys: {patient: {per_year: 0.5 + on / 3}}
        scenarios: {usual: {}, programme: {on: 1}}
        """;

    private const string Hostile = """
        format: 1
        title: "<script>console.error('title')</script>"
        notes: "<img src=x onerror=console.error('notes')>"
        currency: "\x01\"><b>"
        time: {cycles: 3}
        parameters: {p: {value: 0.2, distribution: "beta(sd=0.01)", range: [0.1, 0.3], source: "=1+1"}}
        states: {health: [well, dead]}
        dead: [dead]
        cycle: [{death: {from: well, to: dead, probability: p}}]
        costs: {care: {per_year: 100}}
        qalys: {patient: {per_year: 1}}
        scenarios: {"<script>": {}, "=1+1": {p: p / 2}, "../x": {p: p / 4}}
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [FactWith("chromium")]
    public async Task A_browser_shows_every_figure_with_no_error_and_no_request()
    {
        scratch.Report(Sample.Run(new PsaRequest(Sample.Bundle(Hostile)) { Iterations = 50 }));

        // The report allows no script, so a page around it counts its figures. A picture that cannot be decoded has no
        // width.
        File.WriteAllText(
            scratch["viewer.html"],
            """
            <iframe src="out/report.html" onload="
              const page = this.contentDocument, drawn = [...page.images].filter(image => image.naturalWidth > 0);
              console.log(`${drawn.length} figures, ${page.scripts.length} scripts, ${this.contentWindow.performance.getEntriesByType('resource').length} requests, ${page.title}`);
            "></iframe>
            """
        );
        var (_, log) = await Programs.RunAsync(
            "chromium",
            [
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND",
                "--allow-file-access-from-files",
                "--enable-logging=stderr",
                $"--user-data-dir={scratch["profile"]}",
                .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                "--dump-dom",
                new Uri(scratch["viewer.html"]).AbsoluteUri,
            ]
        );

        // Anything that the page's policy kept from loading would be a further line on the console.
        var figures = Directory.GetFiles(scratch["out/charts"], "*.svg").Length;
        Assert.InRange(figures, 5, 50);
        Assert.Contains(
            $"\"{figures} figures, 0 scripts, 0 requests, <script>console.error('title')</script>\"",
            Assert.Single(log.Split('\n'), line => line.Contains(":CONSOLE"))
        );
    }

    [Theory]
    [InlineData("run")]
    [InlineData("psa")]
    [InlineData("one-way")]
    [InlineData("sweep")]
    public void Hostile_text_stays_text_in_every_file(string analysis)
    {
        var model = Sample.Bundle(Hostile);
        scratch.Report(
            analysis switch
            {
                "run" => Sample.Run(new RunRequest(model)),
                "psa" => Sample.Run(new PsaRequest(model) { Iterations = 20 }),
                "one-way" => Sample.Run(new OneWayRequest(model)),
                _ => Sample.Run(new SweepRequest(model) { Vary = [new("p", [0.1, 0.2, 0.3])] }),
            }
        );

        var files = scratch.Files().Keys;
        Assert.All(files, path => Assert.Matches(@"^out/(charts/)?[a-z0-9_.-]+$", path));
        Assert.Contains("&lt;script&gt;console", File.ReadAllText(scratch["out/report.html"]));
        Assert.All(files.Where(path => Path.GetExtension(path) is ".html" or ".svg"), path =>
            Assert.DoesNotMatch("<script|<img src=x|\"><b>[^TF]", File.ReadAllText(scratch[path]))
        );
        var tables = files
            .Where(path => Path.GetExtension(path) == ".csv")
            .Select(path => File.ReadAllText(scratch[path]))
            .ToList();
        Assert.Contains(tables, table => table.Contains("'=1+1"));
        Assert.All(tables, table => Assert.DoesNotMatch(new Regex("(^|,)\"?=", RegexOptions.Multiline), table));
        using var book = new XLWorkbook(scratch["out/results.xlsx"]);
        var cells = book.Worksheets.SelectMany(sheet => sheet.CellsUsed()).ToList();
        Assert.DoesNotContain(true, cells.Select(cell => cell.HasFormula));
        Assert.Contains("=1+1", cells.Select(cell => cell.GetString()));
    }

    [Fact]
    public void Budget_impact_is_undiscounted_and_by_whole_years()
    {
        scratch.Report(Sample.Run(Programme));

        // 7.5 years are lived in the first year, and 1.875 in the second.
        Assert.Equal(
            [
                "scenario,reference,year,cost.programme,cost.care,cost,running_total",
                "programme,usual,2030,750,-300,450,450",
                "programme,usual,2031,187.5,-75,112.5,562.5",
            ],
            File.ReadAllLines(scratch["out/budget-impact.csv"])
        );
    }

    [Fact]
    public void Budget_impact_covers_the_same_cycles_as_the_totals()
    {
        scratch.Report(Sample.Run(new RunRequest(Sample.Bundle(Programme)) { Years = new(2030, 2030.5) }));

        Assert.Equal(
            ["programme,usual,2030,750,-300,450,450"],
            File.ReadAllLines(scratch["out/budget-impact.csv"]).Skip(1)
        );
    }

    [Fact]
    public void A_column_is_never_headed_like_another()
    {
        var model = Sample.Bundle(
            Programme
                .Replace("{on: 0}", "{on: 0, cost: 100, other: 1}")
                .Replace("100 * on", "cost * on")
                .Replace("well", "case")
        );

        scratch.Report(Sample.Run(new SweepRequest(model) { Vary = [new("cost", [1, 2]), new("other", [1])] }));

        Assert.StartsWith(
            "case,parameter.cost,other,scenario,reference,cost,",
            File.ReadAllText(scratch["out/cost-effectiveness.csv"])
        );
        Assert.EndsWith(",alive,case.1,dead", File.ReadLines(scratch["out/cases.csv"]).First());
    }

    [Fact]
    public void A_table_too_wide_for_paper_is_printed_in_parts_that_lose_no_column()
    {
        double[] thresholds = [.. Enumerable.Range(1, 20).Select(step => step * 10_000.0)];

        scratch.Report(Sample.Run(new RunRequest(Sample.Bundle(Programme)) { Thresholds = thresholds }));

        var figure = Regex
            .Match(
                File.ReadAllText(scratch["out/report.html"]),
                "net monetary benefit.*?</figure>",
                RegexOptions.Singleline
            )
            .Value;
        var parts = figure
            .Split("<div class=\"paper\"")
            .Skip(1)
            .Select(part =>
                Regex
                    .Matches(part, "<th [^>]*>(.*?)</th>")
                    .Select(header => WebUtility.HtmlDecode(header.Groups[1].Value))
                    .ToList()
            )
            .ToList();
        Assert.All(parts, headers => Assert.True(headers is ["Scenario", ..] and { Count: <= 11 }));
        Assert.Equal(
            thresholds.Select(threshold => $"At £{threshold:N0}"),
            parts.SelectMany(headers => headers.Skip(1))
        );
    }

    [Fact]
    public void The_workbook_holds_numbers_and_does_not_round_them()
    {
        var result = Sample.Run(Programme);
        scratch.Report(result);

        using var book = new XLWorkbook(scratch["out/results.xlsx"]);
        var numbers = book
            .Worksheets.SelectMany(sheet => sheet.CellsUsed())
            .Where(cell => cell.Value.IsNumber)
            .Select(cell => cell.GetDouble())
            .ToList();
        Assert.Contains(numbers, number => Math.Abs(number / result.Comparison["programme"].Icer!.Value - 1) < 1e-14);
        Assert.Equal(
            [2031, 187.5, -75, 112.5, 562.5],
            book.Worksheet("Budget programme").LastRowUsed()!.CellsUsed().Select(cell => cell.Value.GetNumber())
        );
    }

    [Fact]
    public void Each_of_the_28_CHEERS_items_is_answered_or_left_to_the_author()
    {
        scratch.Report(Sample.Run(Programme));

        using var book = new XLWorkbook(scratch["out/results.xlsx"]);
        var items = book.Worksheet("CHEERS").RowsUsed(row => row.Cell(1).Value.IsNumber).ToList();
        Assert.Equal(Enumerable.Range(1, 28), items.Select(item => item.Cell(1).GetValue<int>()));
        Assert.All(items, item => Assert.NotEmpty(item.Cell(3).GetString() + item.Cell(4).GetString()));
        Assert.Contains("50%", items[9].Cell(3).GetString());
        Assert.Empty(items[26].Cell(3).GetString());
    }

    [Fact]
    public void A_second_run_leaves_nothing_of_the_first_and_all_of_the_users()
    {
        using var fresh = new Scratch();
        fresh.Report(Sample.Run(Programme));
        scratch.Report(Sample.Run(new PsaRequest(Sample.Bundle(Hostile)) { Iterations = 20 }));
        File.WriteAllText(scratch["out/charts/mine.png"], "mine");

        scratch.Report(Sample.Run(Programme));

        Assert.Equal(fresh.Files().Keys.Append("out/charts/mine.png").Order(), scratch.Files().Keys.Order());
        Assert.Equal(fresh.Files()["out/report.html"], scratch.Files()["out/report.html"]);
    }

    [Theory]
    [InlineData("budget-impact.csv", "did not write")]
    [InlineData("results.xlsx", "has changed")]
    public void A_file_that_a_user_made_or_edited_stops_the_run_and_nothing_changes(string name, string reason)
    {
        scratch.Report(Sample.Run(new RunRequest(Sample.Bundle(Programme)) { Scenarios = ["usual"] }));
        File.WriteAllText(scratch[$"out/{name}"], "mine");
        var before = scratch.Files();

        Assert.Contains(reason, Assert.Throws<InputException>(() => scratch.Report(Sample.Run(Programme))).Message);

        Assert.Equal(before, scratch.Files());
    }

    [Fact]
    public async Task Two_runs_at_once_leave_one_whole_run()
    {
        RunResult[] results = [Sample.Run(Programme), Sample.Run(Hostile)];

        await Task.WhenAll(results.Select(result => Task.Run(() => scratch.Report(result))));

        using var alone = new Scratch();
        alone.Report(
            JsonSerializer.Deserialize<RunResult>(File.ReadAllBytes(scratch["out/result.json"]), PdSimJson.Options)!
        );
        Assert.Equal(alone.Files().Keys.Order(), scratch.Files().Keys.Order());
        Assert.Equal(alone.Files()["out/report.html"], scratch.Files()["out/report.html"]);
    }
}
