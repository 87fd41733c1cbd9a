using PdSim.Cli.Output;
using PdSim.Silo.Local;

namespace PdSim.Cli.Studies;

/// <summary>Runs a study on a cluster, where it goes on whatever becomes of this command.</summary>
internal static class ClusterExecution
{
    /// <summary>A pause for a silo that is starting, or for storage that is away, is worth sitting out.</summary>
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    public static async Task RunAsync(
        AnalysisCommand command,
        StudyRequest request,
        ExecutionOptions execution,
        Delivery delivery,
        CancellationToken cancellation
    )
    {
        if (execution.Detach && delivery.Out is not null)
        {
            throw new InputException("--detach returns before there is a result; give --out to pdsim studies resume");
        }

        await using var client = await PdSimClient.ConnectAsync(execution.Cluster!, cancellation: cancellation);
        var id = await client.SubmitAsync(request, idempotencyKey: null, cancellation);
        if (!execution.Detach)
        {
            Terminal.Tell($"Study {id} is on the cluster.");
            await FinishAsync(client, id, command, request, delivery, cancellation);
        }
        else if (delivery.Json)
        {
            Terminal.PrintJson(await client.GetStudy<StudyResult>(id).StatusAsync(cancellation));
        }
        else
        {
            Console.WriteLine(id);
        }
    }

    public static async Task ResumeAsync(
        string cluster,
        string id,
        bool restart,
        Func<StudyRequest, AnalysisCommand> commandOf,
        Delivery delivery,
        CancellationToken cancellation
    )
    {
        await using var client = await PdSimClient.ConnectAsync(cluster, cancellation: cancellation);
        var study = client.GetStudy<StudyResult>(id);
        if (restart && await study.StatusAsync(cancellation) is { Status: StudyState.Done })
        {
            Terminal.Tell(
                $"Study {id} is already done, so --restart leaves its result as it is. To compute it afresh, run its command again."
            );
        }

        await study.ResumeAsync(restart, cancellation);
        var request = PdSimJson.ReadRequest(
            await client.AskAsync(gateway => gateway.ReadRequestAsync(id, cancellation))
        );
        await FinishAsync(client, id, commandOf(request), request, delivery, cancellation);
    }

    private static async Task FinishAsync(
        PdSimClient client,
        string id,
        AnalysisCommand command,
        StudyRequest request,
        Delivery delivery,
        CancellationToken cancellation
    )
    {
        try
        {
            byte[] json;
            using (var progress = new ProgressLine())
            {
                json = await client.AskAsync(gateway =>
                    gateway.AwaitResultAsync(id, LongestPause, progress.Show, cancellation)
                );
            }

            var status = await client.GetStudy<StudyResult>(id).StatusAsync(cancellation);
            command.Deliver(
                request,
                new ComputedResult(result: null, json),
                status.Fingerprint,
                delivery,
                cancellation
            );
        }
        catch (Exception error) when (error is OperationCanceledException or IOException or UnauthorizedAccessException)
        {
            CommandLine.Afterword =
                $"The study stays on the cluster. For its result: pdsim studies resume {id}, with the same --cluster";
            throw;
        }
    }
}
