using PdSim.Application.Commands;
using PdSim.Application.Editing;
using PdSim.Cli.Parsing;
using PdSim.Cli.Statistics;
using PdSim.Studio.Tests.Rig;

namespace PdSim.Studio.Tests;

/// <summary>Adding estimates and tables to a model.</summary>
public sealed class AddingTests : FolderTest
{
    private static readonly Dictionary<string, string> Families = new() { ["drug"] = "exponential" };

    [Theory]
    [InlineData("fit_drug: {family: exponential, rate: 0.2}")]
    [InlineData("fit_drug: mine, mine: {family: exponential, rate: 0.2}")]
    [InlineData("fit_drug_exponential: {family: exponential, rate: 0.2}")]
    public void A_fit_does_not_replace_a_models_own_curve(string curves)
    {
        var text = Tiny + $"curves: {{{curves}}}\n";
        Studio.Write("m.yaml", text);

        var refusal = Assert.Throws<InputException>(() => Edits.AddEstimates("m.yaml", Fit(), "fit", Families));

        Assert.Contains("has its own fit_drug", refusal.Message);
        Assert.Equal(text, Studio.Read("m.yaml"));
        Assert.Equal(["m.yaml", "trial.csv"], Library.Folder.Files());
        Assert.Equal("fit2", Edits.FreePrefix("m.yaml"));
    }

    [Fact]
    public void A_fit_replaces_an_earlier_choice_among_its_curves()
    {
        Studio.Write("m.yaml", Tiny + "curves: {fit_drug: fit_drug_weibull}\n");

        Edits.AddEstimates("m.yaml", Fit(), "fit", Families);

        Assert.Contains("{fit_drug: fit_drug_exponential}", Studio.Read("m.yaml"));
    }

    [Fact]
    public void An_estimate_is_not_added_once_its_data_have_changed()
    {
        Studio.Write("m.yaml", Tiny);
        var fit = Fit();
        Studio.Write("trial.csv", "os_months,died,arm\n1,1,drug\n");

        var refusal = Assert.Throws<InputException>(() => Edits.AddEstimates("m.yaml", fit, "fit", Families));

        Assert.Contains("estimate again", refusal.Message);
        Assert.Equal(Tiny, Studio.Read("m.yaml"));
    }

    [Fact]
    public void A_new_table_does_not_replace_an_inherited_one()
    {
        Studio.Write("old.csv", "age,risk\n0+,0.1\n");
        Studio.Write("new.csv", "age,risk\n0+,0.9\n");
        Studio.Write("parent.yaml", Tiny + "tables: {life: {file: old.csv, keys: [age]}}\n");
        Studio.Write("m.yaml", "extends: parent.yaml\n");
        var table = new NewTable("life", "new.csv", "", [new("age", "age", true), new("risk", "risk", false)]);

        var refusal = Assert.Throws<InputException>(() => Edits.AddTable("m.yaml", table));

        Assert.Contains("already has a table \"life\"", refusal.Message);
        Assert.Equal("extends: parent.yaml\n", Studio.Read("m.yaml"));
    }

    private Estimation Fit()
    {
        File.Copy(Repository.PathOf("examples/survival/trial.csv"), Studio.PathOf("trial.csv"));
        const string Command =
            "survival fit trial.csv --time os_months --event died --arm arm --unit months "
            + "--families exponential,weibull";
        var commands = new CommandForms(() => [new SurvivalCommand()]).Describe();
        return commands.EstimateAndWatch(new(Command.Split(' '), Library, _ => { }), default);
    }
}
