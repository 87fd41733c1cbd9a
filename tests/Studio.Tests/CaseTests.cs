using PdSim.Application.Exploring;
using PdSim.Studio.Tests.Rig;

namespace PdSim.Studio.Tests;

public sealed class CaseTests : FolderTest
{
    [Fact]
    public void Removing_a_case_leaves_another_of_the_same_name()
    {
        var cases = Cases("case,risk\nHigh,0.2\nHigh,0.3\n");

        cases.Remove(cases.All()[1]);

        Assert.Equal(0.2, Assert.Single(cases.All()).Values["risk"]);
    }

    [Theory]
    [InlineData("risk\n0.4\n0.2\n0.3\n")]
    [InlineData("risk\n0.3\n")]
    public void No_case_is_removed_if_its_row_has_changed(string changed)
    {
        var cases = Cases("risk\n0.2\n0.3\n");
        var chosen = cases.All()[1];
        Studio.Write(cases.File, changed);

        Assert.Contains("changed elsewhere", Assert.Throws<InputException>(() => cases.Remove(chosen)).Message);
        Assert.Equal(changed, Studio.Read(cases.File));
    }

    [Fact]
    public void A_table_with_case_numbers_of_its_own_is_not_numbered_again()
    {
        const string Table = "case number,risk\n7,0.2\n12,0.3\n";
        var cases = Cases(Table);

        var refusal = Assert.Throws<InputException>(() => cases.Add("New", cases.All()[0].Values));

        Assert.Contains("change it in a spreadsheet", refusal.Message);
        Assert.Equal(Table, Studio.Read(cases.File));
    }

    [Fact]
    public void A_table_of_kept_cases_can_be_changed_again()
    {
        var cases = Cases("risk\n0.2\n");

        cases.Add("Second", cases.All()[0].Values);
        cases.Remove(cases.All()[0]);
        cases.Add("Third", cases.All()[0].Values);

        Assert.Equal(["Second", "Third"], cases.All().Select(kept => kept.Name));
    }

    private NamedCases Cases(string table)
    {
        Studio.Write("m.yaml", Tiny + "parameters: {risk: 0.1}\n");
        Studio.Write("m.cases.csv", table);
        return new(Library.Folder, "m.yaml", new ExploredModel(Library.Load("m.yaml")));
    }
}
