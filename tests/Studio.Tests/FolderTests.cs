using System.Text;
using PdSim.Application.Commands;
using PdSim.Application.Exploring;
using PdSim.Application.Folders;
using PdSim.Cli.Commands;
using PdSim.Cli.Parsing;
using PdSim.Studio.Tests.Rig;

namespace PdSim.Studio.Tests;

public sealed class FolderTests : FolderTest
{
    [Theory]
    [InlineData("extends: ../outside.yaml")]
    [InlineData("extends: linked/outside.yaml")]
    [InlineData("tables: {risks: {file: ../outside.csv, keys: [age]}}")]
    [InlineData("tables: {risks: {file: ROOT/outside.csv, keys: [age]}}")]
    public void A_model_cannot_read_a_file_outside_the_folder(string line)
    {
        Studio.Workspace.Write("outside.yaml", "format: 1\nparameters: {risk: 0.1}\n");
        Studio.Workspace.Write("outside.csv", "age,risk\n0+,0.1\n");
        Directory.CreateSymbolicLink(Studio.PathOf("linked"), Studio.Workspace.Root);
        Studio.Write("m.yaml", Tiny + line.Replace("ROOT", Studio.Workspace.Root));

        var refusal = Assert.Throws<InputException>(() => new ExploredModel(Library.Load("m.yaml")));

        Assert.Contains("outside the studio's folder", refusal.Message);
    }

    [Fact]
    public async Task No_option_name_or_upload_leads_out_of_the_folder()
    {
        Studio.Workspace.Write("outside.csv", "name,value\nhorizon,5\n");
        var commands = new CommandForms(() => [new RunCommand()]).Describe();
        var call = new CommandCall(["run", "cvd-therapy", "--parameters", "../outside.csv"], Library, _ => { });
        var tables = new TableFiles(Library.Folder);

        Assert.Contains("outside the", Assert.Throws<InputException>(() => commands.ReadRequest(call)).Message);
        Assert.Throws<InputException>(() => Library.CreateStarter("../escaped"));
        Assert.Equal("data/a.csv", await tables.UploadAsync("../../a.csv", 1, () => new MemoryStream([1])));
        Assert.Equal("data/a-2.csv", await tables.UploadAsync("..\\a.csv", 1, () => new MemoryStream([2])));
        var large = await Assert.ThrowsAsync<InputException>(() =>
            tables.UploadAsync("a.csv", 51 << 20, () => Stream.Null)
        );
        Assert.Contains("at most 50 MB", large.Message);
    }

    [Theory]
    [InlineData("parameters:\n  risk: 0.1   # why\n", "parameters:\n  risk: 0.25   # why\n")]
    [InlineData("parameters:\n  risk: >- # why\n    1 /\n    10\n", "parameters:\n  risk: 0.25 # why\n")]
    [InlineData("parameters: {a: 1, risk: \"1 / 10\"}\n", "parameters: {a: 1, risk: 0.25}\n")]
    [InlineData(
        "parameters:\r\n  risk:\r\n    value: 0.1\r\n    label: 😀 é\r\n",
        "parameters:\r\n  risk:\r\n    value: 0.25\r\n    label: 😀 é\r\n"
    )]
    [InlineData(
        "# 😀\nparameters: {risk: {distribution: \"beta(alpha=1, beta=9)\"}}\n",
        "# 😀\nparameters: {risk: {distribution: \"beta(alpha=1, beta=9)\", value: 0.25}}\n"
    )]
    [InlineData("extends: parent.yaml # kept\n", "extends: parent.yaml # kept\n\nparameters:\n  risk: {value: 0.25}\n")]
    public void Saving_a_value_changes_nothing_else(string before, string after)
    {
        Studio.Write("parent.yaml", "format: 1\nparameters: {risk: {value: 0.1, range: [0, 0.5]}}\n");
        Studio.Write("m.yaml", Tiny + before);

        Edits.SaveValues("m.yaml", new Dictionary<string, double> { ["risk"] = 0.25 });

        Assert.Equal(Tiny + after, Studio.Read("m.yaml"));
    }

    [Fact]
    public void A_second_fit_is_offered_names_that_the_first_does_not_have()
    {
        Studio.Write("first.yaml", "format: 1\ncurves: {fit_all: {family: exponential, rate: 1}}\n");
        Studio.Write("m.yaml", Tiny + "extends: first.yaml\n");

        Assert.Equal("fit", Edits.FreePrefix(""));
        Assert.Equal("fit2", Edits.FreePrefix("m.yaml"));
    }

    [Fact]
    public void Saving_keeps_a_files_encoding()
    {
        var text = Tiny + "parameters: {risk: 0.1} # £\n";
        File.WriteAllBytes(Studio.PathOf("m.yaml"), Encoding.Latin1.GetBytes(text));

        Edits.SaveValues("m.yaml", new Dictionary<string, double> { ["risk"] = 0.25 });

        Assert.Equal(Encoding.Latin1.GetBytes(text.Replace("0.1", "0.25")), File.ReadAllBytes(Studio.PathOf("m.yaml")));
    }

    [Fact]
    public void A_copy_is_listed_without_its_parts_and_a_broken_model_is_listed_too()
    {
        var copy = Library.Copy("dementia-england");
        Studio.Write("broken.yaml", "states: {health: [");
        Studio.Write("other.yaml", "name: not a model");

        Assert.Equal(["broken.yaml", copy], Library.Own().Select(model => model.Name));
    }

    [Fact]
    public void A_copy_of_any_model_that_is_offered_has_its_inputs()
    {
        IEnumerable<(string, double)> InputsOf(string name) =>
            new ExploredModel(Library.Load(name)).Inputs.Select(input => (input.Name, input.Value));

        Assert.All(ModelLibrary.Examples.Concat(ModelLibrary.BuiltIn), model =>
            Assert.Equal(InputsOf(model.Name), InputsOf(Library.Copy(model.Name)))
        );
    }
}
