using System.CommandLine;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;
using PdSim.Cli.Studies;
using PdSim.Studio;

namespace PdSim.Cli.Commands;

internal sealed class StudioCommand : Verb
{
    private readonly Argument<string> folder = new("FOLDER")
    {
        Description = "The folder of models to serve.",
        DefaultValueFactory = _ => ".",
    };

    private readonly Option<int?> port = NumberOption.Count(
        "--port",
        "The port on this machine's loopback address. Default: any that is free.",
        most: ushort.MaxValue
    );

    private readonly Option<bool> noBrowser = new("--no-browser") { Description = "Only print the address." };
    private readonly Option<string> cluster = ExecutionFlags.Cluster();

    public StudioCommand(Func<RootCommand> commands)
        : base("studio", "Write, explore and run a folder's models in a browser.", "pdsim studio my-models")
    {
        HandlesSignals = true;
        Add(folder);
        Add(port);
        Add(noBrowser);
        Add(cluster);
        SetAction((parsed, cancellation) => ServeAsync(parsed, commands, cancellation));
    }

    // Only this method names the studio's types, so no other command loads its assembly.
    private Task ServeAsync(ParseResult parsed, Func<RootCommand> commands, CancellationToken cancellation) =>
        StudioHost.RunAsync(
            new StudioSettings(parsed.GetRequiredValue(folder), new CommandForms(commands).Describe())
            {
                Port = parsed.GetValue(port) ?? 0,
                Cluster = ExecutionFlags.ReadCluster(parsed, cluster),
                OpensBrowser = !parsed.GetValue(noBrowser),
            },
            Terminal.Tell,
            cancellation
        );
}
