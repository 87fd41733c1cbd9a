using System.CommandLine;
using PdSim.Analysis.Checking;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;
using PdSim.Cli.Studies;
using PdSim.Documents;
using PdSim.Modeling.Files;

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

    private static Page PageOf(CheckResult result)
    {
        var failed = result.Checks.Count(check => !check.Passed);
        return new Page
        {
            Title = result.Model.Title,
            Method = ["The black-box tests of TECH-VER, by both methods."],
            Finding =
                (
                    failed == 0
                        ? $"The model is valid, and passes all {result.Checks.Count} checks"
                        : $"The model fails {failed} of {result.Checks.Count} checks"
                ) + (result.Warnings.Count == 0 ? "." : $", with {PlainText.Count(result.Warnings.Count, "warning")}."),
            Warnings = result.Warnings,
            Results =
            [
                new ReportTable(
                    "Checks",
                    ["Check", "Result", "Detail"],
                    [
                        .. result.Checks.Select(check => new Row(
                            check.Name,
                            check.Passed ? "passed" : "FAILED",
                            check.Detail
                        )),
                    ]
                )
                {
                    Name = "Checks",
                },
            ],
        };
    }

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        var result = ModelCheck.Run(
            ModelFiles.Load(parsed.GetRequiredValue(model)),
            overrides.Read(parsed),
            cancellation
        );
        new Delivery(parsed.GetValue(json), Out: null).Give(
            PageOf(result),
            PdSimJson.Write(result),
            new Manifest(Name),
            cancellation
        );
        return result.Checks.All(check => check.Passed) ? ExitCode.Done : ExitCode.Failed;
    }
}
