using System.Text;
using ClosedXML.Excel;
using PdSim.Modeling.Files;
using PdSim.Modeling.Reading;

namespace PdSim.Modeling.Tests;

public class LookupTests
{
    private const string Fees = """
        population: {sexes: [female, male], baseline: {ages: [88, 91]}}
        tables: {fees: {keys: [sex, age], file: fees.csv}}
        costs: {all: {per_cycle: yearly_fee}}
        """;

    private const double AllFees = 2 * (1200.5 + 2000 + 30 + 4);

    [Theory]
    [InlineData("sex,age,yearly_fee\nfemale,85-89,1200.5\nfemale,90+,2000\nmale,85-89,30\nmale,90+,4\n")]
    [InlineData(
        "\uFEFFSex;AGE;Yearly Fee\r\nF;85–89;1.200,50\r\nwomen;90 and over;2000\r\n\r\nMale;85 - 89;30,0\r\nM;90+;4\r\n"
    )]
    [InlineData(
        "Fees in "
            + "2024\n\nsex\tage\tyearly_fee\tRemark\nfemale\t85-89\t£1,200.50\tprovisional\n"
            + "female\t90+\t£2,000\t\nmale\t85-89\t3000%\t\nmale\t90+\t 4 \t\n\nSource: a survey\n"
    )]
    public void A_table_gives_the_same_result_however_it_was_saved(string file) =>
        Assert.Equal(AllFees, Yaml.Total(Fees, "cost", ("fees.csv", file)));

    [Fact]
    public void A_table_may_be_a_sheet_of_a_workbook()
    {
        using var workbook = new XLWorkbook();
        workbook.AddWorksheet("Contents").Cell(1, 1).Value = "Nothing here";
        workbook
            .AddWorksheet("Fees")
            .Cell(2, 2)
            .InsertData(
                new object[][]
                {
                    ["sex", "age", "yearly_fee"],
                    ["F", "85-89", 1200.5],
                    ["F", "90+", 2000],
                    ["M", "85-89", 30],
                    ["M", "90+", 4],
                }
            );
        using var bytes = new MemoryStream();
        workbook.SaveAs(bytes);
        var model = Yaml.Bundle(Fees.Replace("fees.csv", "book.xlsx#Fees"));

        var result = Sample.Run(
            new RunRequest(
                model with
                {
                    Files = new Dictionary<string, byte[]>(model.Files) { ["book.xlsx"] = bytes.ToArray() },
                }
            )
        );

        Assert.Equal(AllFees, result.Scenarios["base"].Totals["cost"]);
    }

    [Theory]
    [InlineData("keys: [age], hold_last: [age]", "age,x\n50-54,1\n55,2", 2)]
    [InlineData("keys: [age], interpolate: age", "age,x\n70,3\n50,1", 2)]
    [InlineData("keys: [age], interpolate: age", "age,x\n70,3\n80,1", 3)]
    [InlineData("keys: [bmi]", "bmi,x\n18.5..25,1\n25..30,2", 2)]
    [InlineData("keys: [year, age], hold_last: [year]", "year,age,x\n2020,0-64,5\n2020,65+,6\n2040,65+,7", 5)]
    [InlineData("keys: [age, year]", "year,age,x\n2030,0-59,1\n2030,60+,2\n2031,0+,3", 2)]
    [InlineData("keys: [health]", "health,x\nwell,age / 2", 30)]
    [InlineData("keys: [age], where: {area: [York, leeds]}", "area,age,x\nLeeds,60,4\nHull,60,5", 4)]
    public void A_look_up_finds_its_row(string options, string rows, double value) =>
        Assert.Equal(
            value,
            Yaml.Total(
                $"time: {{start: 2030}}\nformulas: {{bmi: 25}}\ntables: {{t: {{{options}, file: t.csv}}}}\ncosts: "
                    + "{all: {per_cycle: x}}",
                "cost",
                ("t.csv", rows)
            )
        );

