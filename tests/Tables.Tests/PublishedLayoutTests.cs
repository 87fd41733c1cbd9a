using System.Text;

namespace PdSim.Tables.Tests;

/// <summary>Made-up figures, laid out as statistical agencies publish theirs.</summary>
public class PublishedLayoutTests
{
    private const string Rows = "age,rate\n60,0.5\n61,0.25\n";

    private static Table Read(string text, string range = "A:ZZ", params string[] expected) =>
        TableReader.Read(
            "t.txt",
            Encoding.UTF8.GetBytes(text),
            new TableLayout(expected) { Range = CellRange.Parse(range)! }
        );

    private static string[] Column(Table table, string header) =>
        [.. Enumerable.Range(0, table.RowCount).Select(row => table.Cell(row, table.FindColumn(header)))];

    [Theory]
    [InlineData(Rows + "---\nDataset: made up\nYears:\n2020\n---\nCaveats:\n1. Rates are per 100,000\n2021.")]
    [InlineData(Rows + "__________,\n1 Provisional figures,\n")]
    [InlineData(Rows + "1,Figures are provisional\n2,Rates are rounded\n")]
    [InlineData(Rows + "\nNotes,\n1,Provisional figures\n2,See the methods.\n")]
    [InlineData(Rows + "1. Rates are per 100,000\n2. Provisional\n")]
    [InlineData(Rows + "[c],Confidential\n: unavailable\n.. suppressed\n")]
    [InlineData(Rows + "¹ Provisional\n")]
    [InlineData(Rows + "[note 1],Provisional figures\n")]
    [InlineData("age,rate\nyears,\"per 1,000\"\n60,0.5\n61,0.25\n")]
    [InlineData("age,rate\n,%\n60,0.5\n61,0.25\n")]
    [InlineData("age,rate\n,£000\n60,0.5\n61,0.25\n")]
    [InlineData("age,rate\n(last birthday),deaths/person-year\n60,0.5\n61,0.25\n")]
    [InlineData("age,rate\n---,----\n60,0.5\n=======\n61,0.25\n")]
    [InlineData("Area   Age      Rate\n       (years)  per cent\nNorth  60       0.5\nNorth  61       0.25\n")]
    [InlineData("age rate\n60 0.5\n61 0.25\n", true)]
    [InlineData("  Age    Rate\n  ---    ----\n   60     0.5\n   61    0.25\n\nSource: made up, in 2024\n")]
    [InlineData(
        "Age    Rate  Size of group\n 60     0.5  ten or more\n 61    0.25  a few\n1. Provisional figures only."
    )]
    [InlineData(
        "Exampleland, Life tables (period 1x1), Females\tLast modified: 01 Jan 2024;  Methods Protocol: v6 (2017)\n\n"
            + "  Year          Age         rate       ax\n  2020           60      0.5  0.50\n"
            + "  2020           61      0.25  .\n"
    )]
    public void What_surrounds_the_rows_is_set_aside(string text, bool needsHeaders = false)
    {
        foreach (
            var expected in needsHeaders
                ?
                [
                    ["age", "rate"],
                ]
                : new string[][] { ["age", "rate"], [] }
        )
        {
            var table = Read(text, expected: expected);
            Assert.Equal(["60", "61"], Column(table, "age"));
            Assert.Equal(["0.5", "0.25"], Column(table, "rate"));
        }
    }

    [Theory]
    [InlineData("name,value\nrate,base * 2\ncost,5\nutility,0.8")]
    [InlineData("age,deaths\nNot Stated,Suppressed\n60,5\n61,8")]
    [InlineData("test,diagnosis\n0,NA\n0,No dementia\n1,Mild dementia")]
    [InlineData("test,diagnosis,remark\n0,No dementia,moved\n1,Mild dementia,\n1,Mild dementia,")]
    [InlineData("dipstick,culture\n+,-\n+++,+\n-,-")]
    [InlineData("ill,test\nyes,TRUE\n1,0\n0,0")]
    [InlineData("age,cost\n0,5\n2,7\n1,Low * some factor")]
    [InlineData("area name\nNorth Riding\nEast Riding\nWest Riding")]
    public void Rows_of_data_are_not_taken_for_units_or_notes(string text)
    {
        var table = Read(text);
        Assert.Equal((3, text.Split('\n')[0]), (table.RowCount, string.Join(',', table.Headers)));
    }

    [Theory]
    [InlineData("D2:E", "0.4 0.6 0.8")]
    [InlineData("$d$2:$e$4", "0.4 0.6")]
    [InlineData("A:B", "0.5 0.7")]
    public void A_range_counts_rows_as_a_spreadsheet_shows_them(string range, string rates)
    {
        var table = Read("\"Men\nonly\",,,Women,\nage,q,,age,q\n80,0.5,,80,0.4\n81,0.7,,81,0.6\n,,,82,0.8", range, "q");
        Assert.Equal(rates.Split(' '), Column(table, "q"));
        Assert.Equal((4, range[0] == 'A' ? 2 : 5), (table.LineOf(0), table.PlaceOf(1)));
    }

    [Theory]
    [InlineData("G6")]
    [InlineData("L6:G9")]
    [InlineData("A9:B6")]
    [InlineData("A0:B6")]
    [InlineData("6:9")]
    public void A_range_runs_from_top_left_to_bottom_right(string text) => Assert.Null(CellRange.Parse(text));

    [Theory]
    [InlineData("a\tb\n1\t12.400\n2\t980", true)]
    [InlineData("a  b\n1  12.400\n2  980", true)]
    [InlineData("a\tb\n1\t12.400\n2\t0.5", false)]
    [InlineData("a,b\n1,12.400\n2,980", false)]
    public void A_point_that_nothing_shows_to_be_decimal_is_doubted(string text, bool isDoubted)
    {
        var table = Read(text);
        Assert.True(table.TryNumber(0, 1, out var value));
        Assert.Equal((12.4, isDoubted), (value, table.Doubts.Any(doubt => doubt.Contains("12400"))));
    }

    [Theory]
    [InlineData("Mo\u0302n", "M\u00f4n")]
    [InlineData("Vie\u0302\u0323t", "Vi\u1ec7t")]
    [InlineData("\u1112\u1161\u11ab", "\ud55c")]
    [InlineData("\u212bland", "\u00c5land")]
    public void A_label_has_one_Unicode_form(string written, string composed) =>
        Assert.Equal([composed], Column(Read($"area,n\n{written},1"), "area"));
}
