using System.CommandLine;
using System.Runtime.InteropServices;
using PdSim.Cli.Parsing;
using PdSim.Cli.Studies;
using PdSim.Silo.Hosting;

namespace PdSim.Cli.Commands;

internal sealed class SiloCommand : Verb
{
    private readonly Option<string> file = new("--settings")
    {
        Description = "A JSON file of settings. Default: appsettings.json, if it is here.",
        HelpName = "FILE",
    };

    /// <summary>
    /// Each flag, by the setting that it gives. The silo checks their values, wherever they come from.
    /// </summary>
    private readonly Dictionary<string, Option<string>> flags = new()
    {
        [nameof(SiloSettings.Cluster)] = ExecutionFlags.Cluster(),
        [nameof(SiloSettings.SiloPort)] = new("--silo-port")
        {
            Description = "The port for other silos. Default: 11111.",
            HelpName = "N",
        },
        [nameof(SiloSettings.GatewayPort)] = new("--gateway-port")
        {
            Description = "The port for --cluster and .NET clients; 0 for none. Default: 30000.",
            HelpName = "N",
        },
        [nameof(SiloSettings.Urls)] = new("--urls")
        {
            Description = "Where the HTTP API listens. Default: http://127.0.0.1:8080.",
            HelpName = "URL",
        },
        [nameof(SiloSettings.Address)] = new("--address")
        {
            Description = "The IP address of the two Orleans ports. Default: 127.0.0.1.",
            HelpName = "IP",
        },
        [nameof(SiloSettings.Threads)] = new("--threads")
        {
            Description = "How many threads compute. Default: one for each processor.",
            HelpName = "N",
        },
        [nameof(SiloSettings.Data)] = new("--data")
        {
            Description = "With no cluster, the folder for studies. Default: PDSIM_DATA, or the user's data folder.",
            HelpName = "DIR",
        },
    };

    public SiloCommand()
        : base(
            "silo",
            "Run a cluster member, with the HTTP API. docs/cluster.md lists its settings.",
            "pdsim silo --urls http://127.0.0.1:8080"
        )
    {
        HandlesSignals = true;
        foreach (var option in flags.Values.Append(file))
        {
            Add(option);
        }

        SetAction(
            async (parsed, _) =>
            {
                var exitCode = ExitCode.Done;
                using var ctrlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ =>
                    exitCode = ExitCode.Interrupted
                );
                ExecutionFlags.ReadCluster(parsed, flags[nameof(SiloSettings.Cluster)]);
                await SiloHost.RunAsync(
                    parsed.GetValue(file),
                    flags.ToDictionary(flag => flag.Key, flag => parsed.GetValue(flag.Value))
                );
                return exitCode;
            }
        );
    }
}
