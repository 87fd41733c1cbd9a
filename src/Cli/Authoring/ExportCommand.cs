using System.CommandLine;
using PdSim.Application.Authoring;
using PdSim.Application.Files;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;
using PdSim.Cli.Studies;

namespace PdSim.Cli.Authoring;

internal sealed class ExportCommand : Verb
{
    private readonly Argument<string> model = ModelArgument.New();
    private readonly Option<string> output = new("--out")
    {
        Description = "The new workbook.",
        HelpName = "FILE.xlsx",
        Required = true,
    };
    private readonly Option<string[]> scenarios = new("--scenario")
    {
        Description = "Export this scenario; may be repeated. Default: all.",
        HelpName = "NAME",
    };
    private readonly Option<string> reference = ComparisonOptions.Reference();
    private readonly Option<string> perspective = ComparisonOptions.Perspective();
    private readonly Option<double[]> thresholds = ComparisonOptions.Thresholds();
    private readonly OverrideOptions overrides;

    public ExportCommand()
        : base(
            "export",
            "A cohort model as a workbook of live formulas.",
            "pdsim export cvd-therapy --out cvd-therapy.xlsx"
        )
    {
        Add(model);
        foreach (var option in new Option[] { output, scenarios, reference, perspective, thresholds })
        {
            Add(option);
        }

        overrides = new OverrideOptions(this);
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var path = parsed.GetRequiredValue(output);
        if (!path.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"--out takes the name of a new .xlsx file, not \"{path}\"");
        }

        var request = new RunRequest(InputFile.ReadModel(parsed.GetRequiredValue(model)))
        {
            Scenarios = parsed.GetValue(scenarios) ?? [],
            Reference = parsed.GetValue(reference),
            Perspective = parsed.GetValue(perspective),
            Thresholds = parsed.GetValue(thresholds) ?? [],
            Set = overrides.Read(parsed),
        };
        var workbook = new WorkbookExport(request);
        Terminal.Warn(workbook.Warnings);
        workbook.Save(path, cancellation);
        Terminal.Tell($"The workbook is {path}");
    }
}
