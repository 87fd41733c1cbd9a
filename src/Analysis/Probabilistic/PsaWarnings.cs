using PdSim.Analysis.Framing;
using PdSim.Documents;
using PdSim.Modeling.Parts;

namespace PdSim.Analysis.Probabilistic;

/// <summary>What a reader must know before relying on a PSA's intervals and probabilities.</summary>
internal static class PsaWarnings
{
    private const double NoisyShare = 0.1;

    public static IEnumerable<string> TooClose(Dictionary<string, ThresholdDecision> thresholds) =>
        from at in thresholds
        where at.Value.TooCloseToCall is not null
        select $"At a threshold of {at.Key}, the choice between "
            + $"{PlainText.List([at.Value.Best, .. at.Value.TooCloseToCall!])} is too close to call with these "
            + "draws: the lead is within Monte Carlo error. Give more --iterations.";

    public static IEnumerable<string> NotDrawn(AnalysisContext context)
    {
        var uncertain = context.Model.UncertainParameters;
        var set = uncertain
            .Where(parameter =>
                context.Options.Set.ContainsKey(parameter.Name) && context.Bound.Parameters.Of(parameter) is null
            )
            .Select(parameter => parameter.Name)
            .ToList();
        var held = uncertain
            .Where(parameter => parameter.Distribution!.IsHeld)
            .Select(parameter => parameter.Name)
            .Except(set)
            .ToList();
        string Listed(List<string> names)
        {
            var partners = names
                .SelectMany(context.Model.Correlations.PartnersOf)
                .Select(other => other.Name)
                .Except([.. set, .. held])
                .ToList();
            return $"{PlainText.List(names)}."
                + (
                    partners.Count == 0
                        ? ""
                        : $" What is correlated with them ({PlainText.List(partners, 4)}) keeps its whole spread, "
                            + "which they no longer offset, so intervals may be wider than before."
                );
        }

        if (set.Count > 0)
        {
            yield return $"A value that is set replaces its distribution, so these are not drawn: {Listed(set)}";
        }

        if (held.Count > 0)
        {
            yield return $"These members of covariances are fixed, so they are not drawn: {Listed(held)}";
        }
    }

    public static IEnumerable<string> Noise(AnalysisContext context, Dictionary<string, PsaAccumulator> accumulators)
    {
        var measures = context.Measures;
        if (!context.IsSampled)
        {
            yield break;
        }

        if (!accumulators.Values.First().KnowsNoise(measures.Cost))
        {
            yield return "The spread of these draws includes the sampling noise of individuals, "
                + "which widens intervals and raises the EVPI. Give --replicates 2 to measure it"
                + (context.Model.NeedsIndividuals is null ? ", or --method exact to be rid of it." : ".");
            yield break;
        }

        var (what, share) = (
            from accumulator in accumulators
            from measure in new[] { Columns.Cost, Columns.Qaly, "life_years" }.Take(measures.IsEconomic ? 2 : 3)
            select (
                What: $"{(accumulator.Value.Against is null ? "" : "the difference in ")}{measure} in "
                    + $"{accumulator.Key}",
                Share: accumulator.Value.NoiseShare(measures.Known(measure).Column)
            )
        ).MaxBy(found => found.Share);
        if (share > NoisyShare)
        {
            yield return $"Sampling noise is {Unit.Percent.Format(share)} of the variance of {what}, "
                + "so intervals are too wide and the EVPI too high. Simulate more people or more replicates"
                + (context.Model.NeedsIndividuals is null ? ", or give --method exact." : ".");
        }
    }
}
