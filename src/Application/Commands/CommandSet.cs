using PdSim.Application.Folders;
using PdSim.Application.Output;
using PdSim.Statistics;

namespace PdSim.Application.Commands;

/// <summary>One option of a command.</summary>
/// <param name="Name">Such as <c>--iterations</c>.</param>
/// <param name="Shape">How its help writes the value, such as <c>FILE</c> or <c>a|b</c>; null for a flag.</param>
/// <param name="IsShared">Whether every command of its kind has it.</param>
internal sealed record CommandField(
    string Name,
    string Description,
    string? Shape,
    bool IsRequired,
    bool Repeats,
    bool IsShared
);

/// <param name="Name">Its words, such as <c>psa</c> or <c>epi rates</c>.</param>
internal sealed record CommandForm(string Name, string Description, IReadOnlyList<CommandField> Fields);

/// <summary>The words of a command line after <c>pdsim</c>, whose files must all lie in one folder.</summary>
/// <param name="Tell">Takes what the command would say about its input.</param>
internal sealed record CommandCall(IReadOnlyList<string> Words, ModelLibrary Library, Action<string> Tell);

internal sealed record Estimation(StatisticsResult Result, ResultOutput Output)
{
    /// <summary>The files that it was estimated from.</summary>
    public FileWatch Files { get; init; } = new();
}

/// <summary>
/// The command line, for another front end to use. Its forms are the commands' own options, and the commands' own
/// parsers read them, so a new option needs nothing more and the two cannot disagree.
/// </summary>
/// <param name="Analyses">The commands that analyse a model.</param>
/// <param name="Estimators">The commands that analyse data.</param>
internal sealed record CommandSet(
    IReadOnlyList<CommandForm> Analyses,
    IReadOnlyList<CommandForm> Estimators,
    Func<CommandCall, StudyRequest> ReadRequest,
    Func<CommandCall, CancellationToken, Estimation> Estimate
)
{
    /// <summary>Estimates, and remembers each file that the command reads.</summary>
    public Estimation EstimateAndWatch(CommandCall call, CancellationToken cancellation)
    {
        var library = new ModelLibrary(call.Library.Folder) { DataRead = new() };
        return Estimate(call with { Library = library }, cancellation) with { Files = library.DataRead };
    }
}
