using PdSim.Analysis.Framing;
using PdSim.Analysis.Running;
using PdSim.Engine;
using PdSim.Modeling.Parts;

namespace PdSim.Analysis.Sensitivity;

/// <summary>The share of a measure that would go if nobody had a trait.</summary>
internal sealed class AttributableFractionAnalysis : IAnalysis
{
    private readonly Measure measure;
    private readonly string[] traits;

    /// <summary>No trait, each alone, then all together, unless there is only one.</summary>
    private readonly string[][] removals;

    public AttributableFractionAnalysis(AttributeRequest request, AnalysisContext context)
    {
        Context = context;
        measure = context.Measures.Known(request.Measure ?? "");
        traits = [.. context.Model.Traits.Select(trait => trait.Name)];
        if (traits.Length == 0)
        {
            throw new InputException("this model has no traits, so there is nothing to attribute a measure to");
        }

        if (measure.Kind == MeasureKind.ComparisonOutcome)
        {
            throw new InputException($"\"{measure.Name}\" compares scenarios; choose a measure of one scenario");
        }

        removals =
        [
            [],
            .. traits.Select(trait => new[] { trait }),
            .. traits.Length > 1 ? [traits] : Array.Empty<string[]>(),
        ];
    }

    public AnalysisContext Context { get; }

    public long Evaluations => (long)removals.Length * Context.Scenarios.Count * Context.Replicates;

    public async Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation)
    {
        var evaluations =
            from scenario in Context.Scenarios
            from removed in removals
            select new Evaluation(scenario) { TraitsRemoved = removed };
        var totals = await Context
            .MeansAsync(runner, evaluations, cancellation)
            .Select(outcome => Context.Measures.Total(outcome)[measure.Column])
            .ToListAsync(cancellation);
        return new AttributeResult(Context.Header(null, []))
        {
            Measure = measure.Name,
            Scenarios = Context.Scenarios.Zip(totals.Chunk(removals.Length).Select(Attribute)).ToDictionary(),
        };
    }

    private Attribution Attribute(double[] totals)
    {
        double? Fraction(double without) => MeasureSet.Defined(MeasureSet.Minus(totals[0], without) / totals[0]);

        return new Attribution
        {
            Total = MeasureSet.Defined(totals[0]),
            Fractions = traits.Zip(totals.Skip(1).Select(Fraction)).ToDictionary(),
            Joint = Fraction(totals[^1]),
        };
    }
}
