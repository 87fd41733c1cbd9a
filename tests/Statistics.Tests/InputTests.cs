using System.Text;
using PdSim.Statistics.Diagnosis;
using PdSim.Statistics.Epidemiology;

namespace PdSim.Statistics.Tests;

public class InputTests
{
    [Theory]
    [InlineData("d,years|1,2", "data.csv:1: there is no column \"t\"")]
    [InlineData("d,t|1,2|3,many", "data.csv:3:2: \"many\" in column \"t\" is not a number")]
    [InlineData("d,t|1,2|-3,4", "data.csv:3:1: \"-3\" in column \"d\" is negative")]
    [InlineData("d,t|1,-2", "data.csv:2:2: \"-2\" in column \"t\" is negative")]
    [InlineData("d,t|1.5,2", "data.csv:2:1: \"1.5\" in column \"d\" is a fraction")]
    [InlineData("d,t|1,2|3,0", "data.csv:3:2: \"0\" in column \"t\" gives no person-time, but \"d\" has 3 cases")]
    [InlineData("d,t|1,\"1,23,4\"", "data.csv:2:2: \"1,23,4\" is not a well-formed number")]
    [InlineData("d,t|1,2,3", "data.csv:2:3: this row has more cells")]
    [InlineData("d,t", "data.csv:1: there are no rows")]
    [InlineData("d,t|1,NA|,2", "no rows are left")]
    [InlineData("", "this table is empty")]
    public void A_bad_table_is_refused_with_its_line_and_column(string rows, string message) =>
        Refused(() => Rate(rows), message);

    [Theory]
    [InlineData("Leeds", "LEEDS", true)]
    [InlineData("Leeds", "Leeds.", true)]
    [InlineData("Leeds", "Ｌｅｅｄｓ", true)]
    [InlineData("New York", "New  York", true)]
    [InlineData("65-69", "65 – 69", true)]
    [InlineData("1", "1.0", true)]
    [InlineData("1.5", "15", false)]
    [InlineData("A+", "A-", false)]
    public void One_label_typed_two_ways_gets_a_warning(string one, string other, bool isWarned) =>
        Assert.Equal(
            isWarned,
            Rate($"g,d,t|{one},1,2|{other},3,4", "g")
                .Warnings.Any(warning => warning.Contains("taken as different values"))
        );

    [Fact]
    public void There_cannot_be_more_cases_than_people()
    {
        Refused(
            () => Proportion("d,n|1,2|5,4"),
            "data.csv:3:1: \"5\" in column \"d\" is more cases than people: \"n\" is 4"
        );
        Refused(() => Rates.Estimate(new("d") { File = Table("d|1|2") }), "each row is one person");
        Refused(() => LogisticFit("y,n,a|3,2,0|1,2,1", "a", trials: "n"), "more cases than people");
        Refused(() => Ratio("x,n,d,t|3,2,1,1"), "more cases than people");
    }

    [Theory]
    [InlineData("y,a,n|1,1,2|0,0,-1", "data.csv:3:3: \"-1\" in column \"n\" is negative")]
    [InlineData("y,a,n|1,1,2.5|0,0,1", "is a fraction")]
    [InlineData("y,a,n|1,1,0|0,0,0", "no rows have any people")]
    [InlineData(
        "y,a,n|1,1,2|0,0,1|0,7,0",
        "data.csv:4:2: \"7\" in column \"a\" is not 1/0, yes/no or true/false; for a score, give a cut-off"
    )]
    [InlineData("y,a,n|ill,1,2|well,0,1", "--positive")]
    public void Counts_are_whole_and_tests_are_binary(string rows, string message) =>
        Refused(() => AccuracyOf(rows, "a", "n"), message);

    [Theory]
    [InlineData("y,a,n|0,1,2|0,0,1|1,1,0", "nobody is ill")]
    [InlineData("y,a,n|1,1,2|1,0,1", "nobody is well")]
    public void Accuracy_needs_both_the_ill_and_the_well(string rows, string message)
    {
        Refused(() => AccuracyOf(rows, "a", "n"), message);
        Refused(() => LogisticFit(rows, "a", "n"), message);
        Refused(() => RocOf(rows, "a", "n"), message);
    }

    [Fact]
    public void A_misspelt_diagnosis_is_not_taken_for_health() =>
        Refused(
            () =>
                Accuracy.Estimate(
                    new(new("diagnosis", ["mci", "demntia"]), ["ad8"]) { File = Example("screening.csv") }
                ),
            "did you mean \"dementia\"?"
        );

    [Fact]
    public void The_diagnoses_that_pass_for_health_are_listed() =>
        Assert.Contains(
            "\"normal\" and \"unknown\"",
            Accuracy.Estimate(new(new("y", ["ill"]), ["a"]) { File = Table("y,a|ill,1|normal,0|unknown,1") }).Notes[0]
        );

    [Fact]
    public void Only_gaps_in_the_columns_in_use_drop_a_row_and_they_are_counted()
    {
        var result = AccuracyOf("y,a,other,n|1,1,,5|0,0,NA,7|1,NA,x,3|,1,x,4", "a", "n");

        Assert.Equal((5, 7), (result.Ill, result.Well));
        Assert.Equal((2, 2, 7), (result.Data.RowsUsed, result.Data.RowsDropped, result.Data.PeopleDropped));
        Assert.Contains("Dropped 2 rows (7 people)", result.Notes[0]);
    }

