using PdSim.Analysis.Checking;
using PdSim.Analysis.Comparing;
using PdSim.Analysis.Framing;
using PdSim.Analysis.Probabilistic;
using PdSim.Analysis.Running;
using PdSim.Analysis.Sensitivity;
using PdSim.Documents;
using PdSim.Modeling;

namespace PdSim.Analysis.Appraising;

/// <summary>Runs, as one study and by one method, every analysis that a submission needs.</summary>
internal sealed class AppraiseAnalysis : IAnalysis
{
    private readonly AppraiseRequest request;
    private readonly RunAnalysis baseCase;
    private readonly PsaAnalysis? psa;
    private readonly OneWayAnalysis? oneWay;
    private readonly List<(ModelCase Case, RunAnalysis Run)> cases;
    private readonly Secrets? secrets;
    private readonly QalysByState? byState;
    private readonly List<string> omissions = [];

    /// <param name="written">The model before any override.</param>
    public AppraiseAnalysis(AppraiseRequest request, AnalysisContext context, Model written)
    {
        this.request = request;
        Context = context;
        var variants = ModelCase.All(request.Cases, context, written);
        secrets =
            request.Redact && context.Model.Appraisal.HasSecrets
                ? new Secrets(context, variants.Select(one => one.Context.Model))
                : null;
        var run = new RunRequest(request.Model) { By = PublicStrata() };
        baseCase = new RunAnalysis(run, context);
        byState = QalysByState.Of(context, written);
        cases = variants.ConvertAll(one => (one, new RunAnalysis(run with { By = [] }, one.Context)));

        var draws = new PsaRequest(request.Model)
        {
            Iterations = request.Iterations,
            By = run.By,
            Cases = request.Cases,
        };
        psa = PsaAnalysis.HasDraws(context) ? new PsaAnalysis(draws, context, written) { WithCycles = false } : null;

        var ends = new OneWayRequest(request.Model)
        {
            Percent = request.Percent,
            Measures = [.. context.Model.Appraisal.Headline.Where(name => CanRankBy(name, context))],
        };
        var ranges = new OneWayRanges(ends, context, new VariedInputs(context));
        var unvaried = Unvaried(ranges);
        oneWay =
            ranges.Stated.Count + ranges.Derived.Count > unvaried.Count
                ? new OneWayAnalysis(ends, context, unvaried) { OnFault = RequirePublic, MustVary = secrets is null }
                : null;
    }

    public AnalysisContext Context { get; }

    public long Evaluations =>
        baseCase.Evaluations
        + (byState?.Evaluations ?? 0)
        + (psa?.Evaluations ?? 0)
        + (oneWay?.Evaluations ?? 0)
        + cases.Sum(one => one.Run.Evaluations);

