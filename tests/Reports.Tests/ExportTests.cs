using System.IO.Compression;
using System.Xml.Linq;
using ClosedXML.Excel;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Validation;
using PdSim.Analysis.Framing;
using PdSim.Engine.Markov;
using PdSim.Engine.Tests;
using PdSim.Export;
using PdSim.Modeling.Reading;

namespace PdSim.Reports.Tests;

public sealed class ExportTests : IDisposable
{
    private const string Awkward = """
        format: 1
        title: "=1+1"
        time: {cycles: horizon, cycle_length: length}
        discount: {costs: rate, qalys: rate}
        parameters:
          horizon: 12
          length: 0.5
          rate: 0
          start_age: 60
          two: 2
          zero: 0
          p1: 0
          R: {distribution: "lognormal(meanlog=0.1, sdlog=two / 4)"}
          r: {distribution: "dirichlet(group=g, count=two)"}
          c: {distribution: "dirichlet(group=g, count=6)"}
          precedence: -two ^ 2 + two ^ 3 ^ two + zero ^ zero + two ^ -1 - (two - 1) + ((two > 1) > 5) + mod(-7, two) + floor(-two / 3)
        population:
          baseline: {ages: start_age}
        states: {health: [well, ill, lapsed, dead]}
        dead: [dead]
        tables:
          life: {keys: [age], rows: "age,qx\n0-61,0.1\n62-63,0.3\n64,1"}
          prices: {keys: [health], rows: "health,price\nwell,0\nill,300\nlapsed,7"}
        cycle:
          - death: {from: alive, to: dead, rate: to_rate(qx), counting: exact}
            onset: {from: well, to: ill, rate: r * R}
          - lapse: {from: ill and (zero == 0 or 1 / zero > 1), to: lapsed, probability: p1}
        costs:
          care: {per_year: price + precedence * c}
        qalys:
          patient: {per_year: "gamma_cdf(cycle, two) / cycles_in_state"}
        scenarios:
          "<script>'../x": {}
          "=1+1": {two: two * 1.25}
        """;

    private static readonly int RandomModels = int.TryParse(
        Environment.GetEnvironmentVariable("RANDOM_MODELS"),
        out var count
    )
        ? count
        : 8;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [FactWith("soffice")]
    public async Task LibreOffice_gives_the_engines_totals_before_and_after_a_parameter_is_changed()
    {
        (RunRequest Request, (string Cell, string Parameter, double Value)[] Changes)[] models =
        [
            (
                Sample.Request("cvd-therapy"),
                [("discount_rate", "discount_rate", 0.05), ("therapy_stroke_hr", "therapy_stroke_hr", 0.7)]
            ),
            (
                Sample.Request("dementia-screening"),
                [("cost_treatment", "cost_treatment", 900), ("screening_interval", "screening_interval", 2)]
            ),
            (Sample.Request(Repository.PathOf("examples/hip-replacement.yaml")), [("log_rr_np1", "log_rr_np1", -0.5)]),
            (
                new(Sample.Bundle(Awkward)),
                [
                    ("p1_", "p1", 0.2),
                    ("rate", "rate", 0.04),
                    ("start_age", "start_age", 58.5),
                    ("length", "length", 0.25),
                    ("zero", "zero", 0.5),
                ]
            ),
        ];
        var expected = new List<RunResult>();
        foreach (var (request, changes) in models)
        {
            var workbook = Export(request);
            expected.Add(Keep(workbook, request, expected.Count));
            var changed = Edited(workbook, book =>
                Array.ForEach(changes, change => book.Cell(change.Cell)!.Value = change.Value)
            );
            expected.Add(
                Keep(
                    changed,
                    request with
                    {
                        Set = changes.ToDictionary(change => change.Parameter, change => $"{change.Value}"),
                    },
                    expected.Count
                )
            );
        }

        var cheaperIllness = Edited(Export(new(Sample.Bundle(Awkward))), book =>
            book.Worksheet("Table prices").Column(3).CellsUsed().Single(cell => cell.Value.Equals(300)).Value = 100
        );
        expected.Add(Keep(cheaperIllness, new(Sample.Bundle(Awkward.Replace("ill,300", "ill,100"))), expected.Count));

        await AssertRecalculatedAsync(expected);
    }

