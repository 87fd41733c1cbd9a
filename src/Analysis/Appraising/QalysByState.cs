using PdSim.Analysis.Framing;
using PdSim.Analysis.Running;
using PdSim.Engine;
using PdSim.Modeling;

namespace PdSim.Analysis.Appraising;

/// <summary>Runs the base case again, with each QALY credited to the state in which it is earned.</summary>
internal sealed class QalysByState(AnalysisContext context)
{
    public long Evaluations => (long)context.Scenarios.Count * context.Replicates;

    /// <summary>Null if the perspective has no QALYs.</summary>
    /// <param name="written">The model before any override.</param>
    public static QalysByState? Of(AnalysisContext context, Model written)
    {
        if (context.Model.Perspectives[context.Perspective].All(index => context.Model.Categories[index].IsCost))
        {
            return null;
        }

        var options = context.Options with { QalysByStateOf = context.Perspective };
        var solver = new Solver(written, options);
        var categories = solver.Model.Perspectives[context.Perspective];
        return new(
            context with
            {
                Options = options,
                Solver = solver,
                Measures = new MeasureSet(solver.Model, categories, context.Bound.Clock, context.Request.Years),
            }
        );
    }

    public async Task<Dictionary<string, StateQalys>> RunAsync(StudyRunner runner, CancellationToken cancellation)
    {
        var outcomes = await context
            .MeansAsync(runner, context.Scenarios.Select(scenario => new Evaluation(scenario)), cancellation)
            .ToListAsync(cancellation);
        return context.Scenarios.Zip(outcomes).ToDictionary(run => run.First, run => Split(run.Second));
    }

    private StateQalys Split(Outcome outcome)
    {
        var states = context.Model.States.Axes[0].States;
        var totals = context.Measures.Total(outcome);
        return new StateQalys
        {
            States = states.Index().ToDictionary(state => state.Item, state => totals[state.Index]),
            Other = totals[states.Count..context.Model.Categories.Count].Sum(),
        };
    }
}
