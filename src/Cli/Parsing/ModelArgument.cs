using System.CommandLine;

namespace PdSim.Cli.Parsing;

internal static class ModelArgument
{
    public static Argument<string> New() =>
        new("MODEL") { Description = "A built-in model's name (see pdsim models), or a .yaml file." };
}
