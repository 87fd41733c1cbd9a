using System.CommandLine;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;
using PdSim.Documents;
using PdSim.Modeling.Files;
using PdSim.Reports.Pages;
using PdSim.Silo.Local;

namespace PdSim.Cli.Studies;

/// <summary>A command that analyses a model, here or on a cluster.</summary>
internal abstract class AnalysisCommand(string name, string description, string example)
    : Verb(name, description, example)
{
    /// <summary>Gives a result as this command does, whichever command waited for it.</summary>
    public void Deliver(
        StudyRequest request,
        ComputedResult computed,
        string fingerprint,
        Delivery delivery,
        CancellationToken cancellation
    )
    {
        var page = new Lazy<Page>(() => ResultPage.Of(computed.Result));
        delivery.Give(computed.Result.Warnings, () => page.Value, () => computed.Json, Describe, cancellation);

        Manifest Describe()
        {
            var manifest = new Manifest(Name) { Fingerprint = fingerprint };
            manifest.Add(ModelCopy.Into(manifest, request.Model));
            RepeatAny(request, computed.Result, manifest);
            RequestOptions.Repeat(request, manifest);
            return manifest;
        }
    }

    private protected abstract void RepeatAny(StudyRequest request, StudyResult result, Manifest manifest);
}

/// <summary>An analysis's command adds its own options, reads them into a request, and writes them back for the manifest. All else is here.</summary>
internal abstract class AnalysisCommand<TRequest, TResult> : AnalysisCommand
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
        foreach (var option in own)
        {
            Add(option);
        }

        shared = new RequestOptions(this);
        execution = new ExecutionFlags(this);
        delivery = new DeliveryOptions(this);
        SetAction(RunAsync);
    }

    /// <summary>The request, with the analysis's own options. The shared ones are added afterwards.</summary>
    protected abstract TRequest Read(ParseResult parsed, ModelBundle model);

    /// <summary>Adds the analysis's own options to the command that repeats it, and attaches any further file that <c>--out</c> should hold.</summary>
    protected abstract void Repeat(TRequest request, TResult result, Manifest manifest);

    private protected override void RepeatAny(StudyRequest request, StudyResult result, Manifest manifest) =>
        Repeat((TRequest)request, (TResult)result, manifest);

    private Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var chosen = execution.Read(parsed);
        var given = delivery.Read(parsed);
        if (chosen.Cluster is not null)
        {
            return ClusterExecution.RunAsync(this, Request(), chosen, given, cancellation);
        }

        var local = new LocalExecution(chosen.Threads);
        local.Anticipate(typeof(TResult), given, shared.AsksForIndividuals(parsed));
        return local.RunAsync(this, Request(), given, cancellation);

        StudyRequest Request() =>
            shared.Apply(parsed, Read(parsed, ModelFiles.Load(parsed.GetRequiredValue(model)))) with
            {
                ShardSize = chosen.ShardSize,
            };
    }
}
