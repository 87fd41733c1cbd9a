using System.CommandLine;
using PdSim.Application.Studies;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;
using PdSim.Cli.Studies;

namespace PdSim.Cli.Commands;

internal sealed class StudiesCommand : Verb
{
    private readonly Option<string> cluster = ExecutionFlags.Cluster();
    private readonly Argument<string> id = new("ID") { Description = "The study's id, from pdsim studies list." };
    private readonly Option<bool> json = new("--json") { Description = "Print JSON." };

    public StudiesCommand()
        : base(
            "studies",
            "List, follow, resume, cancel or delete stored studies, here or on a cluster.",
            "pdsim studies list"
        )
    {
        cluster.Recursive = true;
        Add(cluster);
        Add("list", "List the stored studies, newest first.", [json], ListAsync);
        Add("show", "Show one study's status and progress.", [id, json], ShowAsync);
        Add(Resume());
        Add("cancel", "Stop a study. It keeps what it has finished, and can be resumed.", [id], CancelAsync);
        Add("delete", "Stop a study, and remove it with its request and result.", [id], DeleteAsync);
    }

    private static string[] Cells(StudyStatus study) =>
        [
            study.Id,
            study.Analysis,
            study.Model,
            study.Status.ToString().ToLowerInvariant(),
            $"{study.Done}/{study.Total}",
            $"{study.Created.ToLocalTime():yyyy-MM-dd HH:mm}",
        ];

    private void Add(
        string name,
        string description,
        Symbol[] symbols,
        Func<ParseResult, IStudyHost, CancellationToken, Task> act
    )
    {
        var verb = new Verb(
            name,
            description,
            $"pdsim studies {name}{(symbols.Contains(id) ? " 3f9c0a7be2d14c58" : "")}"
        );
        symbols.OfType<Argument>().ToList().ForEach(verb.Add);
        symbols.OfType<Option>().ToList().ForEach(verb.Add);
        verb.SetAction(
            async (parsed, cancellation) =>
            {
                await using var host = await OpenHostAsync(parsed, threads: null, cancellation);
                await act(parsed, host, cancellation);
            }
        );
        Add(verb);
    }

    private Verb Resume()
    {
        var restart = new Option<bool>("--restart")
        {
            Description = "Compute an unfinished study afresh, as one must when the build that began it is gone.",
        };
        var threads = ExecutionFlags.Threads();
        var verb = new Verb(
            "resume",
            "Finish a study, or wait for it, and give what its command would have.",
            "pdsim studies resume 3f9c0a7be2d14c58 --out results"
        )
        {
            id,
            restart,
            threads,
        };
        var delivery = new DeliveryOptions(verb);
        verb.SetAction(
            async (parsed, cancellation) =>
            {
                var study = parsed.GetRequiredValue(id);
                var wanted = delivery.Read(parsed);
                await using var host = await OpenHostAsync(parsed, parsed.GetValue(threads), cancellation);
                await StudyConsole.FollowAsync(
                    host,
                    listener => host.ResumeAsync(study, parsed.GetValue(restart), wanted, listener, cancellation),
                    cancellation
                );
            }
        );
        return verb;
    }

    private async Task ListAsync(ParseResult parsed, IStudyHost host, CancellationToken cancellation)
    {
        var studies = await host.ListAsync(cancellation);
        if (parsed.GetValue(json))
        {
            Terminal.PrintJson(new { Studies = studies });
        }
        else if (studies.Count == 0)
        {
            Terminal.Tell("No studies are stored.");
        }
        else
        {
            Terminal.PrintColumns([
                ["id", "analysis", "model", "status", "evaluations", "created"],
                .. studies.Select(Cells),
            ]);
        }
    }

    private async Task ShowAsync(ParseResult parsed, IStudyHost host, CancellationToken cancellation)
    {
        var study = await host.StatusAsync(parsed.GetRequiredValue(id), cancellation);
        if (parsed.GetValue(json))
        {
            Terminal.PrintJson(study);
            return;
        }

        string[] names = ["id", "analysis", "model", "status", "evaluations", "created", "build", "reason"];
        string?[] values = [.. Cells(study), study.Fingerprint, study.Reason];
        Terminal.PrintColumns([
            .. names
                .Zip(values)
                .Where(field => field.Second is not null)
                .Select(field => new[] { field.First, field.Second! }),
        ]);
    }

    private async Task CancelAsync(ParseResult parsed, IStudyHost host, CancellationToken cancellation)
    {
        await host.CancelAsync(parsed.GetRequiredValue(id), cancellation);
        Terminal.Tell($"Study {parsed.GetValue(id)} is cancelled.");
    }

    private async Task DeleteAsync(ParseResult parsed, IStudyHost host, CancellationToken cancellation)
    {
        await host.DeleteAsync(parsed.GetRequiredValue(id), cancellation);
        Terminal.Tell($"Study {parsed.GetValue(id)} is deleted.");
    }

    private async Task<IStudyHost> OpenHostAsync(ParseResult parsed, int? threads, CancellationToken cancellation) =>
        ExecutionFlags.ReadCluster(parsed, cluster) is { } connection
            ? await ClusterStudyHost.ConnectAsync(connection, cancellation)
            : new LocalStudyHost(threads ?? Environment.ProcessorCount);
}
