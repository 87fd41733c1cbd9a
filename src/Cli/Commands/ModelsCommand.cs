using System.CommandLine;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;
using PdSim.Silo;

namespace PdSim.Cli.Commands;

internal sealed class ModelsCommand : Verb
{
    private readonly Option<bool> json = new("--json")
    {
        Description = "Print each model's name, title and notes as JSON.",
    };

    public ModelsCommand()
        : base("models", "List the built-in models.", "pdsim models")
    {
        Add(json);
        SetAction(parsed =>
        {
            if (parsed.GetValue(json))
            {
                Terminal.PrintJson(BuiltInModels.All);
            }
            else
            {
                Terminal.PrintColumns([.. BuiltInModels.All.Models.Select(model => new[] { model.Name, model.Title })]);
            }
        });
    }
}
