using PdSim.Numerics;
using PdSim.Numerics.Distributions;
using static PdSim.Statistics.Survival.ParameterLink;

namespace PdSim.Statistics.Survival;

internal sealed record FamilyKey(string Name, ParameterLink Link);

/// <summary>A parametric family, with the keys and the location parameter that R's flexsurv gives it.</summary>
/// <param name="Keys">The location parameter first.</param>
/// <param name="Define">Takes the other keys on the scale of their links, and a spline's knots.</param>
internal sealed record SurvivalFamily(
    string Name,
    IReadOnlyList<FamilyKey> Keys,
    Func<double[], double[], TimeDistribution> Define
)
{
    public static FamilyKey CureKey { get; } = new("cure", Logit);

    public static SurvivalFamily Exponential { get; } = new("exponential", [new("rate", Log)], (_, _) => OfGompertz(0));

    public static SurvivalFamily Weibull { get; } =
        new("weibull", [new("scale", Log), new("shape", Log)], (keys, _) => OfWeibull(keys[0]));

    public static SurvivalFamily Gompertz { get; } =
        new("gompertz", [new("rate", Log), new("shape", Identity)], (keys, _) => OfGompertz(keys[0]));

    public static SurvivalFamily Lognormal { get; } =
        new("lognormal", [new("meanlog", Identity), new("sdlog", Log)], (keys, _) => OfLognormal(keys[0]));

    public static SurvivalFamily Loglogistic { get; } =
        new("loglogistic", [new("scale", Log), new("shape", Log)], (keys, _) => OfLoglogistic(keys[0]));

    public static SurvivalFamily Gamma { get; } =
        new("gamma", [new("rate", Log), new("shape", Log)], (keys, _) => OfGamma(Math.Exp(keys[0])));

    public static SurvivalFamily Gengamma { get; } =
        new("gengamma", [new("mu", Identity), new("sigma", Log), new("q", Identity)], (keys, _) =>
            OfGengamma(keys[0], new(keys[1]))
        );

    public static IReadOnlyList<SurvivalFamily> All { get; } =
    [Exponential, Weibull, Gompertz, Lognormal, Loglogistic, Gamma, Gengamma, Spline(1), Spline(2), Spline(3)];

    public bool IsSpline { get; private init; }

    public static SurvivalFamily Named(string name) =>
        All.FirstOrDefault(family => family.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(
            $"--families has \"{name}\", which is not one of {string.Join(", ", All.Select(family => family.Name))}"
        );

    /// <param name="others">The keys after the location, and last the log odds of cure if there is one.</param>
    /// <param name="knots">A spline's.</param>
    public TimeDistribution With(double[] others, double[] knots) =>
        others.Length == Keys.Count ? Define(others[..^1], knots).WithCure(others[^1]) : Define(others, knots);

    private static SurvivalFamily Spline(int innerKnots) =>
        new(
            $"spline-{innerKnots}",
            [.. Enumerable.Range(0, innerKnots + 2).Select(index => new FamilyKey($"gamma{index}", Identity))],
            (keys, knots) => OfSpline([0, .. keys], knots)
        )
        {
            IsSpline = true,
        };

    private static TimeDistribution OfGompertz(double shape)
    {
        double Cumulative(double logRate, double time, double _) =>
            Math.Exp(logRate) * (shape == 0 ? time : -Elementary.OneMinusExp(-shape * time) / shape);
        return new(Cumulative, (logRate, time, x) => logRate + (shape * time) - Cumulative(logRate, time, x));
    }

    private static TimeDistribution OfWeibull(double logShape) => OfLogTime(-logShape, Math.Exp, w => w - Math.Exp(w));

    private static TimeDistribution OfLognormal(double logSd)
    {
        var logRootTwoPi = 0.5 * Math.Log(2 * Math.PI);
        return OfLogTime(logSd, Tails.Normal, w => -logRootTwoPi - (w * w / 2));
    }

    private static TimeDistribution OfLoglogistic(double logShape) =>
        OfLogTime(-logShape, TimeDistribution.LogOnePlusExp, w => w - (2 * TimeDistribution.LogOnePlusExp(w)));

    private static TimeDistribution OfGengamma(double logSigma, GeneralisedGamma standard) =>
        OfLogTime(logSigma, standard.CumulativeHazard, standard.LogDensity);

    // The gamma is the generalised gamma with sigma = q, whose formulas stay quick and exact for a huge shape.
    private static TimeDistribution OfGamma(double shape)
    {
        var logShape = Math.Log(shape);
        var (cumulative, logDensity) = OfGengamma(-logShape / 2, new(1 / Math.Sqrt(shape)));
        return new(
            (logRate, time, x) => cumulative(logShape - logRate, time, x),
            (logRate, time, x) => logDensity(logShape - logRate, time, x)
        );
    }

    // A family in which (ln t - location) / spread has a standard distribution.
    private static TimeDistribution OfLogTime(
        double logSpread,
        Func<double, double> cumulativeHazard,
        Func<double, double> logDensity
    )
    {
        var precision = Math.Exp(-logSpread);
        return new(
            (location, _, x) => cumulativeHazard((x - location) * precision),
            (location, _, x) => logDensity((x - location) * precision) - logSpread - x
        );
    }

    private static TimeDistribution OfSpline(double[] gamma, double[] knots) =>
        new(
            (location, _, x) => Math.Exp(location + new SurvivalSpline(knots, gamma).At(x)),
            (location, _, x) =>
            {
                var spline = new SurvivalSpline(knots, gamma);
                var logCumulative = location + spline.At(x);
                return Math.Log(spline.SlopeAt(x)) - x + logCumulative - Math.Exp(logCumulative);
            }
        );
}
