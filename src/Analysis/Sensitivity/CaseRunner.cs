using System.Runtime.CompilerServices;
using PdSim.Analysis.Comparing;
using PdSim.Analysis.Framing;
using PdSim.Analysis.Running;
using PdSim.Documents;
using PdSim.Engine;

namespace PdSim.Analysis.Sensitivity;

/// <summary>The values at which some parameters are held, given a scenario's name.</summary>
internal sealed record HeldValues(Func<string, ParameterValue[]> ValuesIn, bool MayFail = false);

/// <summary>Runs every scenario with some parameters held at given values.</summary>
internal sealed class CaseRunner(AnalysisContext context)
{
    // A case's figures each have a name beside them, so they take more room than a series.
    private const double MostFigures = 1e7;

    private readonly Tabulator tabulator = new(context);
    private readonly SeverityModifier? modifier = SeverityModifier.Of(context);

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

    public IAsyncEnumerable<CaseResult> RunAsync(
        StudyRunner runner,
        IReadOnlyList<ParameterValue[]> cases,
        CancellationToken cancellation
    ) =>
        SolveAsync(runner, [.. cases.Select(values => new HeldValues(_ => values))], cancellation)
            .Select(solved => solved.Result!);

    /// <summary>Gives each case's result or, if it may fail and does, its fault.</summary>
    public async IAsyncEnumerable<(CaseResult? Result, InputException? Fault)> SolveAsync(
        StudyRunner runner,
        IReadOnlyList<HeldValues> cases,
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
                yield return TryTabulate(cases[done++], outcomes);
                outcomes.Clear();
            }
        }
    }

    private IEnumerable<Evaluation> Evaluations(HeldValues one) =>
        context.Scenarios.Select(scenario => new Evaluation(scenario)
        {
            Values = one.ValuesIn(scenario),
            MayFail = one.MayFail,
        });

    private (CaseResult?, InputException?) TryTabulate(HeldValues one, List<Outcome> outcomes)
    {
        try
        {
            return outcomes.Select(outcome => outcome.Fault).FirstOrDefault(fault => fault is not null) is { } first
                ? (null, first)
                : (Tabulate(one, outcomes), null);
        }
        catch (InputException fault) when (one.MayFail)
        {
            return (null, fault);
        }
    }

    private CaseResult Tabulate(HeldValues one, List<Outcome> outcomes)
    {
        var totals = Evaluations(one)
            .Zip(outcomes)
            .ToDictionary(run => run.First.Scenario, run => Total(run.First, run.Second));
        var outcomeOf = context.Scenarios.Zip(outcomes).ToDictionary();
        var severity = modifier?.Assess(
            Evaluations(one).First(evaluation => evaluation.Scenario == context.Reference),
            outcomeOf[context.Reference]
        );
        var comparison = context
            .Scenarios.Where(scenario => scenario != context.Reference)
            .ToDictionary(
                scenario => scenario,
                scenario =>
                    tabulator.Comparison(totals[scenario], totals[context.Reference], severity?.Weight) with
                    {
                        StandardErrors = SamplingNoise.Combine(null, outcomeOf[scenario], outcomeOf[context.Reference]),
                    }
            );
        WithIcer ??= comparison.Values.Any(entry => entry.Icer is not null) ? totals[context.Reference] : null;
        return new CaseResult
        {
            Scenarios = context
                .Scenarios.Zip(outcomes)
                .ToDictionary(
                    run => run.First,
                    run =>
                        tabulator.Scenario(totals[run.First], context.Measures.InCycle(run.Second, 0)) with
                        {
                            StandardErrors = SamplingNoise.Combine(null, run.Second),
                        }
                ),
            Comparison = comparison,
            Severity = severity,
            Best = context.Thresholds.ToDictionary(AnalysisContext.KeyOf, threshold =>
                context.Scenarios[
                    NetBenefits.Best(
                        threshold,
                        [.. context.Scenarios.Select(scenario => context.Measures.CostAndQaly(totals[scenario]))]
                    )
                ]
            ),
        };
    }
}
