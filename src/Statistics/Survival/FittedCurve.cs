using MathNet.Numerics.Integration;

namespace PdSim.Statistics.Survival;

/// <summary>A fit's curve for one arm, with the covariates at their means.</summary>
internal sealed class FittedCurve
{
    // A median further than e^60 horizons away is taken never to come.
    private const double LogReach = 60;

    private readonly TimeDistribution distribution;
    private readonly double location;

    public FittedCurve(
        SurvivalFamily family,
        CurveFit fit,
        string arm,
        IReadOnlyDictionary<string, CovariateProduct> coefficients,
        IReadOnlyDictionary<string, double> means
    )
    {
        double Linked(string key) => fit.Parameters[key].Linked;
        var others = family.Keys.Skip(1).Append(SurvivalFamily.CureKey).Select(key => key.Name);
        distribution = family.With([.. others.Where(fit.Parameters.ContainsKey).Select(Linked)], [.. fit.Knots]);
        location =
            Linked(family.Keys[0].Name)
            + coefficients
                .Where(term => term.Value.AppliesTo(arm))
                .Sum(term =>
                    term.Value.Covariates.Aggregate(Linked(term.Key), (product, name) => product * means[name])
                );
    }

    public static FittedCurve Of(SurvivalResult result, string arm, string family) =>
        new(
            SurvivalFamily.Named(family),
            result.Fits[result.GroupOf(arm)][family],
            arm,
            result.Coefficients,
            result.Means
        );

    public double Survival(double time) => time > 0 ? Math.Exp(-CumulativeHazard(time)) : 1;

    public double Hazard(double time) =>
        Math.Exp(distribution.LogDensity(location, time, Math.Log(time)) + CumulativeHazard(time));

    public CurveSummary Summarise(double horizon, IEnumerable<double> landmarks) =>
        new(
            Median(horizon),
            Interval.Finite(RestrictedMean(horizon)),
            [.. landmarks.Select(time => Interval.Finite(Survival(time)))]
        );

    private double CumulativeHazard(double time) => distribution.CumulativeHazard(location, time, Math.Log(time));

    private double? Median(double horizon)
    {
        var low = Math.Log(horizon) - LogReach;
        var high = Math.Log(horizon) + LogReach;
        if (Survival(Math.Exp(high)) > 0.5)
        {
            return null;
        }

        while (high - low > 1e-12)
        {
            var middle = (low + high) / 2;
            (low, high) = Survival(Math.Exp(middle)) > 0.5 ? (middle, high) : (low, middle);
        }

        return Interval.Finite(Math.Exp(high));
    }

    // The pieces shrink towards 0, so the sum is right however early the curve falls.
    private double RestrictedMean(double horizon) =>
        Enumerable
            .Range(0, 120)
            .Select(piece => horizon * Math.Pow(0.8, piece))
            .Sum(end => GaussLegendreRule.Integrate(Survival, 0.8 * end, end, 8));
}
