using PdSim.Analysis.Comparing;
using PdSim.Analysis.Framing;
using PdSim.Analysis.Running;
using PdSim.Analysis.Sensitivity;
using PdSim.Engine;

namespace PdSim.Analysis.Probabilistic;

/// <summary>Follows the draws' totals for everyone, with their severity, and for each stratum.</summary>
internal sealed class PsaParts
{
    private readonly AnalysisContext context;
    private readonly SeverityModifier? modifier;
    private readonly BriefAccumulator whole;
    private readonly BriefAccumulator[] strata;
    private readonly bool[] hasAnyone;
    private readonly int reference;
    private Outcome[] firstDraw = [];
    private int iteration;

    private PsaParts(AnalysisContext context, int iterations, SeverityModifier? modifier, SeverityResult? severity)
    {
        this.context = context;
        this.modifier = modifier;
        whole = new BriefAccumulator(context, iterations, severity);
        strata =
        [
            .. Enumerable.Range(0, StrataOf(context)).Select(_ => new BriefAccumulator(context, iterations, null)),
        ];
        hasAnyone = new bool[strata.Length];
        reference = context.Scenarios.ToList().IndexOf(context.Reference);
    }

    /// <summary>0 if the results are not split.</summary>
    public static int StrataOf(AnalysisContext context) =>
        (int)Math.Min(context.Options.Strata.CountWithOverall(context.Model.Population.Sexes.Count) - 1, int.MaxValue);

    public static long Evaluations(AnalysisContext context, int iterations) =>
        (((long)iterations * context.Scenarios.Count) + (context.Model.Appraisal.Severity is null ? 0 : 1))
        * context.Replicates;

    public static async Task<PsaParts> BeginAsync(
        AnalysisContext context,
        int iterations,
        StudyRunner runner,
        CancellationToken cancellation
    )
    {
        var modifier = SeverityModifier.Of(context);
        var undrawn = new Evaluation(context.Reference);
        var severity = modifier?.Assess(
            undrawn,
            await context.MeansAsync(runner, [undrawn], cancellation).SingleAsync(cancellation)
        );
        return new PsaParts(context, iterations, modifier, severity);
    }

    /// <summary>Runs one case on the base case's draws, so the two differ only by the case.</summary>
    public static async Task<PsaBrief> RunAsync(
        ModelCase one,
        int iterations,
        StudyRunner runner,
        CancellationToken cancellation
    )
    {
        var context = one.Context;
        var parts = await BeginAsync(context, iterations, runner, cancellation);
        var evaluations =
            from iteration in Enumerable.Range(1, iterations)
            from scenario in context.Scenarios
            select new Evaluation(scenario, iteration) { TotalsOnly = context.Request.Years is null };
        await foreach (
            var outcomes in context.MeansAsync(runner, evaluations, cancellation).Chunk(context.Scenarios.Count)
        )
        {
            parts.Add(outcomes, Array.ConvertAll(outcomes, outcome => context.Measures.Total(outcome)));
        }

        return parts.Whole() with
        {
            Case = one.Written,
        };
    }

    /// <summary>Takes the next iteration's outcomes and totals, by scenario.</summary>
    public void Add(Outcome[] outcomes, double[][] totals)
    {
        firstDraw = ++iteration == 1 ? outcomes : firstDraw;
        whole.Add(totals, modifier?.Assess(new Evaluation(context.Reference, iteration), outcomes[reference]));
        for (var stratum = 0; stratum < strata.Length; stratum++)
        {
            strata[stratum].Add(Array.ConvertAll(outcomes, outcome => context.Measures.Total(outcome, stratum)));
            hasAnyone[stratum] |= outcomes.Any(outcome => outcome.HasAnyone(stratum));
        }
    }

    public PsaBrief Whole() => whole.ToResult((_, _) => true);

    /// <summary>Null if the results are not split.</summary>
    public List<PsaBrief>? ByStratum() =>
        strata.Length == 0
            ? null
            :
            [
                .. from stratum in Enumerable.Range(0, strata.Length)
                where hasAnyone[stratum]
                select strata[stratum]
                    .ToResult(
                        (one, other) => Strata.IsSubgroup(context, stratum, firstDraw[one], firstDraw[other])
                    ) with
                {
                    Keys = Strata.KeysOf(stratum, context.Options.Strata, context.Model),
                },
            ];
}
