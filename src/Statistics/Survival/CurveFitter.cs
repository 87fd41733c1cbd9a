using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using PdSim.Documents;
using PdSim.Numerics.Optimisation;
using PdSim.Statistics.Inference;

namespace PdSim.Statistics.Survival;

/// <summary>Fits families to one group of people by maximum likelihood.</summary>
internal sealed class CurveFitter
{
    private readonly SurvivalSample sample;
    private readonly SurvivalSample? thinned;
    private readonly double[] logEventTimes;
    private readonly int people;
    private readonly int columns;
    private readonly double level;
    private readonly CancellationToken cancellation;
    private readonly Dictionary<string, Ascent> withoutCure = [];

    /// <param name="subjects">In order of time.</param>
    public CurveFitter(Subject[] subjects, Covariates covariates, double level, CancellationToken cancellation)
    {
        sample = SurvivalSample.Of(subjects, covariates);
        thinned = sample.Thinned();
        logEventTimes = [.. subjects.Where(subject => subject.HasEvent).Select(subject => Math.Log(subject.Time))];
        people = subjects.Length;
        columns = covariates.Matrix.Columns;
        this.level = level;
        this.cancellation = cancellation;
    }

    public CurveFit Fit(SurvivalFamily family, bool cure)
    {
        if (logEventTimes.Length == 0)
        {
            return CurveFit.Failed("there are no events");
        }

        // With fewer times than this, a spline can climb in steps and its likelihood has no bound.
        if (family.IsSpline && logEventTimes.Distinct().Take(family.Keys.Count).Count() < family.Keys.Count)
        {
            return CurveFit.Failed("there are fewer distinct event times than knots");
        }

        if (KnotsOf(family) is not { } knots)
        {
            return CurveFit.Failed("so many event times are tied that two knots coincide");
        }

        List<FamilyKey> keys =
        [
            family.Keys[0],
            .. sample.Covariates.Products.Keys.Select(name => new FamilyKey(name, ParameterLink.Identity)),
            .. family.Keys.Skip(1),
            .. cure ? [SurvivalFamily.CureKey] : Array.Empty<FamilyKey>(),
        ];
        var found = cure ? WithCure(family) : WithoutCure(family);
        return found.Covariance is not null ? Describe(family, knots, keys, found)
            : cure && found.Point[^1] < -7 ? CurveFit.Failed("the likelihood is highest with nobody cured")
            : found.Undetermined is { } index ? CurveFit.Failed($"the data do not determine \"{keys[index].Name}\"")
            : CurveFit.Failed(
                $"no maximum of the likelihood was found, with {PlainText.Count(sample.Events, "event")}"
            );
    }

    private static double Natural(ParameterLink link, double linked) =>
        link switch
        {
            ParameterLink.Log => Math.Exp(linked),
            ParameterLink.Logit => SpecialFunctions.Logistic(linked),
            _ => linked,
        };

    private double[]? KnotsOf(SurvivalFamily family) =>
        family.IsSpline ? SplineKnots.Place(logEventTimes, family.Keys.Count) : [];

    // From the scale of the search to that of the family's keys, so that days are searched just as years are.
    private Matrix<double> Scaling(SurvivalFamily family, int size)
    {
        var scaling = Matrix<double>.Build.DenseIdentity(size);
        if (family.IsSpline)
        {
            scaling.SetSubMatrix(0, 0, SplineKnots.FromOrthonormal(KnotsOf(family)!));
        }
        else if (family == SurvivalFamily.Gompertz)
        {
            scaling[1, 1] = 1 / sample.MeanEventTime;
        }

        return scaling;
    }

    private Ascent WithoutCure(SurvivalFamily family) =>
        withoutCure.TryGetValue(family.Name, out var found)
            ? found
            : withoutCure[family.Name] = Search(family, [.. Starts(family)]);

    private Ascent WithCure(SurvivalFamily family)
    {
        var plain = WithoutCure(family);

        // If many are cured, the others' times are about those of the events alone.
        var ofEvents = ExponentialStart(family, Math.Log(sample.MeanEventTime));
        var found = Search(
            family,
            [
                [.. ofEvents, 0],
                [.. ofEvents, -1.5],
                [.. plain.Point, -2.5],
            ]
        );
        return plain.Covariance is not null && plain.Value > found.Value + 1e-6
            ? new([.. plain.Point, double.NegativeInfinity], plain.Value, null)
            : found;
    }

