using System.CommandLine;
using PdSim.Application.Files;
using PdSim.Cli.Output;

namespace PdSim.Cli.Studies;

/// <summary>The options <c>--set</c> and <c>--parameters</c>.</summary>
internal sealed class OverrideOptions
{
    private readonly Option<string[]> set = new("--set")
    {
        Description = "Override a parameter; may be repeated.",
        HelpName = "NAME=EXPR",
    };
    private readonly Option<string> parameters = new("--parameters")
    {
        Description = "Override parameters from a table of name,value. --set wins over it.",
        HelpName = "FILE",
    };

    /// <summary>Adds the options to the command.</summary>
    public OverrideOptions(Command command)
    {
        command.Add(set);
        command.Add(parameters);
    }

    public Dictionary<string, string> Read(ParseResult parsed)
    {
        var overrides = parsed.GetValue(parameters) is { } file ? InputFile.ReadParameters(file, Terminal.Warn) : [];
        var given = new HashSet<string>();
        foreach (var pair in parsed.GetValue(set) ?? [])
        {
            if (
                pair.Split('=', 2, StringSplitOptions.TrimEntries)
                is not [{ Length: > 0 } name, { Length: > 0 } expression]
            )
            {
                throw new InputException($"--set takes NAME=EXPR, such as discount=0.03, not \"{pair}\"");
            }

            overrides[name] = given.Add(name) ? expression : throw new InputException($"--set gives \"{name}\" twice");
        }

        return overrides;
    }
}
