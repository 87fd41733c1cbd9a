using PdSim.Modeling.Expressions;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Curves;

internal enum CurveFamily
{
    Exponential,
    Weibull,
    WeibullPh,
    Gompertz,
    Lognormal,
    Loglogistic,
    Gamma,
    Gengamma,
    Spline,
    Piecewise,
    KaplanMeier,
}

/// <summary>What a spline is the logarithm, or the probit, of.</summary>
internal enum SplineScale
{
    Hazard,
    Odds,
    Normal,
}

/// <summary>A distribution of time to an event, of one family.</summary>
/// <param name="keys">The expressions under each key: one, or a list such as a spline's knots.</param>
internal sealed class Curve(
    SourceLocation location,
    string name,
    CurveFamily family,
    OrderedDictionary<string, Expression[]> keys
) : Expression(location)
{
    public string Name => name;

    public CurveFamily Family => family;

    public IReadOnlyDictionary<string, Expression[]> Keys => keys;

    /// <summary>The length in years of the unit that its own keys use.</summary>
    public double Unit { get; init; } = 1;

    public SplineScale Scale { get; init; }

    public KaplanMeierSteps? Steps { get; init; }

    public override Expression[] Operands => [.. keys.Values.SelectMany(values => values)];

    /// <summary>Null if the key is not given.</summary>
    public Expression? this[string key] => keys.GetValueOrDefault(key)?[0];
}

/// <summary><c>survival</c>, <c>hazard</c> or <c>cumulative_hazard</c> of a curve, at a time in years.</summary>
internal sealed class CurveCall(SourceLocation location, string function, Expression curve, Expression time)
    : Expression(location)
{
    public string Function => function;

    public Expression Curve => curve;

    public Expression Time => time;

    public override Expression[] Operands => [curve, time];
}