    public async Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation)
    {
        // The quick parts come first, so that a fault is met before the draws are paid for.
        var run = (RunResult)await baseCase.RunAsync(runner, cancellation) with { Analysis = "run" };
        var warnings = run.Warnings.ToList();
        var solved = new List<CaseResult>();
        foreach (var (one, analysis) in cases)
        {
            var result = (RunResult)await one.NamingFaults(() => analysis.RunAsync(runner, cancellation));
            solved.Add(Briefly(one, result));
            warnings.AddRange(result.Warnings.Except(run.Warnings).Select(one.About));
        }

        var tornado = oneWay is null
            ? null
            : (OneWayResult)await oneWay.RunAsync(runner, cancellation) with
            {
                Analysis = "one-way",
            };
        var check = await Task.Run(() => ModelCheck.Run(request.Model, request.Set, cancellation), cancellation);
        var draws = psa is null ? null : (PsaResult)await psa.RunAsync(runner, cancellation) with { Analysis = "psa" };
        warnings.AddRange([.. draws?.Warnings ?? [], .. tornado?.Warnings ?? [], .. check.Warnings, .. Remarks(check)]);
        var whole = new AppraiseResult(run)
        {
            Analysis = request.Analysis,
            Warnings = OnceEach(warnings),
            BaseCase = run,
            QalysByState = byState is null ? null : await byState.RunAsync(runner, cancellation),
            Psa = draws,
            PsaBrief = psa?.Brief,
            OneWay = tornado,
            Cases = solved,
            Checks = check.Checks,
            Audit = new ModelAudit(Context, secrets).Tables(),
        };
        return secrets is null ? whole : new Redactor(secrets, Context, omissions).Apply(whole);
    }

    // Each analysis puts its own figure in a warning that all give, so those are told apart by their words alone.
    private static List<string> OnceEach(List<string> warnings) =>
        [
            .. warnings.DistinctBy(warning =>
                warning.Contains("% of people") ? warning.TrimStart([.. "0123456789."]) : warning
            ),
        ];

    private static bool CanRankBy(string measure, AnalysisContext context) =>
        context.Scenarios.Count > 1 || context.Measures.Known(measure).Kind != MeasureKind.ComparisonOutcome;

    // Totals are sums over the strata, so even their last digits would tell who is in which.
    private IReadOnlyList<string> PublicStrata()
    {
        Strata.Of(request.By, Context);
        if (secrets?.HidesStrata(request.By) != true)
        {
            return request.By;
        }

        omissions.Add("There are no subgroups, since who is in each depends on a confidential input.");
        return [];
    }

    // A parameter with no range is dropped if the model is invalid at an end, and a secret must not decide that.
    private List<string> Unvaried(OneWayRanges ranges)
    {
        if (secrets is null)
        {
            return [];
        }

        var derived = ranges.Derived.Select(interval => interval.Name).ToList();
        var companions = derived.Except(secrets.Parameters).Intersect(secrets.Companions()).ToList();
        if (companions.Count > 0)
        {
            omissions.Add(
                $"The one-way analysis leaves out {PlainText.List(companions, int.MaxValue)}, whose valid values "
                    + "may depend on a confidential input. A parameter with a range of its own is kept."
            );
        }

        return [.. companions, .. derived.Intersect(secrets.Parameters)];
    }

    private void RequirePublic(string parameter, Problem fault)
    {
        if (secrets?.IsPublic(fault) == false)
        {
            throw new InputException(
                fault with
                {
                    Details =
                    [
                        .. fault.Details,
                        $"To leave {parameter} out of the one-way analysis for this could reveal a confidential "
                            + "input. Give it a range in which the model is valid.",
                    ],
                }
            );
        }
    }

    private IEnumerable<string> Remarks(CheckResult check)
    {
        foreach (var failed in check.Checks.Where(outcome => outcome.Passed == false))
        {
            yield return $"The model fails the check \"{failed.Name}\". {failed.Detail}";
        }

        if (request.Redact && secrets is null)
        {
            yield return "Nothing is redacted, since no parameter or table of this model is confidential.";
        }
    }

    private CaseResult Briefly(ModelCase one, RunResult run)
    {
        static Amounts Totals(Amounts amounts) => amounts with { ByCycle = null };
        (double, double)[] amounts =
        [
            .. Context.Scenarios.Select(name =>
                (run.Scenarios[name].Totals["cost"] ?? 0, run.Scenarios[name].Totals["qaly"] ?? 0)
            ),
        ];
        return new CaseResult
        {
            Name = string.IsNullOrWhiteSpace(one.Written.Name) ? null : one.Written.Name,
            Values = one.Written.Values,
            Curves = one.Written.Curves.Count == 0 ? null : one.Written.Curves,
            Scenarios = run.Scenarios.ToDictionary(
                entry => entry.Key,
                entry => entry.Value with { ByCycle = null, Undiscounted = Totals(entry.Value.Undiscounted) }
            ),
            Comparison = run.Comparison.ToDictionary(
                entry => entry.Key,
                entry => entry.Value with { ByCycle = null, Undiscounted = Totals(entry.Value.Undiscounted) }
            ),
            Best = Context.Thresholds.ToDictionary(AnalysisContext.KeyOf, threshold =>
                Context.Scenarios[NetBenefits.Best(threshold, amounts)]
            ),
            Severity = run.Severity,
        };
    }
}
