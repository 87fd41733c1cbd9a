using System.CommandLine;
using PdSim.Application.Authoring;
using PdSim.Application.Files;
using PdSim.Application.Output;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;
using PdSim.Cli.Studies;

namespace PdSim.Cli.Authoring;

internal sealed class CheckCommand : Verb
{
    private readonly Argument<string> model = ModelArgument.New();
    private readonly Option<bool> json = new("--json")
    {
        Description = "Print the checks and warnings as JSON, and nothing else on standard output.",
    };
    private readonly OverrideOptions overrides;

    public CheckCommand()
        : base("check", "Is the model valid, and does it behave as any model must?", "pdsim check my-model.yaml")
    {
        Add(model);
        overrides = new OverrideOptions(this);
        Add(json);
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
    }

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        var check = CheckedModel.Of(
            InputFile.ReadModel(parsed.GetRequiredValue(model)),
            overrides.Read(parsed),
            cancellation
        );
        ResultPrinter.Give(check.Output, new Delivery(parsed.GetValue(json)), cancellation);
        return check.Passed ? ExitCode.Done : ExitCode.Failed;
    }
}
