using PdSim.Engine.Formulas;
using PdSim.Modeling.Curves;
using PdSim.Modeling.Expressions;
using PdSim.Numerics.Distributions;
using static PdSim.Engine.Formulas.Term;

namespace PdSim.Engine.Curves;

/// <summary>The parametric curves, with the meanings that R's flexsurv gives their keys. Times are above 0.</summary>
internal static class CurveFamilies
{
    // Below this, a generalised gamma's tail is taken from the normal (Wilson and Hilferty), which is then within 1e-8.
    private const double NearlyLognormal = 1e-3;

    // Stands for time 0 where a hazard is worked out from the logarithm of time.
    private const double Earliest = 1e-300;
    private static readonly double LogRootTwoPi = 0.5 * Math.Log(2 * Math.PI);

    public static CurveFormula Exponential(Term rate) =>
        new(t => rate * t, _ => rate, (h, _) => If(rate, h / rate, double.PositiveInfinity));

    public static CurveFormula Weibull(Term shape, Term scale) =>
        new(
            t => Exp(shape * Log(t * (1 / scale))),
            t => shape / scale * (t / scale).Apply(Operation.Power, shape - 1),
            (h, _) => scale * Exp(Log(h) * (1 / shape))
        );

    public static CurveFormula WeibullPh(Term shape, Term scale) =>
        new(
            t => scale * Exp(shape * Log(t)),
            t => scale * shape * t.Apply(Operation.Power, shape - 1),
            (h, _) => Exp(Log(h / scale) * (1 / shape))
        );

    public static CurveFormula Gompertz(Term shape, Term rate)
    {
        Term Reached(Term h)
        {
            var fall = -shape * h / rate;
            return If(
                rate,
                If(shape, If(fall < 1, -ToHazard(fall) / shape, double.PositiveInfinity), h / rate),
                double.PositiveInfinity
            );
        }

        return new(
            t => rate.Weigh(If(shape, -OneMinusExp(-shape * t) / shape, t)),
            t => rate * Exp(shape * t),
            (h, _) => Reached(h)
        );
    }

    public static CurveFormula Lognormal(Term meanlog, Term sdlog) =>
        new(
            t => ((Log(t) - meanlog) / sdlog).Apply(Operation.NormalTail),
            t => If(t > 0, NormalHazard((Log(t) - meanlog) / sdlog) / (sdlog * t), 0),
            (h, _) => Exp(meanlog + (sdlog * h.Apply(Operation.NormalTailInverse)))
        );

    public static CurveFormula Loglogistic(Term shape, Term scale) =>
        new(
            t => LogOnePlusExp(shape * Log(t / scale)),
            t =>
                shape
                / scale
                * (t / scale).Apply(Operation.Power, shape - 1)
                / (1 + (t / scale).Apply(Operation.Power, shape)),
            (h, _) => scale * Exp(LogOdds(h) / shape)
        );

    public static CurveFormula Gamma(Term shape, Term rate)
    {
        Term Cumulative(Term t) => Log(rate * t).Apply(Operation.GammaAbove, shape);
        Term LogDensity(Term x) => ((shape - 1) * Log(x)) - x - shape.Apply(Operation.LogGamma);
        return new(
            Cumulative,
            t => rate * If(t > 0, Exp(LogDensity(rate * t) + Cumulative(t)), t.Apply(Operation.Power, shape - 1)),
            (h, _) => Exp(h.Apply(Operation.GammaAboveInverse, shape)) / rate
        );
    }

    /// <summary>The generalised gamma of Prentice (1974).</summary>
    public static CurveFormula Gengamma(Term mu, Term sigma, Term q)
    {
        var isNormal = q.Apply(Operation.Abs) < NearlyLognormal;

        // The branch that is not taken must stay cheap to work out.
        var shape = If(isNormal, 1, 1 / (q * q));
        Term Standard(Term t) => (Log(t) - mu) / sigma;
        Term LogX(Term t) => Log(shape) + (q * Standard(t));
        Term Z(Term t) => If(q, (-3 / q * OneMinusExp(-q * Standard(t) / 3)) + (q / 3), Standard(t));
        Term Cumulative(Term t) =>
            If(
                isNormal,
                Z(t).Apply(Operation.NormalTail),
                If(q > 0, LogX(t).Apply(Operation.GammaAbove, shape), LogX(t).Apply(Operation.GammaBelow, shape))
            );
        Term Hazard(Term t)
        {
            var ofGamma =
                q.Apply(Operation.Abs)
                * Exp((shape * LogX(t)) - Exp(LogX(t)) - shape.Apply(Operation.LogGamma) + Cumulative(t));
            return If(isNormal, NormalHazard(Z(t)) * Exp(q * Standard(t) / 3), ofGamma) / (sigma * t);
        }

        Term Reached(Term h)
        {
            var z = h.Apply(Operation.NormalTailInverse);
            var ofNormal = If(q, -3 / q * ToHazard(Min(-q / 3 * (z - (q / 3)), q.Graph.Number(1))), z);
            var logX = If(
                q > 0,
                h.Apply(Operation.GammaAboveInverse, shape),
                h.Apply(Operation.GammaBelowInverse, shape)
            );
            return Exp(mu + (sigma * If(isNormal, ofNormal, (logX - Log(shape)) / q)));
        }

        return new(Cumulative, t => Hazard(Max(t, Earliest)), (h, _) => Reached(h));
    }

