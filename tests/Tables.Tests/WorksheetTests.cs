using System.IO.Compression;
using ClosedXML.Excel;

namespace PdSim.Tables.Tests;

public class WorksheetTests
{
    private static byte[] Book(params string[] tables)
    {
        using var book = new XLWorkbook();
        book.AddWorksheet("Cover").Cell("A1").Value = "About these figures";
        foreach (var name in tables)
        {
            var sheet = book.AddWorksheet(name);
            sheet.Cell("B1").Value = "Rates by sex";
            sheet.Cell("B3").InsertData(new object?[][] { ["sex", "rate"], ["Women", 1.234], [null, "0,5"] });
            sheet.Range("B4:B5").Merge();
        }

        using var bytes = new MemoryStream();
        book.SaveAs(bytes);
        return bytes.ToArray();
    }

    private static byte[] Edited(Action<IXLWorksheet> edit)
    {
        using var book = new XLWorkbook();
        var sheet = book.AddWorksheet("Data");
        sheet.Cell("A1").InsertData(new object?[][] { ["year", "n"], [2020, 5], [null, 7] });
        edit(sheet);
        using var bytes = new MemoryStream();
        book.SaveAs(bytes);
        return bytes.ToArray();
    }

    [Theory]
    [InlineData("b.xlsx")]
    [InlineData("b.xlsx#data")]
    public void A_sheet_keeps_its_numbers_rows_and_merged_labels(string name)
    {
        var table = TableReader.Read(name, Book("Data"), ["sex"]);
        Assert.True(table.TryNumber(0, 1, out var typed) & table.TryNumber(1, 1, out var text));
        Assert.Equal((1.234, 0.5, "Women", 5), (typed, text, table.Cell(1, 0), table.LineOf(1)));
    }

    [Theory]
    [InlineData("b.xlsx", "several sheets (2023, 2024)")]
    [InlineData("b.xlsx#2025", "the sheets are Cover, 2023, 2024")]
    public void The_choice_between_sheets_is_the_users(string name, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<TableException>(() => TableReader.Read(name, Book("2023", "2024"), ["sex"])).Message
        );

    [Fact]
    public void Errors_are_named_and_a_merged_number_fills_its_rows()
    {
        var table = TableReader.Read(
            "b.xlsx",
            Edited(sheet =>
            {
                sheet.Range("A2:A3").Merge();
                sheet.Cell("B3").Value = XLError.DivisionByZero;
                sheet.Cell("A4").Value = XLError.CellReference;
            }),
            ["year"]
        );

        Assert.Equal((2, "2020", "#DIV/0!"), (table.RowCount, table.Cell(1, 0), table.ErrorIn(1, 1)));
        Assert.Equal("line 4 was passed over, as it holds only errors such as #REF!", Assert.Single(table.Skipped));
    }

    [Fact]
    public void A_formatted_empty_cell_far_from_the_data_changes_nothing()
    {
        var table = TableReader.Read("b.xlsx", Edited(sheet => sheet.Cell("XFD1048576").Style.Font.Bold = true), []);

        Assert.Equal((2, 2), (table.RowCount, table.Headers.Count));
    }

    [Fact]
    public void A_range_reads_part_of_a_sheet()
    {
        var layout = new TableLayout([]) { Range = CellRange.Parse("B1:B2")! };
        var table = TableReader.Read("b.xlsx", Edited(_ => { }), layout);

        Assert.Equal(
            ("n", 1, "5", 2),
            (Assert.Single(table.Headers), table.RowCount, table.Cell(0, 0), table.PlaceOf(0))
        );
    }

    [Fact]
    public void A_Strict_Open_XML_workbook_is_told_by_name()
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            using var parts = new StreamWriter(zip.CreateEntry("_rels/.rels").Open());
            parts.Write(
                "<Relationship Type='http://purl.oclc.org/ooxml/officeDocument/relationships/officeDocument'/>"
            );
        }

        Assert.Contains(
            "Strict Open XML",
            Assert.Throws<TableException>(() => TableReader.Read("b.xlsx", bytes.ToArray(), [])).Message
        );
    }

    [Fact]
    public void A_cut_off_workbook_is_refused() =>
        Assert.Contains(
            "damaged",
            Assert.Throws<TableException>(() => TableReader.Read("b.xlsx", Book("Data")[..900], [])).Message
        );

    [Fact]
    public void A_small_file_that_unpacks_to_a_huge_one_is_refused()
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            using var entry = zip.CreateEntry("xl/sharedStrings.xml", CompressionLevel.Fastest).Open();
            var megabyte = new byte[1 << 20];
            for (var written = 0; written <= 400; written++)
            {
                entry.Write(megabyte);
            }
        }

        Assert.Contains(
            "unpacks",
            Assert.Throws<TableException>(() => TableReader.Read("b.xlsx", bytes.ToArray(), [])).Message
        );
    }
}
