using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Validation;
using PdSim.Documents;
using PdSim.Reports.Pages;
using Word = DocumentFormat.OpenXml.Wordprocessing;

namespace PdSim.Reports.Tests;

public sealed class AppraisalTests : IDisposable
{
    // Half die in each year. Counted at the start, a life is 1.9375 years: 1 well, and 0.9375 ill.
    private const string Halving = """
        format: 1
        currency: GBP
        thresholds: [20000]
        time: {cycles: 5, counting: start}
        parameters:
          on: 0
          price: {value: 1000, label: Price a year}
          rebate: {value: 0.3717, range: [0.3, 0.4], distribution: beta, source: "Deal 0.3717"}
          gain: {value: 0.1, range: [0.05, 0.15], distribution: "uniform(min=0.05, max=0.15)"}
          dying: 0.5
        population: {sexes: [female, male], baseline: {ages: 97, people: 0.5}}
        states: {health: [well, ill, dead]}
        dead: [dead]
        cycle:
          - die: {from: alive, to: dead, probability: dying}
          - fall: {from: well, to: ill, probability: 1}
        costs: {drug: {per_year: on * price * (1 - rebate)}, care: {per_year: {ill: 160}}}
        qalys: {own: {per_year: {well: 0.3 + on * gain, ill: 0.16}, per_move: {fall: -0.1}}}
        outcomes: {cost_per_death: cost / deaths}
        scenarios: {usual: {}, new: {on: 1}}
        severity: {death_probability: 0, utility: 0.8}
        budget: {starters: [100, 200], uptake: {new: [0.1, 0.25]}}
        labels: {new: New drug, usual: Usual care, ill: Ill health, cost.drug: Acquisition}
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_fit_that_no_scenario_reads_stays_out_of_the_report()
    {
        var model =
            Halving.Replace("dying: 0.5", "dying: 0.5\n  spare_log_rate: 0")
            + "\ncurves: {spare: {family: exponential, rate: exp(spare_log_rate)}}"
            + "\ncovariances: {spare: {names: [spare_log_rate], matrix: [[1]]}}";

        var result = Sample.Run(new AppraiseRequest(Sample.Bundle(model)) { Iterations = 20 });

        var page = ResultPage.Of(result);
        var tables = page.Sections.SelectMany(section => section.Blocks).OfType<ReportTable>().ToList();
        Assert.DoesNotContain(tables.SelectMany(table => table.Rows).SelectMany(row => row.Cells), cell =>
            cell.Text.Contains("spare")
        );
        Assert.Contains(tables, table => table.Note?.Contains("1 more parameter") == true);
        Assert.DoesNotContain("not varied", ResultPage.Of(Sample.Run(new OneWayRequest(Sample.Bundle(model)))).Finding);
    }

    [Fact]
    public void The_shortfall_and_the_budget_are_as_worked_by_hand()
    {
        var run = Sample.Run(Halving);

        // Four years at 0.8 from 97 to 101, against 0.3 + 0.9375 × 0.16 - 0.5 × 0.1.
        Assert.Equal(3.2, run.Severity!.GeneralQalys!.Value, 1e-12);
        Assert.Equal(2.8, run.Severity.Absolute!.Value, 1e-12);
        Assert.Equal(1.2, run.Severity.Weight);
        Assert.Equal(628.3 * 1.9375 / (0.1 * 1.2), run.Comparison["new"].WeightedIcer!.Value, 1e-6);
        Assert.Equal(10 * 628.3, run.Budget!["new"].ByYear[0]!.Value, 1e-8);
        Assert.Equal((50 + (10 * 0.5)) * 628.3, run.Budget["new"].ByYear[1]!.Value, 1e-8);
    }

    [Fact]
    public void An_appraisal_has_the_order_of_a_submission_and_the_models_own_words()
    {
        var page = ResultPage.Of(Appraise(Halving));

        Assert.Equal(
            ["Usual care|£150|1.938|0.400||||||", "New drug|£1,367|1.938|0.500|£1,217|0|0.100|£12,173|£12,173|0.0391"],
            Lines(page.Results.First())
        );
        Assert.Equal(
            [
                "well|0.300|0.400|0.100",
                "Ill health|0.150|0.150|0.000",
                "Events and one-off changes|-0.050|-0.050|0.000",
                "Total|0.400|0.500|0.100",
            ],
            Lines(TableOf(page, "QALYs by state"))
        );
        Assert.Equal(
            [
                "Costs and QALYs in detail",
                "Severity",
                "Probabilistic sensitivity analysis",
                "One-way sensitivity analysis",
                "Named scenarios",
                "Subgroups",
                "Budget impact",
            ],
            page.Sections.Take(7).Select(section => section.Heading)
        );
        Assert.Contains("Acquisition (drug)|per_year|on * price * (1 - rebate)", Lines(TableOf(page, "Costs")));
        Assert.Contains(Lines(ResultPage.Of(Sample.Run(Halving)).Results.First()), line =>
            line.StartsWith("cost_per_death|£", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Each_case_of_a_PSA_is_the_PSA_with_those_values_set()
    {
        var request = new PsaRequest(Sample.Bundle(Halving)) { Iterations = 40 };
        var dearer = new StudyCase { Values = new Dictionary<string, double> { ["price"] = 1600 } };

        var parts = Sample.Run(request with { Cases = [dearer], By = ["sex"] });
        var alone = Sample.Run(request with { Set = new Dictionary<string, string> { ["price"] = "1600" } });

        Assert.Equal(alone.Comparison["new"].Summary["cost"], parts.Cases![0].Comparison["new"].Summary["cost"]);
        Assert.Equal(
            alone.Comparison["new"].ProbabilityCostEffective,
            parts.Cases[0].Comparison["new"].ProbabilityCostEffective
        );
        Assert.All(parts.Strata!, sex =>
            Assert.Equal(
                parts.Comparison["new"].Summary["qaly"].High!.Value / 2,
                sex.Comparison["new"].Summary["qaly"].High!.Value,
                1e-12
            )
        );
    }

    [Fact]
    public void A_case_can_replace_a_curve()
    {
        const string Model = """
            format: 1
            time: {cycles: 1, counting: end}
            states: {health: [well, dead]}
            dead: [dead]
            parameters: {rate: {value: 0.2, distribution: "gamma(cv=0.1)"}}
            curves: {os: {family: exponential, rate: rate}, other: {family: weibull, shape: 2, scale: 2}}
            partition: {death: {leaves: well, curve: os}}
            """;
        var other = new StudyCase { Curves = new Dictionary<string, string> { ["os"] = "other" } };

        var result = Sample.Run(new AppraiseRequest(Sample.Bundle(Model)) { Iterations = 5, Cases = [other] });

        Assert.Equal(Math.Exp(-0.2), result.BaseCase.Scenarios["base"].Totals["life_years"]!.Value, 1e-12);
        Assert.Equal(Math.Exp(-0.25), result.Cases[0].Scenarios["base"].Totals["life_years"]!.Value, 1e-12);
        Assert.Equal(Math.Exp(-0.25), result.Psa!.Cases![0].Scenarios["base"].Summary["life_years"].High!.Value, 1e-12);
    }

    [Theory]
    [InlineData("rebate: {", "0.3717", "0.3252", "£150")]
    [InlineData("gain: {", "value: 0.1,", "value: 0.12,", "£1,367")]
    [InlineData("dying: {", "value: 0.5}", "value: 0.05}", "Price a year")]
    public void A_redacted_folder_is_the_same_whatever_the_secret(
        string parameter,
        string secret,
        string other,
        string kept
    )
    {
        var model = Halving
            .Replace("dying: 0.5", "dying: {value: 0.5}")
            .Replace(parameter, parameter + "confidential: true, ");
        using var second = new Scratch();

        scratch.Report(Appraise(model, redact: true));
        second.Report(Appraise(model.Replace(secret, other), redact: true));

        var html = System.Net.WebUtility.HtmlDecode(File.ReadAllText(scratch["out/report.html"]));
        Assert.Equal(scratch.Files(), second.Files());
        Assert.Contains(Cell.Blackout, html);
        Assert.Contains("(confidential)", html);
        Assert.Contains(kept, html);
    }

    [Fact]
    public void The_Word_file_is_valid_and_has_styles_captions_and_repeating_headers()
    {
        scratch.Report(Appraise(Halving));

        using var document = WordprocessingDocument.Open(scratch["out/report.docx"], isEditable: false);
        var main = document.MainDocumentPart!;
        var body = main.Document!.Body!;
        var captions = body.Descendants<Word.SimpleField>()
            .CountBy(field => field.Instruction!.Value!.Split(' ')[1])
            .ToDictionary();

        Assert.Empty(new OpenXmlValidator().Validate(document).Select(fault => fault.Description));
        Assert.Equal(
            "Base case",
            body.Elements<Word.Paragraph>()
                .First(line => line.ParagraphProperties?.ParagraphStyleId?.Val == "Heading1")
                .InnerText
        );
        Assert.All(body.Elements<Word.Table>(), table => Assert.Single(table.Descendants<Word.TableHeader>()));
        Assert.Equal(main.ImageParts.Count(), captions["Figure"]);
        Assert.InRange(captions["Table"], 20, body.Elements<Word.Table>().Count());
    }

    [Fact]
    public void A_budget_says_that_it_is_not_discounted_and_the_totals_that_they_are()
    {
        var page = ResultPage.Of(Sample.Run(Halving + "\ndiscount: {costs: 0.035, qalys: 0.035}"));

        Assert.Contains("discounted at 3.5%", page.Results.First().Note);
        Assert.All(page.Sections.Single(section => section.Heading == "Budget impact").Blocks, block =>
        {
            var words = block is ReportTable table ? table.Title + table.Note : $"{block}";
            Assert.Contains("without discounting", words);
            Assert.DoesNotContain("3.5%", words);
        });
    }

    [Fact]
    public void A_headline_gives_its_measures_and_no_choice()
    {
        var page = ResultPage.Of(Sample.Run(Halving + "\nheadline: [cost, qaly]"));

        Assert.Equal(
            "Over 5 years, Usual care gives a cost of £150 and 0.4000 QALYs. "
                + "Against that, New drug gives £1,217 more in cost and 0.100 more QALYs.",
            page.Finding
        );
        Assert.DoesNotContain("ICER", page.Brief!.SelectMany(table => table.Headers));
        Assert.Contains("ICER", page.Full!.SelectMany(table => table.Headers));
    }

    [Theory]
    [InlineData("cvd-therapy")]
    [InlineData("dementia-screening")]
    [InlineData("dementia-england")]
    public void A_built_in_model_fits_one_screen(string model)
    {
        using var screen = new StringWriter();

        TerminalReport.Write(
            ResultPage.Of(Sample.Run(Sample.Request(model) with { Method = Method.Exact })),
            screen,
            80,
            colour: false
        );

        Assert.InRange(screen.ToString().TrimEnd().Split('\n').Length, 10, 25);
    }

    [Theory]
    [InlineData("blood-pressure", "each_cycle|sbp + normal(mean=0.45, sd=3)")]
    [InlineData("illness-death", "onset|family|weibull")]
    public void A_model_of_individuals_is_appraised_and_its_states_hold_all_its_QALYs(string example, string audited)
    {
        var model = Sample.Request(Repository.PathOf($"examples/{example}.yaml")).Model;

        var result = Sample.Run(new AppraiseRequest(model) { People = 2000, Iterations = 3 });
        scratch.Report(result);

        Assert.All(result.BaseCase.Scenarios, scenario =>
            Assert.Equal(
                1,
                result.QalysByState![scenario.Key].States.Values.Sum() / scenario.Value.Totals["qaly"]!.Value,
                1e-9
            )
        );
        Assert.Contains(result.Audit.SelectMany(table => table.Rows), row =>
            string.Join('|', row).EndsWith(audited, StringComparison.Ordinal)
        );
    }

    private static AppraiseResult Appraise(string model, bool redact = false) =>
        Sample.Run(
            new AppraiseRequest(Sample.Bundle(model))
            {
                Iterations = 30,
                By = ["sex"],
                Cases =
                [
                    new()
                    {
                        Name = "Dearer",
                        Values = new Dictionary<string, double> { ["price"] = 1600 },
                    },
                ],
                Redact = redact,
            }
        );

    private static ReportTable TableOf(Page page, string name) =>
        page.Sections.SelectMany(section => section.Blocks).OfType<ReportTable>().First(table => table.Name == name);

    private static List<string> Lines(ReportTable table) =>
        [.. table.Rows.Select(row => string.Join('|', row.Cells.Select(cell => cell.Text)))];
}