    [Theory]
    [InlineData("sex,age,yearly_fee\nfemale,85+,1\nEither,85+,2", "fees.csv:3:1: \"Either\" is not a sex")]
    [InlineData("sex,age,yearly_fee\nfemale,85+,\nmale,85+,2", "fees.csv:2:3: \"yearly_fee\" has no value")]
    [InlineData("sex,age,yearly_fee\nfemale,85+,10-20\nmale,85+,2", "looks like a band or a date")]
    [InlineData("sex,age,yearly_fee\nfemale,Oct-14,1", "fees.csv:2:2: \"Oct-14\" is not a value of the key")]
    [InlineData("sex,age,yearly_fee\nfemale,85+,1", "no row for sex male, age 88")]
    [InlineData("sex,ages,yearly_fee\nfemale,85+,1", "no column \"age\"; did you mean \"ages\"")]
    [InlineData("year,sex,age,yearly_fee\n2020,female,85+,1\n2020,male,85+,1", "add it to the table's keys")]
    [InlineData("sex,age,yearly_fee\nfemale,85+,1\nfemale,85+,2", "fees.csv:3: rows of the table \"fees\" overlap")]
    public void A_faulty_table_gets_its_line_and_cause(string file, string message) =>
        Assert.Contains(message, Yaml.Error(Fees, ("fees.csv", file)).Message);

    [Theory]
    [InlineData("(4)", "is read as 4. In accounts")]
    [InlineData("0.1-0.3", "is read as -0.2. If it is arithmetic and not a range")]
    [InlineData("01-02-2024", "is read as -2025. If it is arithmetic and not a date")]
    [InlineData("1/2/25", "is read as 0.02. If it is arithmetic and not a date")]
    [InlineData("(0.1-0.3)", null)]
    [InlineData("1 - 0.3", null)]
    [InlineData("1/12", null)]
    public void A_cell_that_may_not_be_meant_as_arithmetic_gets_a_warning(string cell, string? warning)
    {
        var model = ModelReader.Read(
            Yaml.Bundle(Fees, ("fees.csv", $"sex,age,yearly_fee\nfemale,85+,{cell}\nmale,85+,{cell}"))
        );

        Assert.Equal(warning is null ? 0 : 1, model.Warnings.Count);
        Assert.All(model.Warnings, found => Assert.StartsWith($"fees.csv:2: \"{cell}\" {warning}", found));
    }

    [Fact]
    public void A_bundle_cannot_reach_a_file_outside_itself()
    {
        var path = Repository.PathOf("models/data/population-35.csv").Replace('\\', '/');

        Assert.Contains(
            "there is no file",
            Yaml.Error($"tables: {{t: {{keys: [sex, age], file: \"{path}\"}}}}").Message
        );
    }

    [Fact]
    public void A_file_of_parameters_takes_numbers_as_people_write_them() =>
        Assert.Equal(
            new Dictionary<string, string>
            {
                ["rate"] = "0.035",
                ["price"] = "1200.5",
                ["risk"] = "risk * 2",
            },
            ParameterFile.Read(
                new DataFile("p.csv", Encoding.UTF8.GetBytes("Name;Value\nrate;3,5%\nprice;1.200,5\nrisk;risk * 2\n"))
            )
        );

    [Fact]
    public void A_range_in_a_file_of_parameters_is_no_subtraction() =>
        Assert.Contains(
            "p.csv:2:2: \"10-20\" looks like a band",
            Assert
                .Throws<InputException>(() =>
                    ParameterFile.Read(new DataFile("p.csv", Encoding.UTF8.GetBytes("name,value\nprice,10-20\n")))
                )
                .Message
        );

    [Fact]
    public void A_file_of_parameters_says_what_it_passed_over_or_may_have_misread()
    {
        var warnings = new List<string>();

        ParameterFile.Read(
            new DataFile("p.csv", Encoding.UTF8.GetBytes("name,value\nsaving,(40)\nSource: a survey\n")),
            warnings.Add
        );

        Assert.Collection(
            warnings,
            first => Assert.Contains("line 3 was passed over", first),
            second => Assert.Contains("is read as 40", second)
        );
    }
}
