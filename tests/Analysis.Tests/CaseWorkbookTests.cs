using ClosedXML.Excel;
using PdSim.Analysis.Sensitivity;
using PdSim.Modeling.Reading;

namespace PdSim.Analysis.Tests;

public class CaseWorkbookTests
{
    [Fact]
    public void A_failed_formula_does_not_pass_unseen_for_the_models_own_value()
    {
        using var book = new XLWorkbook();
        var sheet = book.AddWorksheet("Cases");
        sheet.Cell("A1").InsertData(new object[][] { ["price", "gain"], [400, 0.1], [500, 0.2] });
        sheet.Cell("A3").Value = XLError.DivisionByZero;
        using var bytes = new MemoryStream();
        book.SaveAs(bytes);

        var (_, _, skipped) = CaseFile.Read(
            new DataFile("cases.xlsx", bytes.ToArray()),
            ModelReader.Read(OneYear.Of("  price: 1\n  gain: 1", "price", "gain"))
        );

        Assert.StartsWith("\"price\" keeps the model's own value in row 3,", Assert.Single(skipped));
    }
}
