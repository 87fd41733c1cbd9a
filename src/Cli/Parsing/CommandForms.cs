using System.CommandLine;
using PdSim.Application.Commands;
using PdSim.Application.Files;
using PdSim.Cli.Output;
using PdSim.Cli.Statistics;
using PdSim.Cli.Studies;

namespace PdSim.Cli.Parsing;

/// <summary>Offers the commands to the studio, as forms and as parsers. No command's action is run.</summary>
/// <param name="commands">Makes the commands afresh, since each keeps the files that it has read.</param>
internal sealed class CommandForms(Func<RootCommand> commands)
{
    /// <summary>These say where a result is computed or put, which the studio decides.</summary>
    private static readonly string[] LeftOut =
    [
        "--out",
        "--json",
        "--full",
        "--word",
        "--cluster",
        "--detach",
        "--threads",
        "--shard-size",
        "--as-parameters",
        "--as-curves",
        "--prefix",
    ];

    public CommandSet Describe()
    {
        var root = commands();
        var analyses =
            from command in root.Subcommands
            where command is IAnalysisCommand
            select FormOf(command.Name, command, ((IAnalysisCommand)command).OwnOptions);
        var estimators =
            from family in root.Subcommands
            from command in family.Subcommands.OfType<StatisticsCommand>()
            select FormOf($"{family.Name} {command.Name}", command, command.OwnOptions);
        return new CommandSet(
            [.. analyses],
            [.. estimators],
            call => Read(call, (IAnalysisCommand command, ParseResult parsed) => command.ReadRequest(parsed)),
            (call, cancellation) =>
                Read(call, (StatisticsCommand command, ParseResult parsed) => command.Estimate(parsed, cancellation))
        );
    }

    private static CommandForm FormOf(string name, Command command, IReadOnlyList<Option> own) =>
        new(
            name,
            command.Description!,
            [
                .. from option in command.Options
                where !LeftOut.Contains(option.Name)
                select new CommandField(
                    option.Name,
                    option.Description!,
                    option.ValueType == typeof(bool) ? null : option.HelpName ?? "",
                    option.Required,
                    Repeats: option.ValueType.IsArray,
                    IsShared: !own.Contains(option)
                ),
            ]
        );

    private T Read<TCommand, T>(CommandCall call, Func<TCommand, ParseResult, T> read)
    {
        var parsed = commands().Parse(call.Words, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (Usage.FaultIn(parsed) is { } fault)
        {
            throw new InputException(fault);
        }

        InputFile.Within.Value = call.Library;
        Terminal.Listener.Value = call.Tell;
        try
        {
            return read((TCommand)(object)parsed.CommandResult.Command, parsed);
        }
        finally
        {
            InputFile.Within.Value = null;
            Terminal.Listener.Value = null;
        }
    }
}
