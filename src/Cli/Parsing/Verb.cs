using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace PdSim.Cli.Parsing;

/// <summary>A command whose help ends with an example.</summary>
internal class Verb(string name, string description, string example) : Command(name, description)
{
    public string Example => example;

    /// <summary>Whether it stops by itself on Ctrl-C and SIGTERM, however long that takes.</summary>
    public bool HandlesSignals { get; protected init; }
}

internal sealed class HelpWithExample(HelpAction usual) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var exitCode = usual.Invoke(parseResult);
        if (parseResult.CommandResult.Command is Verb verb)
        {
            parseResult.InvocationConfiguration.Output.WriteLine(
                $"Example:\n  {verb.Example.ReplaceLineEndings("\n  ")}"
            );
        }

        return exitCode;
    }
}