    private IEnumerable<double[]> Starts(SurvivalFamily family)
    {
        if (family == SurvivalFamily.Gengamma)
        {
            // Its likelihood can have two peaks, so the search starts from the families that it holds, and beyond.
            if (WithoutCure(SurvivalFamily.Weibull) is { Covariance: not null, Point: var weibull })
            {
                yield return [.. weibull[..^1], -weibull[^1], 1];
            }

            if (WithoutCure(SurvivalFamily.Lognormal) is { Covariance: not null, Point: var lognormal })
            {
                yield return [.. lognormal, 0];
                yield return [.. lognormal, -1];
                yield break;
            }
        }

        yield return ExponentialStart(family, Math.Log(sample.TimeAtRisk / sample.Events));
    }

    // The member of the family that is, or is like, the exponential with this mean.
    private double[] ExponentialStart(SurvivalFamily family, double logMean)
    {
        var keys = Vector<double>.Build.Dense(family.Keys.Count);
        keys[0] = family.IsSpline || family.Keys[0].Name == "rate" ? -logMean : logMean;
        if (family.IsSpline)
        {
            keys[1] = 1;
        }

        var scaled = Scaling(family, keys.Count).Solve(keys);
        return [scaled[0], .. new double[columns - 1], .. scaled.Skip(1)];
    }

    private Ascent Search(SurvivalFamily family, List<double[]> starts)
    {
        var knots = KnotsOf(family)!;
        var scaling = Scaling(family, starts[0].Length - columns + 1);
        (TimeDistribution, double) Define(double[] others)
        {
            var keys = (scaling * Vector<double>.Build.Dense([0, .. others])).ToArray();
            return (family.With(keys[1..], knots), keys[0]);
        }

        Ascent Best(SurvivalSample of, IEnumerable<double[]> from) =>
            from.Select(new CurveLikelihood(of, Define, cancellation).Maximise)
                .MaxBy(found => (found.Covariance is not null, found.Value))!;

        if (thinned is null)
        {
            return Best(sample, starts);
        }

        var rough = Best(thinned, starts);
        return rough.Covariance is not null && Best(sample, [rough.Point]) is var exact && double.IsFinite(exact.Value)
            ? exact
            : Best(sample, starts.Take(1));
    }

    private CurveFit Describe(SurvivalFamily family, double[] knots, List<FamilyKey> keys, Ascent found)
    {
        var others = keys.Count - columns;
        var scaling = Scaling(family, others + 1);
        var change = Matrix<double>.Build.Dense(keys.Count, keys.Count);
        change.SetSubMatrix(0, 0, sample.Covariates.ToOriginal);
        for (var column = 0; column < others; column++)
        {
            change[0, columns + column] = scaling[0, column + 1];
            change.SetColumn(columns + column, columns, others, scaling.Column(column + 1, 1, others));
        }

        var linked = change * Vector<double>.Build.Dense(found.Point);
        var covariance = change * found.Covariance! * change.Transpose();
        if (!double.IsFinite(covariance.Trace()))
        {
            return CurveFit.Failed("the times or terms are too large or too small to work with");
        }

        // As flexsurv lists them: a shape first, and the coefficients last.
        var order = Enumerable
            .Range(0, keys.Count)
            .OrderBy(index =>
                index > 0 && index < columns ? 2
                : keys[index].Name == "shape" ? 0
                : 1
            )
            .ToList();
        return new(true)
        {
            LogLikelihood = found.Value,
            Aic = (2 * keys.Count) - (2 * found.Value),
            Bic = (Math.Log(people) * keys.Count) - (2 * found.Value),
            Knots = knots,
            HasNegativeHazard =
                family.IsSpline
                && SplineKnots.FallsSomewhere(knots, [0, .. linked.Skip(columns).Take(knots.Length - 1)]),
            Parameters = order.ToDictionary(
                index => keys[index].Name,
                index => Parameter(keys[index].Link, linked[index], Math.Sqrt(covariance[index, index]))
            ),
            Covariance =
            [
                .. order.Select(row =>
                    order.ConvertAll(column => covariance[Math.Max(row, column), Math.Min(row, column)])
                ),
            ],
        };
    }

    private FittedParameter Parameter(ParameterLink link, double linked, double se)
    {
        var (estimate, low, high) = ConfidenceLimits.Wald(linked, se, level).Map(value => Natural(link, value));
        var slope = link switch
        {
            ParameterLink.Log => estimate,
            ParameterLink.Logit => estimate * (1 - estimate),
            _ => 1,
        };
        return new(estimate, Interval.Finite(se * slope), low, high, link, linked);
    }
}
