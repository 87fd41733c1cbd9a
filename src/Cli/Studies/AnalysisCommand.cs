using System.CommandLine;
using PdSim.Application;
using PdSim.Application.Files;
using PdSim.Application.Output;
using PdSim.Application.Studies;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;

namespace PdSim.Cli.Studies;

/// <summary>
/// A command that analyses a model, here or on a cluster. Each adds its own options, and reads them into a request.
/// </summary>
internal abstract class AnalysisCommand<TRequest, TResult> : Verb, IAnalysisCommand
    where TRequest : StudyRequest<TResult>
    where TResult : StudyResult
{
    private readonly Argument<string> model = ModelArgument.New();
    private readonly RequestOptions shared;
    private readonly ExecutionFlags execution;
    private readonly DeliveryOptions delivery;

    /// <param name="own">The analysis's own options, which its help lists first.</param>
    protected AnalysisCommand(string name, string description, string example, params IEnumerable<Option> own)
        : base(name, description, example)
    {
        Add(model);
        OwnOptions = [.. own];
        foreach (var option in own)
        {
            Add(option);
        }

        shared = new RequestOptions(this);
        execution = new ExecutionFlags(this);
        delivery = new DeliveryOptions(this);
        SetAction(RunAsync);
    }

    public IReadOnlyList<Option> OwnOptions { get; }

    public StudyRequest ReadRequest(ParseResult parsed) =>
        shared.Apply(parsed, Read(parsed, InputFile.ReadModel(parsed.GetRequiredValue(model))));

    /// <summary>The request, with the analysis's own options. The shared ones are added afterwards.</summary>
    protected abstract TRequest Read(ParseResult parsed, ModelBundle model);

    private static async Task DetachAsync(
        ClusterStudyHost cluster,
        StudyRequest request,
        bool json,
        CancellationToken cancellation
    )
    {
        var id = await cluster.SubmitAsync(request, cancellation);
        if (json)
        {
            Terminal.PrintJson(await cluster.StatusAsync(id, cancellation));
        }
        else
        {
            Console.WriteLine(id);
        }
    }

    private Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var where = execution.Read(parsed);
        var wanted = delivery.Read(parsed);
        return where.Cluster is null
            ? RunHereAsync(parsed, where, wanted, cancellation)
            : RunOnClusterAsync(parsed, where, wanted, cancellation);
    }

    private async Task RunHereAsync(
        ParseResult parsed,
        ExecutionOptions where,
        Delivery wanted,
        CancellationToken cancellation
    )
    {
        await using var host = new LocalStudyHost(where.Threads);
        if (!wanted.Json)
        {
            SpareCore.Run(Terminal.WarmUp);
        }

        host.WarmUp(typeof(TResult), wanted, shared.AsksForIndividuals(parsed));
        var request = ReadRequest(parsed, where);
        await StudyConsole.FollowAsync(
            host,
            listener => host.RunAsync(request, wanted, listener, cancellation),
            cancellation
        );
    }

    private async Task RunOnClusterAsync(
        ParseResult parsed,
        ExecutionOptions where,
        Delivery wanted,
        CancellationToken cancellation
    )
    {
        var request = ReadRequest(parsed, where);
        if (where.Detach && wanted.Out is not null)
        {
            throw new InputException("--detach returns before there is a result; give --out to pdsim studies resume");
        }

        await using var host = await ClusterStudyHost.ConnectAsync(where.Cluster!, cancellation);
        if (where.Detach)
        {
            await DetachAsync(host, request, wanted.Json, cancellation);
            return;
        }

        await StudyConsole.FollowAsync(
            host,
            listener => host.RunAsync(request, wanted, listener, cancellation),
            cancellation
        );
    }

    private StudyRequest ReadRequest(ParseResult parsed, ExecutionOptions where) =>
        ReadRequest(parsed) with
        {
            ShardSize = where.ShardSize,
        };
}
