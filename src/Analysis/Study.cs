using PdSim.Analysis.Appraising;
using PdSim.Analysis.Comparing;
using PdSim.Analysis.Fitting;
using PdSim.Analysis.Framing;
using PdSim.Analysis.Probabilistic;
using PdSim.Analysis.Running;
using PdSim.Analysis.Sensitivity;
using PdSim.Engine;
using PdSim.Modeling;
using PdSim.Modeling.Reading;

namespace PdSim.Analysis;

/// <summary>A deterministic function of its outcomes. Resuming one is running it again.</summary>
internal interface IAnalysis
{
    AnalysisContext Context { get; }

    /// <summary>How many evaluations it expects to need.</summary>
    long Evaluations { get; }

    Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation);
}

/// <summary>A request that has been checked against its model, and is ready to run anywhere.</summary>
internal sealed class Study
{
    private readonly IAnalysis analysis;

    private Study(StudyRequest request, Model model, IAnalysis analysis)
    {
        Request = request;
        Model = model;
        this.analysis = analysis;
    }

    public StudyRequest Request { get; }

    /// <summary>
    /// The model as written. A <see cref="Solver"/> applies the overrides in <see cref="Options"/> to it.
    /// </summary>
    public Model Model { get; }

    public RunOptions Options => analysis.Context.Options;

    /// <summary>Whether an evaluation is worth dividing among shards. Otherwise one worker solves it whole.</summary>
    public bool NeedsShards => analysis.Context.NeedsShards;

    public long ExpectedEvaluations => analysis.Evaluations;

    /// <exception cref="InputException">The model or the request is wrong.</exception>
    public static Study Prepare(StudyRequest request)
    {
        var model = ModelReader.Read(request.Model);
        var context = AnalysisContext.Of(request, model);
        return new Study(
            request,
            model,
            request switch
            {
                RunRequest run => new RunAnalysis(run, context),
                PsaRequest psa => new PsaAnalysis(psa, context, model),
                OneWayRequest oneWay => new OneWayAnalysis(oneWay, context),
                SweepRequest sweep => new SweepAnalysis(sweep, context, model),
                BreakEvenRequest breakEven => new BreakEvenAnalysis(breakEven, context),
                AttributeRequest attribute => new AttributableFractionAnalysis(attribute, context),
                ValidateRequest validate => new ValidateAnalysis(validate, context),
                CalibrateRequest { Posterior: true } calibrate => new PosteriorAnalysis(calibrate, context),
                CalibrateRequest calibrate => new CalibrateAnalysis(calibrate, context),
                AppraiseRequest appraise => new AppraiseAnalysis(appraise, context, model),
                _ => throw new InputException($"there is no analysis \"{request.Analysis}\""),
            }
        );
    }

    public Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation)
    {
        runner.Expect(ExpectedEvaluations);
        return analysis.RunAsync(runner, cancellation);
    }
}
