using System.Runtime.CompilerServices;
using PdSim.Analysis.Comparing;
using PdSim.Analysis.Framing;
using PdSim.Analysis.Probabilistic;
using PdSim.Analysis.Running;
using PdSim.Documents;
using PdSim.Engine;

namespace PdSim.Analysis.Sensitivity;

/// <summary>Runs every scenario with some parameters held at given values.</summary>
internal sealed class CaseRunner(AnalysisContext context)
{
    // A case's figures each have a name beside them, so they take more room than a series.
    private const double MostFigures = 1e7;

    private readonly Tabulator tabulator = new(context);

    /// <summary>The reference scenario's totals in the first case that has an ICER.</summary>
    public double[]? WithIcer { get; private set; }

    public void RequireRoom(double cases, string advice) =>
        AnalysisContext.RequireRoom(
            cases * context.Scenarios.Count * ((4.0 * context.Measures.Width) + (2 * context.Thresholds.Count)),
            MostFigures,
            advice
        );

    /// <summary>
    /// An evaluation's totals. A case may change the model's time, and so which cycles fall in <c>--years</c>.
    /// </summary>
    public double[] Total(Evaluation evaluation, Outcome outcome)
    {
        if (context.Request.Years is null)
        {
            return context.Measures.Total(outcome);
        }

        var measures = context.Measures.On(context.Solver.Bind(evaluation).Clock);
        try
        {
            return measures.Total(outcome);
        }
        catch (InputException error)
        {
            throw new InputException(
                error.Problems[0] with
                {
                    Details =
                    [
                        $"when {PlainText.List(evaluation.Values.Select(held => $"{held.Name} is {held.Value}"))}",
                    ],
                }
            );
        }
    }

    public async IAsyncEnumerable<CaseResult> RunAsync(
        StudyRunner runner,
        IReadOnlyList<ParameterValue[]> cases,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var outcomes = new List<Outcome>();
        var done = 0;
        await foreach (var outcome in context.MeansAsync(runner, cases.SelectMany(Evaluations), cancellation))
        {
            outcomes.Add(outcome);
            if (outcomes.Count == context.Scenarios.Count)
            {
                yield return Tabulate(cases[done++], outcomes);
                outcomes.Clear();
            }
        }
    }

    private IEnumerable<Evaluation> Evaluations(ParameterValue[] values) =>
        context.Scenarios.Select(scenario => new Evaluation(scenario) { Values = values });

    private CaseResult Tabulate(ParameterValue[] values, List<Outcome> outcomes)
    {
        var totals = Evaluations(values)
            .Zip(outcomes)
            .ToDictionary(run => run.First.Scenario, run => Total(run.First, run.Second));
        var comparison = context
            .Scenarios.Where(scenario => scenario != context.Reference)
            .ToDictionary(
                scenario => scenario,
                scenario => tabulator.Comparison(totals[scenario], totals[context.Reference])
            );
        WithIcer ??= comparison.Values.Any(entry => entry.Icer is not null) ? totals[context.Reference] : null;
        return new CaseResult
        {
            Scenarios = context
                .Scenarios.Zip(outcomes)
                .ToDictionary(
                    run => run.First,
                    run => tabulator.Scenario(totals[run.First], context.Measures.InCycle(run.Second, 0))
                ),
            Comparison = comparison,
            Best = context.Thresholds.ToDictionary(AnalysisContext.KeyOf, threshold =>
                context.Scenarios[
                    ThresholdChoice.Highest([
                        .. context.Scenarios.Select(scenario =>
                            context.Measures.NetBenefit(totals[scenario], threshold)
                        ),
                    ])
                ]
            ),
        };
    }
}
