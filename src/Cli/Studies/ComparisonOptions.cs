using System.CommandLine;
using PdSim.Cli.Parsing;

namespace PdSim.Cli.Studies;

/// <summary>The options that say how scenarios are compared, in an analysis or a workbook.</summary>
internal static class ComparisonOptions
{
    public static Option<string> Reference() =>
        new("--reference") { Description = "The scenario that the others are compared with.", HelpName = "NAME" };

    public static Option<string> Perspective() =>
        new("--perspective")
        {
            Description = "Which costs and QALYs count. Default: the model's first.",
            HelpName = "NAME",
        };

    public static Option<double[]> Thresholds() =>
        NumberOption.Reals("--threshold", "An amount per QALY; may be repeated. Default: the model's.");
}
