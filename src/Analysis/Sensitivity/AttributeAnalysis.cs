namespace PdSim.Analysis;

/// <summary>The share of a measure that would go if nobody had a trait.</summary>
internal sealed class AttributeAnalysis : IAnalysis
{
    private readonly Measure measure;
    private readonly string[] traits;

    /// <summary>No trait, each alone, then all together, unless there is only one.</summary>
    private readonly string[][] removals;

    public AttributeAnalysis(AttributeRequest request, Setup setup)
    {
        (Setup, measure, traits) = (setup, setup.Measures.Known(request.Measure ?? ""), [.. setup.Model.Traits.Select(trait => trait.Name)]);
        if (traits.Length == 0)
        {
            throw new InputException("this model has no traits, so there is nothing to attribute a measure to");
        }

        if (measure.Kind == MeasureKind.ComparisonOutcome)
        {
            throw new InputException($"\"{measure.Name}\" compares scenarios; choose a measure of one scenario");
        }

        removals = [[], .. traits.Select(trait => new[] { trait }), .. traits.Length > 1 ? [traits] : Array.Empty<string[]>()];
    }

    public Setup Setup { get; }

    public long Evaluations => (long)removals.Length * Setup.Scenarios.Count * Setup.Replicates;

    public async Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation)
    {
        var evaluations = from scenario in Setup.Scenarios from removed in removals select new Evaluation(scenario) { TraitsRemoved = removed };
        var totals = await Setup.MeansAsync(runner, evaluations, cancellation).Select(outcome => Setup.Measures.Total(outcome)[measure.Column]).ToListAsync(cancellation);
        return new AttributeResult(Setup.Header(null, []))
        {
            Measure = measure.Name,
            Scenarios = Setup.Scenarios.Zip(totals.Chunk(removals.Length).Select(Attribute)).ToDictionary(),
        };
    }

    private Attribution Attribute(double[] totals)
    {
        double? Fraction(double without) => MeasureSet.Defined(MeasureSet.Minus(totals[0], without) / totals[0]);

        return new Attribution { Total = MeasureSet.Defined(totals[0]), Fractions = traits.Zip(totals.Skip(1).Select(Fraction)).ToDictionary(), Joint = Fraction(totals[^1]) };
    }
}