    [Fact]
    public void Yes_true_and_1_mean_the_same()
    {
        var test = AccuracyOf("y,a|Yes,TRUE|yes,1|true,no|0,False|No,1.0", "a").Tests["a"];

        Assert.Equal((2, 1, 1, 1), (test.TruePositives, test.FalsePositives, test.FalseNegatives, test.TrueNegatives));
    }

    [Fact]
    public void A_table_saved_by_a_European_spreadsheet_is_read_and_its_title_is_reported()
    {
        var file = new DataFile(
            "data.csv",
            [
                .. Encoding.Unicode.Preamble,
                .. Encoding.Unicode.GetBytes(
                    "New cases by age\r\n\r\nAge;Cases;Person years\r\n65-69;3;1.000,5\r\n70+;4;999,5\r\n"
                ),
            ]
        );

        var result = Rates.Estimate(new("cases") { File = file, PersonYears = "person_years" });

        Assert.Equal(7 / 2000.0, result.All.Estimate);
        Assert.Contains("passed over as a title", Assert.Single(result.Notes));
    }

    [Fact]
    public void A_row_of_totals_draws_a_warning()
    {
        Assert.Contains("Line 4 has \"Total\"", Assert.Single(Rate("sex,d,t|f,1,10|m,2,10|Total,3,20").Warnings));
        Assert.Empty(Rate("area,d,t|All,1,10|All,2,10").Warnings);
    }

    [Theory]
    [InlineData("area,d,t|Shire,12,340|North,5,100|South,7,240|Isle,2,95", "Line 2 equals")]
    [InlineData("sex,age,d,t|M,60,3,100|M,70,5,90|F,60,2,120|F,70,4,110|P,60,5,220|P,70,9,200", "Lines 6 and 7 each")]
    [InlineData("age,d,t|65-69,5,100|70+,6,150|65+,11,250", "Line 4 equals")]
    [InlineData("area,d,t|a,55,10400|b,60,15100|c,70,9900|Shire,185,35410", "Line 5 equals")]
    [InlineData("sex,d,t|1,531,10412|2,612,15133|0,1143,25545", "Line 4 equals")]
    [InlineData("age,d,t|65-69,10,100|70-74,20,200|75+,30,300", null)]
    [InlineData("year,d,t|2020,10,100|2021,20,200|2022,30,300", null)]
    [InlineData("area,d,t|a,10,100|b,20,200|c,31,300", null)]
    [InlineData("area,d,t|a,0,0|b,20,200|c,20,200", null)]
    [InlineData("d,t|0,100|1,200|1,300", null)]
    public void A_row_that_sums_others_draws_a_warning_whatever_it_is_called(string rows, string? warning) =>
        Assert.Equal(warning, Rate(rows).Warnings.SingleOrDefault()?[..(warning?.Length ?? 20)]);

    [Fact]
    public void Chance_sums_in_a_long_table_draw_no_warning()
    {
        var random = new Random(1);
        var rows = Rows("area,d,t", 3000, row => $"a{row},{random.Next(12)},{random.Next(100, 900)}");

        Assert.Empty(Rate(rows).Warnings);
    }

    [Theory]
    [InlineData("Suppressed")]
    [InlineData("Not Applicable")]
    [InlineData("[c]")]
    [InlineData("[x]")]
    [InlineData(":")]
    [InlineData("..")]
    [InlineData("n/a")]
    [InlineData("NaN")]
    [InlineData("#DIV/0!")]
    public void A_mark_for_a_missing_number_drops_its_row(string mark)
    {
        var result = Rate($"area,d,t|a,{mark},50|b,1,10|Isle of Wight,{mark},{mark}");

        Assert.Equal((0.1, 2), (result.All.Estimate, result.Data.RowsDropped));
        Assert.Contains($"line 2 (\"{mark}\")", Assert.Single(result.Notes));
    }

    [Fact]
    public void Among_words_suppressed_is_a_label() =>
        Assert.Equal(2, Rate("load,d,t|Suppressed,1,10|Raised,4,10", "load").Groups.Count);

    [Fact]
    public void A_label_in_two_Unicode_forms_is_one_group() =>
        Assert.Equal(5, Assert.Single(Rate("area,d,t|Mo\u0302n,1,10|M\u00f4n,4,10", "area").Groups).Cases);

    [Fact]
    public void Labels_that_differ_only_in_case_draw_a_warning() =>
        Assert.Contains(
            "both \"male\" and \"Male\"",
            Assert.Single(Rate("sex,d,t|male,1,10|Male,2,10", "sex").Warnings)
        );

    [Fact]
    public void Options_out_of_range_are_refused()
    {
        var file = Table("d,t|1,2");
        Refused(() => new RatesRequest("d") { File = file, Level = 95 }, "--level");
        Refused(() => new RatesRequest("d") { File = file, Per = 0 }, "--per");
        Refused(() => new AccuracyRequest(new("d", []), ["t"]) { File = file, Prevalence = 20 }, "--prevalence");
        Refused(
            () =>
                Rates.Estimate(
                    new("d")
                    {
                        File = file,
                        PersonYears = "t",
                        Population = "t",
                    }
                ),
            "not both"
        );
        Refused(
            () =>
                Roc.Estimate(
                    new(new("d", []), ["t"]) { File = file, Directions = [Direction.Higher, Direction.Lower] }
                ),
            "--direction"
        );
        Refused(() => AccuracyOf("y,a|1,1|0,0", "a,a"), "twice");
        Refused(() => AccuracyOf("y,a|1,1|0,0", "a>=x"), "is not a cut-off");
        Refused(() => Ratio("x,n,d,t,g|1,9,1,9,a|1,9,1,9,b", "g", draws: 1), "--draws");
    }
}
