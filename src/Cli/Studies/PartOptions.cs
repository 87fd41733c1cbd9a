using System.CommandLine;
using PdSim.Application.Files;
using PdSim.Cli.Output;

namespace PdSim.Cli.Studies;

/// <summary>The options that ask for subgroups and for other assumptions.</summary>
internal static class PartOptions
{
    public static Option<string[]> By() =>
        new("--by")
        {
            Description =
                "Also report by sex, age, age=65,80,90, entry-age, a trait, or by an axis or an attribute "
                + "(bmi=25,30) as it was on entry; may be repeated.",
            HelpName = "STRATUM",
        };

    public static Option<string> Cases() =>
        new("--cases")
        {
            Description = "A table with a row for each case and a column for each parameter or curve that changes.",
            HelpName = "FILE",
        };

    public static List<StudyCase> ReadCases(string? path, ModelBundle model) =>
        path is null ? [] : InputFile.ReadCases(model, path, Terminal.Tell);
}
