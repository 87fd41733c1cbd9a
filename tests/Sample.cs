using System.Collections.Concurrent;
using System.Text;
using PdSim.Analysis;
using PdSim.Analysis.Running;
using PdSim.Engine;
using PdSim.Engine.Markov;
using PdSim.Engine.Markov.Individuals;
using PdSim.Modeling;
using PdSim.Modeling.Files;

namespace PdSim.Tests;

/// <summary>Runs requests on the calling thread, with no silo and no store on disk.</summary>
internal static class Sample
{
    public static ModelBundle Bundle(string yaml, params (string Name, string Text)[] others) =>
        new(
            "model.yaml",
            others
                .Append((Name: "model.yaml", Text: yaml))
                .ToDictionary(file => file.Name, file => Encoding.UTF8.GetBytes(file.Text))
        );

    public static RunResult Run(string yaml) => Run(new RunRequest(Bundle(yaml)));

    public static TResult Run<TResult>(StudyRequest<TResult> request)
        where TResult : StudyResult
    {
        var study = Study.Prepare(request);
        return (TResult)
            study.RunAsync(Runner(study.Model, study.Options), CancellationToken.None).GetAwaiter().GetResult();
    }

    public static StudyRunner Runner(Model model, RunOptions options)
    {
        var here = new Here(model, options);
        return new StudyRunner(here, here);
    }

    public static RunRequest Request(string nameOrPath) => new(ModelFiles.Load(nameOrPath));

    private sealed class Here(Model model, RunOptions options) : IEvaluator, ICheckpointStore
    {
        private readonly Solver solver = new(model, options);

        private readonly ConcurrentDictionary<string, byte[]> pieces = [];

        public int Capacity => 1;

        public Task<byte[]> EvaluateAsync(Batch batch, Action<double> progress, CancellationToken cancellation) =>
            Task.FromResult(Outcome.Pack(SolverFor(batch).Solve(batch.Evaluations, cancellation)));

        public Task<byte[]?> ReadAsync(string key, CancellationToken cancellation) =>
            Task.FromResult(pieces.GetValueOrDefault(key));

        public Task WriteAsync(string key, byte[] piece, CancellationToken cancellation) =>
            Task.FromResult(pieces[key] = piece);

        private Solver SolverFor(Batch batch) => batch.Options == options ? solver : new(model, batch.Options);
    }

    public static BoundMarkovModel BindMarkov(this Solver solver, Evaluation evaluation) =>
        (BoundMarkovModel)solver.Bind(evaluation);

    public static MarkovSimulation SimulateMarkov(
        this Solver solver,
        Evaluation evaluation,
        int? shardSize,
        CancellationToken cancellation
    ) => (MarkovSimulation)solver.Simulate(evaluation, shardSize, cancellation);
}
