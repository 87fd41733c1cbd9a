namespace PdSim.Analysis;

/// <summary>How close the reference scenario is to observed data.</summary>
internal sealed class ValidateAnalysis(ValidateRequest request, Setup setup) : IAnalysis
{
    private readonly Targets targets = new(request.Observed, setup);

    public Setup Setup => targets.Setup;

    public long Evaluations => Setup.Replicates;

    public async Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation)
    {
        var predicted = targets.Predict(await Setup.MeansAsync(runner, [new Evaluation(Setup.Reference)], cancellation).SingleAsync(cancellation));
        var rows = targets.Rows(predicted);
        return new ValidateResult(Setup.Header(null, targets.Warnings(predicted))) { Fit = Agreement.InFirstFile(rows), Fits = [.. Agreement.InEachPart(rows)], Rows = rows };
    }
}
