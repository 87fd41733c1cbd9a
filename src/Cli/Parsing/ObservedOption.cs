using System.CommandLine;
using PdSim.Application.Files;

namespace PdSim.Cli.Parsing;

/// <summary>The files of observed data that validation and calibration take.</summary>
internal sealed class ObservedOption : Option<string[]>
{
    public ObservedOption()
        : base("--observed")
    {
        Description =
            "A table with any of the columns year, sex, age and se, "
            + "and one headed by a measure or a ratio of two; may be repeated.";
        HelpName = "FILE";
        Required = true;
        AllowMultipleArgumentsPerToken = true;
    }

    public List<DataFile> Read(ParseResult parsed) => [.. parsed.GetRequiredValue(this).Select(InputFile.Read)];
}
