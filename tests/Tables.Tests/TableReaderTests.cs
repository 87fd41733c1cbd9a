using System.Text;

namespace PdSim.Tables.Tests;

public class TableReaderTests
{
    private static Table Read(string text, params string[] expected) =>
        TableReader.Read("t.csv", Encoding.UTF8.GetBytes(text), expected);

    private static double[] Numbers(Table table, string header) =>
        [
            .. Enumerable
                .Range(0, table.RowCount)
                .Select(row => table.TryNumber(row, table.FindColumn(header), out var value) ? value : double.NaN),
        ];

    [Theory]
    [InlineData("age,cost\n65,1234.5\n70,0.071\n")]
    [InlineData("age,cost\r65,1234.5\r70,0.071")]
    [InlineData("\ufeffAge ; COST\r\n65;1.234,5\r\n70;0,071\r\n")]
    [InlineData("sep=;\nage;cost\n65;1 234,5 €\n70;7,1 %\n")]
    [InlineData("age\tcost\n65\t£1,234.50\n70\t7.1%\n")]
    [InlineData("age,cost\n65, \"1,234.5\" \n70,7.1E-2\n")]
    [InlineData("Costs by age\n\nage,cost\n65,1234.5\n\n,\n70,0.071\n\nSource: a registry, 2024\nProvisional\n")]
    [InlineData("Table 1,,\n,age,cost,,\n,65,1234.5,,\n,70,0.071,,\n,Figures are rounded to the nearest pound.,,,\n")]
    [InlineData("\"\",\"age\",\"cost\"\n\"1\",65,1234.5\n\"2\",70,0.071\n")]
    public void An_untidy_file_gives_the_clean_files_numbers(string text)
    {
        foreach (var table in new[] { Read(text), Read(text, "age", "cost") })
        {
            Assert.Equal(2, table.Headers.Count);
            Assert.Equal([65, 70], Numbers(table, "age"));
            Assert.Equal([1234.5, 0.071], Numbers(table, "cost"));
        }
    }

    [Theory]
    [InlineData("a,b\n1,\"1,234\"", 1234)]
    [InlineData("a,b\n1,1.234", 1.234)]
    [InlineData("a;b\n1;1,234", 1.234)]
    [InlineData("a;b\n0,5;1.234", 1234)]
    [InlineData("a;b\n0.5;1.234", 1.234)]
    [InlineData("a\tb\n0.5\t1,234", 1234)]
    [InlineData("a,b\n1,\"1,234\"\n2,\"0,5\"", 1.234)]
    [InlineData("a,b\n1,−£5", -5)]
    [InlineData("a,b\n1,2 * p", double.NaN)]
    [InlineData("a,b\n1,2 - 1", double.NaN)]
    [InlineData("a,b\n1,NaN", double.NaN)]
    [InlineData("a,b\n1,", double.NaN)]
    public void A_number_is_read_by_its_files_conventions(string text, double expected) =>
        Assert.Equal(expected, Numbers(Read(text), "b")[0]);

    [Theory]
    [InlineData("a;b\n1;1.234", 2, "ambiguous")]
    [InlineData("a\tb\n1\t1,234", 2, "ambiguous")]
    [InlineData("a,b\n1,0.5\n2,\"1,23\"", 3, "decimal comma")]
    [InlineData("a,b\n1,1.2.3", 2, "well-formed")]
    [InlineData("a,b\n1,1e999", 2, "well-formed")]
    [InlineData("a,b\n1,4,000\n2,5", 2, "more cells")]
    [InlineData("a,b\n1,2\n\n3\n4,5", 4, "1 cell")]
    [InlineData("a,b\nfemale,2\nfem", 3, "1 cell")]
    [InlineData("a,b\n80-89,2\n90 and over", 3, "1 cell")]
    [InlineData("a,b\nIsle of Wight,2\nIsle of Wi", 3, "1 cell")]
    [InlineData("a,b\n\"x\ny\",2\n3,\"4\n5,6", 4, "quote")]
    [InlineData("a,b,B\n1,2,3\n1,2", 3, "2 cells")]
    [InlineData("a,b,b\n1,2,3", 1, "both")]
    [InlineData("\n\n", 0, "empty")]
    public void A_doubtful_file_is_refused_with_its_line_and_cause(string text, int line, string cause)
    {
        var error = Assert.Throws<TableException>(() => Numbers(Read(text, "a", "b"), "b"));
        Assert.Contains(cause, error.Message);
        Assert.Equal(line, error.Line);
    }

    [Fact]
    public void Each_line_that_is_passed_over_is_reported()
    {
        var table = Read("Deaths, England\nage,n\n1,2\nNote: rounded", "age");
        Assert.Equal(
            [
                "line 1 was passed over as a title: \"Deaths, England\"",
                "line 4 was passed over as a note: \"Note: rounded\"",
            ],
            table.Skipped
        );
    }

    [Theory]
    [InlineData("area,ill,remark\nLeeds,yes,\nIsle of Wight,no,\nHull,yes,")]
    [InlineData("area,ill,remark\nLeeds,yes,moved\nIsle of Wight,no,\nHull,yes,")]
    [InlineData("stage,ill,remark\n1. mild,30,provisional\n2. moderate,20,\n3. severe,10,")]
    [InlineData("stage,ill,died\n1. mild,yes,no\n2. moderate,no,no\n3. severe,yes,yes")]
    [InlineData("area,ill,remark\nLeeds,yes,Moved.\nIsle of Wight,no,Moved.\nHull,no,Died.")]
    [InlineData(
        "state,utility,remark\nwell,norm,\nsoon after a stroke,norm * early,\nlong after a stroke,norm * late,"
    )]
    public void Rows_of_words_are_not_taken_for_notes(string text)
    {
        Assert.Equal(3, Read(text).RowCount);
        Assert.Equal(
            3,
            Read(
                text + "\nSource: a registry,yes\nAll figures are provisional, and may change",
                "ill",
                "utility"
            ).RowCount
        );
    }

    [Fact]
    public void Inline_rows_keep_their_files_line_numbers()
    {
        var table = TableReader.ReadText("m.yaml", "stage, cost\n\nmild,  \"max(a, b)\"\n", 30, new([]));
        Assert.Equal((30, 32, "max(a, b)"), (table.HeaderLine, table.LineOf(0), table.Cell(0, 1)));
    }

    [Theory]
    [InlineData(1252, false)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(65001, true)]
    public void Text_is_the_same_in_any_encoding(int codePage, bool marked)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        Assert.Equal(
            "age 65–69, £5",
            TextDecoder.Decode("t", [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("age 65–69, £5")])
        );
    }

    [Fact]
    public void Mangled_files_give_a_table_or_a_clear_error()
    {
        var random = new Random(1);
        var read = 0;
        for (var trial = 0; trial < 3000; trial++)
        {
            var text = new StringBuilder("Title\na,b\n65-69,\"1,234.5\"\n70+,7%\nSource: none\n");
            for (var edits = random.Next(1, 6); edits > 0; edits--)
            {
                text[random.Next(text.Length)] = ",;\t\"\n\r .e-%1"[random.Next(12)];
            }

            var error = Record.Exception(() =>
                Read(text.ToString(), "b") is var table && table.FindColumn("b") >= 0 ? Numbers(table, "b") : []
            );
            Assert.True(error is null or TableException, $"{text}\n{error}");
            read += error is null ? 1 : 0;
        }

        Assert.InRange(read, 100, 2900);
    }
}
