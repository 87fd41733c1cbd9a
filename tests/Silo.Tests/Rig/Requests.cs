using System.Text;
using PdSim.Analysis;
using PdSim.Application.Studies.Local;
using PdSim.Grains.Computing;

namespace PdSim.Silo.Tests.Rig;

/// <summary>The studies that the tests run, and their results by a route with no grain in it.</summary>
internal static class Requests
{
    /// <summary>Its probabilities pass 1 only in a late cycle, so it is accepted and then fails.</summary>
    public static string FaultyModel { get; } =
        File.ReadAllText(Repository.PathOf("tests/data/cases/late-bad-probability.yaml"));

    public static ModelBundle England { get; } = ModelBundle.Load("dementia-england");

    /// <summary>Three evaluations of many shards.</summary>
    public static RunRequest OneRun { get; } = new(England) { Scale = 0.01, ShardSize = 20_000 };

    /// <summary>Enough evaluations to make many pieces.</summary>
    public static RunRequest ManyCheckpoints { get; } =
        new(England)
        {
            Scale = 0.08,
            Replicates = 12,
            Scenarios = ["pd-50"],
        };

    public static RunRequest Exact { get; } = new(England) { Method = Method.Exact };

    /// <summary>Two quick evaluations, whose outcomes are over 10 MB each.</summary>
    public static RunRequest ManyStrata { get; } =
        new(
            Inline(
                """
                format: 1
                time: {cycles: 75}
                parameters: {hazard: 0.02}
                states: {health: [well, dead]}
                dead: [dead]
                population:
                  baseline: {ages: [20, 20], people: 100}
                cycle:
                  - die: {from: well, to: dead, rate: hazard}
                costs:
                  care: {per_year: 1}
                scenarios:
                  untreated: {}
                  treated: {hazard: 0.01}
                """
            )
        )
        {
            Method = Method.Exact,
            By =
            [
                $"age={string.Join(',', Enumerable.Range(1, 100))}",
                $"entry-age={string.Join(',', Enumerable.Range(1, 25))}",
            ],
        };

    public static ModelBundle Inline(string yaml) =>
        new("model.yaml", new Dictionary<string, byte[]> { ["model.yaml"] = Encoding.UTF8.GetBytes(yaml) });

    /// <summary>Solves each evaluation whole, on one thread.</summary>
    public static async Task<byte[]> SolveAsync(StudyRequest request)
    {
        using var workers = new WorkerPool(1);
        return (
            await new LocalRunner(
                new LocalStudies(() => throw new InvalidOperationException("Nothing is stored.")),
                workers
            ).RunOnceAsync(Study.Prepare(request with { ShardSize = null }), CancellationToken.None)
        ).Json;
    }
}
