using PdSim.Analysis.Framing;
using PdSim.Engine;
using PdSim.Modeling.Parts;

namespace PdSim.Analysis.Comparing;

/// <summary>
/// The sampling noise in the cost and QALYs of a run, or of one run less another, from their sub-samples.
/// </summary>
internal sealed class SamplingNoise
{
    private readonly (SubSample[] Parts, double Sign)[] runs;

    // Each sub-sample's totals, less its share by size of the whole run's.
    private readonly double[] costs;
    private readonly double[] qalys;

    private SamplingNoise((SubSample[] Parts, double Sign)[] runs)
    {
        this.runs = runs;
        costs = Residuals(part => part.Cost);
        qalys = Residuals(part => part.Qaly);
    }

    public double CostVariance => Variance(1, 0);

    public double QalyVariance => Variance(0, 1);

    /// <summary>Null if the engine keeps no sub-samples, or there are too few people to have two.</summary>
    public static SamplingNoise? Of(Outcome run, Outcome? against = null)
    {
        (SubSample[] Parts, double Sign)[] runs =
        [
            (SubSamples.Read(run.Parts), 1),
            .. against is null ? [] : new[] { (SubSamples.Read(against.Parts), -1.0) },
        ];
        if (runs.Any(one => one.Parts.Count(part => part.People > 0) < 2))
        {
            return null;
        }

        int[] used =
        [
            .. Enumerable.Range(0, SubSamples.Count).Where(index => runs.Any(one => one.Parts[index].People > 0)),
        ];
        return new SamplingNoise(
            Array.ConvertAll(runs, one => (Array.ConvertAll(used, index => one.Parts[index]), one.Sign))
        );
    }

    public double NetBenefitVariance(double threshold) => Variance(-1, threshold);

    /// <summary>
    /// The standard errors of cost and QALYs, over any that replicates give, which rest on fewer samples.
    /// </summary>
    public static Dictionary<string, double?>? Combine(
        Dictionary<string, double?>? ofReplicates,
        Outcome run,
        Outcome? against = null
    ) =>
        Of(run, against) is not { } noise
            ? ofReplicates
            : new(ofReplicates ?? [])
            {
                [Columns.Cost] = MeasureSet.Defined(Math.Sqrt(noise.CostVariance)),
                [Columns.Qaly] = MeasureSet.Defined(Math.Sqrt(noise.QalyVariance)),
            };

    /// <param name="simulated">How many people were simulated in all.</param>
    public NetBenefitNoise Describe(IReadOnlyList<double> thresholds, double simulated)
    {
        double Running(SubSample[] parts, int count)
        {
            var first = parts.Take(count).ToList();
            var share = first.Sum(part => part.People) / parts.Sum(part => part.People);
            return share > 0 ? first.Sum(part => (thresholds[0] * part.Qaly) - part.Cost) / share : 0;
        }

        var counts = Enumerable.Range(1, costs.Length).ToList();
        var own = runs[0].Parts;
        return new NetBenefitNoise
        {
            StandardErrors = thresholds.ToDictionary(AnalysisContext.KeyOf, threshold =>
                Math.Sqrt(NetBenefitVariance(threshold))
            ),
            People = counts.ConvertAll(count =>
                Math.Round(simulated * own.Take(count).Sum(part => part.People) / own.Sum(part => part.People))
            ),
            Running = counts.ConvertAll(count => runs.Sum(run => run.Sign * Running(run.Parts, count))),
        };
    }

    private double[] Residuals(Func<SubSample, double> figure)
    {
        var residuals = new double[runs[0].Parts.Length];
        var largest = 0.0;
        foreach (var (parts, sign) in runs)
        {
            var mean = parts.Sum(figure) / parts.Sum(part => part.People);
            for (var i = 0; i < parts.Length; i++)
            {
                residuals[i] += sign * (figure(parts[i]) - (parts[i].People * mean));
                largest = Math.Max(largest, Math.Abs(figure(parts[i])));
            }
        }

        // Where nothing is left to chance, what remains is rounding.
        return Array.ConvertAll(residuals, residual =>
            MeasureSet.Minus(largest + residual, largest) == 0 ? 0 : residual
        );
    }

    private double Variance(double ofCost, double ofQaly) =>
        costs.Zip(qalys, (cost, qaly) => (ofCost * cost) + (ofQaly * qaly)).Sum(residual => residual * residual)
        * costs.Length
        / (costs.Length - 1);
}
