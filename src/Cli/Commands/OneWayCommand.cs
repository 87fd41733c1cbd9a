using System.CommandLine;
using PdSim.Cli.Parsing;
using PdSim.Cli.Studies;

namespace PdSim.Cli.Commands;

internal sealed class OneWayCommand()
    : AnalysisCommand<OneWayRequest, OneWayResult>(
        "one-way",
        "Which inputs matter, taken one at a time?",
        "pdsim one-way cvd-therapy --vary therapy_stroke_hr --vary cost_therapy=500,1500 --out results",
        Vary,
        Measure,
        Percent
    )
{
    private static readonly Option<string[]> Vary = new(VaryOption.Name)
    {
        Description = "A parameter to vary; may be repeated. Default: every one with a range or a distribution.",
        HelpName = "NAME[=LOW,HIGH]",
    };
    private static readonly Option<string[]> Measure = new("--measure")
    {
        Description = "Rank by this measure, or by icer; may be repeated. Default: incremental net benefit.",
        HelpName = "NAME",
    };
    private static readonly Option<double?> Percent = NumberOption.Real(
        "--percent",
        "Give a parameter with no range one of this many percent either side of its value."
    );

    protected override OneWayRequest Read(ParseResult parsed, ModelBundle model) =>
        new(model)
        {
            Vary = [.. (parsed.GetValue(Vary) ?? []).Select(text => VaryOption.Range(text, model))],
            Measures = parsed.GetValue(Measure) ?? [],
            Percent = parsed.GetValue(Percent),
        };
}
