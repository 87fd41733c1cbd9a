using System.CommandLine;
using System.CommandLine.Parsing;

namespace PdSim.Cli.Parsing;

/// <summary>Says in one line what is wrong with a command line.</summary>
internal static class Usage
{
    public static string? FaultIn(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var commands = command.Subcommands.Select(known => known.Name).ToList();
        if (commands.Count > 0 && parsed is { Errors.Count: > 0, UnmatchedTokens: [[not '-', ..] unknown, ..] })
        {
            return $"{NameOf(command)} has no command \"{unknown}\"{Spelling.Hint(unknown, commands)}";
        }

        // The parser takes a misspelt option for an argument, and then blames the word after it.
        var loose = parsed.Tokens.Where(token => token.Type == TokenType.Argument).Select(token => token.Value);
        var stray = loose
            .Except(ModelNames(parsed))
            .FirstOrDefault(word => word is ['-', '-', ..] || (parsed.Errors.Count > 0 && word is ['-', >= 'A']));
        if (stray is not null)
        {
            var option = stray.Split('=')[0];
            if (command.Options.Any(known => known.Name == option))
            {
                var isEarly = parsed
                    .Tokens.SkipWhile(token => token.Value.Split('=')[0] != option)
                    .Any(token => token.Type == TokenType.Command);
                return isEarly
                    ? $"{option} must come after {NameOf(command)}"
                    : $"the option before {option} needs a value";
            }

            var nearest = Spelling.Nearest(option, command.Options.Select(known => known.Name));
            var advice = nearest is null ? $"{NameOf(command)} --help lists them" : $"did you mean {nearest}?";
            return $"{NameOf(command)} has no option {option}; {advice}";
        }

        if (parsed.Errors.Count == 0)
        {
            return null;
        }

        return (commands, parsed.UnmatchedTokens) switch
        {
            ([_, ..], _) => $"{NameOf(command)} needs a command: {string.Join(", ", commands)}",
            (_, [var word, ..]) => $"{NameOf(command)} does not expect \"{word}\"; an option takes one value, "
                + "and may be repeated if it takes several",
            _ => parsed.Errors[0].SymbolResult is ArgumentResult { Tokens: [], Parent: CommandResult } missing
                ? $"{NameOf(command)} needs {missing.Argument.Name}; {NameOf(command)} --help has an example"
                : parsed.Errors[0].Message,
        };
    }

    /// <summary>The values of options that take one of a model's own names, which may begin with dashes.</summary>
    private static IEnumerable<string> ModelNames(ParseResult parsed) =>
        from given in parsed.CommandResult.Children.OfType<OptionResult>()
        where given.Option.Name is "--scenario" or "--reference" or "--compare" or "--perspective"
        from token in given.Tokens
        where !parsed.CommandResult.Command.Options.Any(known => known.Name == token.Value)
        select token.Value;

    private static string NameOf(Command command) =>
        command.Parents.OfType<Command>().FirstOrDefault() is { } parent ? $"{NameOf(parent)} {command.Name}" : "pdsim";
}