    /// <summary>The spline of Royston and Parmar (2002).</summary>
    public static CurveFormula Spline(Term[] knots, Term[] gamma, SplineScale scale)
    {
        Term Basis(Term x, int knot, Func<Term, Term> power)
        {
            var share = (knots[^1] - knots[knot]) / (knots[^1] - knots[0]);
            return power(Max(x - knots[knot], 0))
                - (share * power(Max(x - knots[0], 0)))
                - ((1 - share) * power(Max(x - knots[^1], 0)));
        }

        Term Sum(Term first, Term x, Func<Term, Term> power) =>
            Enumerable
                .Range(1, knots.Length - 2)
                .Aggregate(first, (sum, knot) => sum + (gamma[knot + 1] * Basis(x, knot, power)));
        Term Value(Term t) => Sum(gamma[0] + (gamma[1] * Log(t)), Log(t), x => x * x * x);
        Term Hazard(Term t)
        {
            var s = Value(t);
            var steepness = scale switch
            {
                SplineScale.Hazard => Exp(s),
                SplineScale.Odds => 1 / (1 + Exp(-s)),
                _ => NormalHazard(s),
            };
            return Sum(gamma[1], Log(t), x => 3 * x * x) * steepness / t;
        }

        Term Reached(Term h, Term from)
        {
            var value = scale switch
            {
                SplineScale.Hazard => Log(h),
                SplineScale.Odds => LogOdds(h),
                _ => h.Apply(Operation.NormalTailInverse),
            };
            Term[] operands = [value, Log(from), .. knots, .. gamma];
            var call = new FunctionCall(
                given =>
                    new SurvivalSpline(given.Slice(2, knots.Length), given[(2 + knots.Length)..]).Reach(
                        given[0],
                        given[1]
                    ),
                Array.ConvertAll(operands, operand => operand.Node)
            );
            return Exp(h.Graph.Term(h.Graph.Add(call)));
        }

        return new(
            t =>
                scale switch
                {
                    SplineScale.Hazard => Exp(Value(t)),
                    SplineScale.Odds => LogOnePlusExp(Value(t)),
                    _ => Value(t).Apply(Operation.NormalTail),
                },
            t => Hazard(Max(t, Earliest)),
            Reached
        );
    }

    /// <param name="times">When each rate begins; the first is 0.</param>
    public static CurveFormula Piecewise(Term[] times, Term[] rates)
    {
        var pieces = Enumerable.Range(0, times.Length);
        Term Within(Term t, int piece) =>
            Max((piece + 1 < times.Length ? Min(t, times[piece + 1]) : t) - times[piece], 0);
        Term Cumulative(Term t) =>
            pieces.Select(piece => rates[piece] * Within(t, piece)).Aggregate((sum, part) => sum + part);
        Term Latest(Func<int, Term> hasBegun, Func<int, Term> value) =>
            pieces.Skip(1).Aggregate(value(0), (earlier, piece) => If(hasBegun(piece), value(piece), earlier));
        var reached = Array.ConvertAll(times, Cumulative);
        return new(
            Cumulative,
            t => Latest(piece => t + 1e-9 >= times[piece], piece => rates[piece]),
            (h, _) =>
                Latest(
                    piece => h > reached[piece],
                    piece =>
                        If(rates[piece], times[piece] + ((h - reached[piece]) / rates[piece]), double.PositiveInfinity)
                )
        );
    }

    private static Term NormalHazard(Term z) => Exp(z.Apply(Operation.NormalTail) - (z * z / 2) - LogRootTwoPi);

    private static Term LogOnePlusExp(Term x) => Max(x, 0) - ToHazard(-Exp(-x.Apply(Operation.Abs)));

    /// <summary>The inverse of <see cref="LogOnePlusExp"/>.</summary>
    private static Term LogOdds(Term hazard) => hazard + Log(OneMinusExp(hazard));
}
