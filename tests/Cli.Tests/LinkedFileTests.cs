using ClosedXML.Excel;

namespace PdSim.Cli.Tests;

public sealed class LinkedFileTests : IDisposable
{
    private readonly Workspace workspace = new();

    [Fact]
    public async Task A_relative_link_to_a_model_finds_the_model_and_its_tables()
    {
        workspace.Write("models/fees.csv", "age,fee\n0+,7");
        workspace.Write(
            "models/real.yaml",
            """
            format: 1
            time: {cycles: 2}
            states: {health: [well]}
            tables: {fees: {file: fees.csv, keys: [age]}}
            cycle: []
            costs: {care: {per_cycle: fee}}
            """
        );
        File.CreateSymbolicLink(workspace.PathOf("link.yaml"), Path.Combine("models", "real.yaml"));

        var check = await workspace.RunAsync("check", "link.yaml");
        var run = await workspace.RunAsync("run", "link.yaml", "--json");

        Assert.True(check.ExitCode == 0, check.Error);
        Assert.Equal(
            14,
            run.Json.GetProperty("scenarios").GetProperty("base").GetProperty("totals").GetProperty("cost").GetDouble()
        );
    }

    [Fact]
    public async Task A_sheet_of_a_workbook_with_macros_can_be_named()
    {
        using var book = new XLWorkbook();
        book.AddWorksheet("Old").Cell("A1").InsertData(new object[][] { ["d", "t"], [1, 10] });
        book.AddWorksheet("New").Cell("A1").InsertData(new object[][] { ["d", "t"], [3, 10] });
        book.SaveAs(workspace.PathOf("book.xlsm"));

        var rates = await workspace.RunAsync(
            "epi",
            "rates",
            "book.xlsm#New",
            "--cases",
            "d",
            "--person-years",
            "t",
            "--json"
        );

        Assert.Equal(0.3, rates.Json.GetProperty("all").GetProperty("estimate").GetDouble());
    }

    public void Dispose() => workspace.Dispose();
}
