using System.CommandLine;

namespace PdSim.Cli.Studies;

/// <summary>A command that analyses a model, whatever the types of its request and result.</summary>
internal interface IAnalysisCommand
{
    /// <summary>The options that are not common to all analyses.</summary>
    IReadOnlyList<Option> OwnOptions { get; }

    StudyRequest ReadRequest(ParseResult parsed);
}
