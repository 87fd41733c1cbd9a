using System.CommandLine;
using PdSim.Application.Authoring;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;

namespace PdSim.Cli.Authoring;

internal sealed class NewCommand : Verb
{
    private readonly Argument<string> file = new("FILE")
    {
        Description = "The .yaml file to write. It must not exist.",
    };
    private readonly Option<string> from = new("--from")
    {
        Description = "Extend this built-in model or .yaml file.",
        HelpName = "MODEL",
    };

    public NewCommand()
        : base("new", "Write a commented starter model, or one that extends another.", "pdsim new my-model.yaml")
    {
        Add(file);
        Add(from);
        SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(file);
            NewModel.Create(path, parsed.GetValue(from));
            Terminal.Tell($"Wrote {path}. Edit it, then try: pdsim check {path}, and pdsim run {path}");
        });
    }
}
