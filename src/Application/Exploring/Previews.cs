using PdSim.Analysis;
using PdSim.Analysis.Running;
using PdSim.Documents;
using PdSim.Grains.Computing;
using PdSim.Reports.Pages;

namespace PdSim.Application.Exploring;

/// <summary>The result of <c>run</c> under some changes.</summary>
/// <param name="Options">The options with which the command gives the same.</param>
/// <param name="IsFinal">False for a sample that a larger one will follow.</param>
internal sealed record Preview(RunResult Result, Page Page, IReadOnlyList<string> Options, bool IsFinal)
{
    /// <summary>What is amiss with the inputs, beyond the page's own warnings.</summary>
    public required IReadOnlyList<string> InputWarnings { get; init; }
}

/// <summary>Solves models for someone who is watching. Its threads are its own, so it waits for no study.</summary>
internal sealed class Previews(int threads) : IDisposable
{
    private static readonly long?[] Samples = [2_000, 20_000, 100_000];

    private readonly WorkerPool workers = new(threads);

    /// <summary>How many people to simulate in turn; only null if the model is solved exactly.</summary>
    public static IReadOnlyList<long?> SizesFor(ExploredModel model) =>
        model.Model.NeedsIndividuals is null ? [null] : Samples;

    public async Task<Preview> RunAsync(
        ExploredModel model,
        IReadOnlyDictionary<string, double> changes,
        long? people,
        CancellationToken cancellation
    )
    {
        var request = new RunRequest(model.Bundle)
        {
            Method = people is null ? Method.Exact : null,
            People = people,
            Set = ExploredModel.Overrides(changes),
        };
        var study = Study.Prepare(request);
        var runner = new StudyRunner(new WorkerEvaluator(new PreparedStudy(study), workers), store: null);
        var result = (RunResult)await study.RunAsync(runner, cancellation);
        string[] method = people is null ? ["--method", "exact"] : ["--people", $"{people}"];
        return new Preview(
            result,
            ResultPage.Of(result),
            [.. method, .. request.Set.SelectMany(set => new[] { "--set", $"{set.Key}={set.Value}" })],
            IsFinal: people == SizesFor(model)[^1]
        )
        {
            InputWarnings = [.. InputWarnings.UnbalancedGroups(model.Model, result)],
        };
    }

    public void Dispose() => workers.Dispose();
}