    [FactWith("soffice")]
    public async Task Curves_and_partitions_follow_their_parameters()
    {
        const string Model = """
            format: 1
            time: {cycles: 24, cycle_length: 0.25}
            discount: {costs: 0.035, qalys: 0.035}
            parameters: {size: 3, ratio: 0.8}
            population: {baseline: {ages: [60, 61]}}
            states: {health: [free, progressed, dead]}
            dead: [dead]
            curves:
              pfs: {family: lognormal, meanlog: log(size) - 1, sdlog: 1.1}
              os: {family: weibull, shape: 1.4, scale: size}
              a: {family: loglogistic, shape: 1.6, scale: size, cure: 0.1}
              b: {family: gompertz, shape: 0.1, rate: 1 / size}
              c: {family: gamma, shape: 1.5, rate: 1 / size}
              d: {family: gengamma, mu: log(size), sigma: 0.9, q: -0.5}
              e: {family: kaplan-meier, until: 2, then: os, rows: "time,survival\n0.4,0.9\n1.1,0.7\n2.5,0.6"}
            partition:
              progression: {leaves: free, curve: pfs, hazard_ratio: ratio}
              death: {leaves: progressed, curve: os, at_least: 0.01 * (age - 50)}
            costs: {care: {per_year: {free: 100, progressed: 900}, per_move: {progression: 50}}}
            qalys: {own: {per_year: {free: 0.8, progressed: 0.5}}}
            scenarios: {usual: {}, a: {os: a}, b: {os: b}, c: {os: c}, d: {os: d}, e: {pfs: e}}
            """;
        var request = new RunRequest(Sample.Bundle(Model));
        var changed = Edited(Export(request), book => book.Cell("size")!.Value = 2);

        await AssertRecalculatedAsync([
            Keep(changed, request with { Set = new Dictionary<string, string> { ["size"] = "2" } }, 0),
        ]);
    }

    [FactWith("soffice")]
    public async Task A_low_hazard_ratio_leaves_people_far_into_a_curves_tail()
    {
        const string Model = """
            format: 1
            time: {cycles: 40}
            parameters: {ratio: 0.007, scale: 1}
            states: {health: [well, dead]}
            dead: [dead]
            curves:
              os: {family: gamma, shape: 2, rate: 2}
              a: {family: gamma, shape: 0.3, rate: 24}
              b: {family: gengamma, mu: 0.5, sigma: 0.5, q: 1.5}
              c: {family: gengamma, mu: 0.5, sigma: 0.05, q: 0.02}
              d: {family: gengamma, mu: 0.5, sigma: 0.05, q: -0.02}
              e: {family: gengamma, mu: 0.5, sigma: 0.02, q: -10}
              f: {family: gengamma, mu: 3, sigma: 0.02, q: 10}
              g: {family: lognormal, meanlog: 0, sdlog: 0.05}
              h: {family: spline, scale: normal, knots: [0, 1], gamma: [0, 15]}
              i: {family: loglogistic, shape: 300, scale: 2}
              j: {family: gompertz, shape: 0.3, rate: 1}
            partition: {death: {leaves: well, curve: os, hazard_ratio: ratio * scale}}
            costs: {care: {per_year: 1000}}
            scenarios:
              usual: {scale: 100}
              a: {os: a}
              b: {os: b}
              c: {os: c}
              d: {os: d}
              e: {os: e}
              f: {os: f}
              g: {os: g}
              h: {os: h}
              i: {os: i}
              j: {os: j}
            """;
        var request = new RunRequest(Sample.Bundle(Model));
        var changed = Edited(Export(request), book => book.Cell("ratio")!.Value = 0.001);
        var run = Keep(changed, request with { Set = new Dictionary<string, string> { ["ratio"] = "0.001" } }, 0);

        // A gamma of shape 2 has S = (1 + x) exp(-x).
        Assert.Equal(Math.Pow(81 * Math.Exp(-80), 0.1), run.Scenarios["usual"].ByCycle!["alive"][^1]!.Value, 1e-12);
        await AssertRecalculatedAsync([run]);
    }

    [FactWith("soffice")]
    public async Task Any_model_that_is_small_enough_is_exported_right()
    {
        var expected = new List<RunResult>();
        foreach (
            var request in Enumerable
                .Range(1, 10 * RandomModels)
                .Select(seed => new RunRequest(Sample.Bundle(RandomModel.Write(seed))))
                .Where(IsQuick)
                .Take(RandomModels)
        )
        {
            var changed = Edited(Export(request), book => book.Cell("p")!.Value = 0.37);
            expected.Add(
                Keep(changed, request with { Set = new Dictionary<string, string> { ["p"] = "0.37" } }, expected.Count)
            );
        }

        Assert.Equal(RandomModels, expected.Count);
        await AssertRecalculatedAsync(expected);
    }

