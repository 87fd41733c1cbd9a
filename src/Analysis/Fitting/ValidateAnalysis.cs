using PdSim.Analysis.Framing;
using PdSim.Analysis.Running;
using PdSim.Engine;

namespace PdSim.Analysis.Fitting;

/// <summary>How close the reference scenario is to observed data.</summary>
internal sealed class ValidateAnalysis(ValidateRequest request, AnalysisContext context) : IAnalysis
{
    private readonly Targets targets = new(request.Observed, context);

    public AnalysisContext Context => targets.Context;

    public long Evaluations => Context.Replicates;

    public async Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation)
    {
        var predicted = targets.Predict(
            await Context
                .MeansAsync(runner, [new Evaluation(Context.Reference)], cancellation)
                .SingleAsync(cancellation)
        );
        var rows = targets.Rows(predicted);
        return new ValidateResult(Context.Header(null, targets.Warnings(predicted)))
        {
            Fit = GoodnessOfFit.InFirstFile(rows),
            Fits = [.. GoodnessOfFit.InEachPart(rows)],
            Rows = rows,
        };
    }
}
