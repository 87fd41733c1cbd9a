using System.CommandLine;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;

namespace PdSim.Cli.Studies;

/// <summary>
/// Where and how a study is computed. None of it changes the result. It is not a record, whose text would show the
/// connection.
/// </summary>
internal sealed class ExecutionOptions
{
    public required string? Cluster { get; init; }

    public required int Threads { get; init; }

    public required int? ShardSize { get; init; }

    public required bool Detach { get; init; }
}

internal sealed class ExecutionFlags
{
    private const string ClusterVariable = "PDSIM_CLUSTER";

    private readonly Option<int?> threads = Threads();
    private readonly Option<int?> shardSize = NumberOption.Count(
        "--shard-size",
        "The most people in one shard. It changes the speed, never the result."
    );
    private readonly Option<string> cluster = Cluster();
    private readonly Option<bool> detach = new("--detach")
    {
        Description = "Start the study on the cluster, print its id, and return.",
    };

    /// <summary>Adds the options to the command.</summary>
    public ExecutionFlags(Command command)
    {
        foreach (var option in new Option[] { threads, shardSize, cluster, detach })
        {
            command.Add(option);
        }
    }

    public static Option<int?> Threads() =>
        NumberOption.Count("--threads", "How many threads compute here. Default: one for each processor.", most: 4096);

    public static Option<string> Cluster() =>
        new("--cluster")
        {
            Description =
                $"The storage connection string that names a cluster. Default: {ClusterVariable}; "
                + "with neither, this machine.",
            HelpName = "CONNECTION",
        };

    /// <summary>The connection, or null for this machine.</summary>
    public static string? ReadCluster(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) switch
        {
            // An unset shell variable must not quietly turn a cluster's work into a laptop's.
            { } given when string.IsNullOrWhiteSpace(given) => throw new InputException(
                "--cluster needs a connection string"
            ),
            { } given => given,
            null => Environment.GetEnvironmentVariable(ClusterVariable) is { Length: > 0 } named ? named : null,
        };

    public ExecutionOptions Read(ParseResult parsed)
    {
        var execution = new ExecutionOptions
        {
            Cluster = ReadCluster(parsed, cluster),
            Threads = parsed.GetValue(threads) ?? Environment.ProcessorCount,
            ShardSize = parsed.GetValue(shardSize),
            Detach = parsed.GetValue(detach),
        };
        if (execution.Cluster is not null && parsed.GetValue(threads) is not null)
        {
            Terminal.Warn("--threads has no effect on a cluster, whose silos have their own");
        }

        return execution is { Detach: true, Cluster: null }
            ? throw new InputException(
                $"--detach needs a cluster to leave the study with: give --cluster, or set {ClusterVariable}"
            )
            : execution;
    }
}