    [Theory]
    [InlineData("p_death_mild", 1.2)]
    [InlineData("p_mild_severe", 0.9)]
    [InlineData("prevalence_mild", -0.1)]
    [InlineData("time_cycles", 20)]
    public void An_edit_that_makes_the_model_invalid_gives_no_number(string name, double value)
    {
        using var book = new XLWorkbook(
            new MemoryStream(Export(Sample.Request("dementia-screening") with { Scenarios = ["none"] }))
        );
        var cost = Row(book, "Cost").Cell(2);
        Assert.True(cost.CachedValue.IsNumber);

        book.Cell(name)!.Value = value;
        book.RecalculateAllFormulas();

        Assert.Equal(XLError.NoValueAvailable, cost.Value.GetError());
    }

    [Fact]
    public void A_test_that_changes_nobodys_health_has_no_ICER()
    {
        const string Model = """
            format: 1
            time: {cycles: 30}
            discount: {costs: 0.035, qalys: 0.035}
            parameters: {on: 0}
            states: {health: [well, known, dead]}
            dead: [dead]
            cycle: [{die: {from: alive, to: dead, probability: 0.07}}, {find: {from: well, to: known, probability: 0.3 * on}}]
            costs: {test: {per_move: {find: 100}}}
            qalys: {own: {per_year: 0.83}}
            scenarios: {usual: {}, all: {on: 1}, most: {on: 0.7}, few: {on: 0.11}}
            """;
        using var book = new XLWorkbook(new MemoryStream(Export(new(Sample.Bundle(Model)))));
        IEnumerable<string> Shown(string label) =>
            Row(book, label).CellsUsed().Skip(1).Select(cell => $"{cell.CachedValue}");

        Assert.Equal(
            ["0", "0", "0", "none", "none", "none", "dominated", "dominated", "dominated"],
            [.. Shown("Extra QALYs"), .. Shown("ICER"), .. Shown("Verdict")]
        );
    }

    [Fact]
    public void A_population_model_is_refused_with_its_size() =>
        Assert.Contains(
            "1,175,040 rows",
            Assert.Throws<InputException>(() => Export(Sample.Request("dementia-england"))).Message
        );

    [Fact]
    public void A_model_that_needs_infinity_is_refused()
    {
        const string Model =
            "{format: 1, time: {cycles: 2}, parameters: {z: 0}, states: {h: [a, b]}, cycle: [{go: {from: a, "
            + "to: b, probability: exp(-1 / z)}}]}";

        Assert.Contains(
            "cannot be exported",
            Assert.Throws<InputException>(() => Export(new(Sample.Bundle(Model)))).Message
        );
    }

    [Fact]
    public void A_tail_that_is_too_far_for_a_spreadsheet_is_refused_with_its_curve_and_cycle()
    {
        const string Model = """
            format: 1
            time: {cycles: 20}
            states: {health: [well, dead]}
            dead: [dead]
            curves: {os: {family: weibull, shape: 300, scale: 1, cure: 0.2}}
            partition: {death: {leaves: well, curve: os}}
            """;

        // 11 ^ 300 is past the largest number, and 10 ^ 300 is not.
        Assert.Contains(
            "the curve \"os\" in cycle 11",
            Assert.Throws<InputException>(() => Export(new(Sample.Bundle(Model)))).Message
        );
    }

    [Fact]
    public void A_title_or_a_scenario_is_never_a_formula()
    {
        using var book = new XLWorkbook(new MemoryStream(Export(new(Sample.Bundle(Awkward)))));

        Assert.Equal("=1+1", book.Worksheet("Results").Cell(1, 1).GetText());
        Assert.Equal(
            ["<script>'../x", "=1+1"],
            Row(book, "Results").CellsUsed().Skip(1).Select(cell => cell.GetText())
        );
        Assert.DoesNotContain(
            "1+1",
            book.Worksheets.SelectMany(sheet => sheet.CellsUsed()).Select(cell => cell.FormulaA1)
        );
    }

