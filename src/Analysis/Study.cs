namespace PdSim.Analysis;

/// <summary>A deterministic function of its outcomes. Resuming one is running it again.</summary>
internal interface IAnalysis
{
    Setup Setup { get; }

    /// <summary>How many evaluations it expects to need.</summary>
    long Evaluations { get; }

    Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation);
}

/// <summary>A request that has been checked against its model, and is ready to run anywhere.</summary>
internal sealed class Study
{
    private readonly IAnalysis analysis;

    private Study(StudyRequest request, Model model, IAnalysis analysis) => (Request, Model, this.analysis) = (request, model, analysis);

    public StudyRequest Request { get; }

    /// <summary>The model as written. A <see cref="Solver"/> applies the conditions' overrides to it.</summary>
    public Model Model { get; }

    public Conditions Conditions => analysis.Setup.Conditions;

    public long ExpectedEvaluations => analysis.Evaluations;

    /// <exception cref="InputException">The model or the request is wrong.</exception>
    public static Study Prepare(StudyRequest request)
    {
        var model = ModelReader.Read(request.Model);
        var setup = Setup.Of(request, model);
        return new Study(request, model, request switch
        {
            RunRequest run => new RunAnalysis(run, setup),
            PsaRequest psa => new PsaAnalysis(psa, setup),
            OneWayRequest oneWay => new OneWayAnalysis(oneWay, setup),
            SweepRequest sweep => new SweepAnalysis(sweep, setup),
            BreakEvenRequest breakEven => new BreakEvenAnalysis(breakEven, setup),
            AttributeRequest attribute => new AttributeAnalysis(attribute, setup),
            ValidateRequest validate => new ValidateAnalysis(validate, setup),
            CalibrateRequest calibrate => new CalibrateAnalysis(calibrate, setup),
            _ => throw new InputException($"there is no analysis \"{request.Analysis}\""),
        });
    }

    public Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation)
    {
        runner.Expect(ExpectedEvaluations);
        return analysis.RunAsync(runner, cancellation);
    }
}