    [Fact]
    public void The_file_keeps_to_the_standard_that_Excel_reads()
    {
        using var document = SpreadsheetDocument.Open(
            new MemoryStream(Export(Sample.Request(Repository.PathOf("examples/hip-replacement.yaml")))),
            isEditable: false
        );

        Assert.Empty(new OpenXmlValidator().Validate(document).Select(fault => fault.Description));
    }

    private static bool IsQuick(RunRequest request)
    {
        var context = AnalysisContext.Of(request, ModelReader.Read(request.Model));
        return ((BoundMarkovModel)context.Bound).BySex.Sum(compiled => compiled.Cycle.Edges.Length * compiled.Profiles)
                * context.Census.Groups.Count()
            < 3_000;
    }

    private static byte[] Export(RunRequest request)
    {
        var context = AnalysisContext.Of(request, ModelReader.Read(request.Model));
        using var stream = new MemoryStream();
        ModelWorkbook.Write(
            new ExportChoice(
                context.Solver,
                context.Scenarios,
                context.Reference,
                context.Perspective,
                request.Thresholds
            ),
            stream,
            default
        );
        return stream.ToArray();
    }

    private static byte[] Edited(byte[] workbook, Action<XLWorkbook> edit)
    {
        using var book = new XLWorkbook(new MemoryStream(workbook));
        edit(book);
        using var stream = new MemoryStream();
        book.SaveAs(stream);
        return stream.ToArray();
    }

    private static IXLRow Row(XLWorkbook book, string label) =>
        book.Worksheet("Results").Column(1).CellsUsed().First(cell => cell.CachedValue.Equals(label)).WorksheetRow();

    /// <summary>
    /// Saves a workbook with no stored results, so that only its formulas can give any, and runs the engine on the same
    /// inputs.
    /// </summary>
    private RunResult Keep(byte[] workbook, RunRequest request, int number)
    {
        File.WriteAllBytes(scratch[$"{number}.xlsx"], workbook);
        using var zip = ZipFile.Open(scratch[$"{number}.xlsx"], ZipArchiveMode.Update);
        foreach (
            var entry in zip.Entries.Where(entry =>
                entry.FullName.StartsWith("xl/worksheets/sheet", StringComparison.Ordinal)
            )
        )
        {
            using var stream = entry.Open();
            var sheet = XDocument.Load(stream);
            sheet
                .Descendants()
                .Where(element => element.Name.LocalName == "f")
                .SelectMany(formula => formula.ElementsAfterSelf())
                .Remove();
            stream.SetLength(0);
            sheet.Save(stream, System.Xml.Linq.SaveOptions.DisableFormatting);
        }

        return Sample.Run(request with { Method = Method.Exact });
    }

    private async Task AssertRecalculatedAsync(List<RunResult> expected)
    {
        await Programs.RunAsync(
            "soffice",
            [
                $"-env:UserInstallation={new Uri(scratch["profile"])}",
                "--headless",
                "--convert-to",
                "xlsx",
                "--outdir",
                scratch["done"],
                .. Directory.GetFiles(scratch.Root),
            ]
        );
        foreach (var (number, result) in expected.Index())
        {
            using var book = new XLWorkbook(scratch[$"done/{number}.xlsx"]);
            foreach (var (index, (name, scenario)) in result.Scenarios.Index())
            {
                void AssertShows(string label, double figure)
                {
                    var found = Row(book, label).Cell(index + 2).CachedValue;
                    Assert.True(
                        found.IsNumber
                            && Math.Abs(found.GetNumber() - figure) <= 1e-9 * Math.Max(1e-3, Math.Abs(figure)),
                        $"Workbook {number} has {found} for {label} in {name}, not {figure}"
                    );
                }

                AssertShows("Cost", scenario.Totals["cost"]!.Value);
                AssertShows("QALYs", scenario.Totals["qaly"]!.Value);
                foreach (
                    var measure in Row(book, "Totals from the traces")
                        .Cell(1)
                        .CurrentRegion.FirstColumn()!
                        .Cells()
                        .Skip(1)
                        .Select(cell => cell.GetText())
                )
                {
                    AssertShows(measure, scenario.Totals[measure]!.Value);
                }

                if (result.Comparison.GetValueOrDefault(name) is { Icer: { } icer } comparison)
                {
                    AssertShows("ICER", icer);
                    AssertShows("Net monetary benefit at 20000 per QALY", comparison.NetBenefit["20000"]!.Value);
                }
            }
        }
    }
}
