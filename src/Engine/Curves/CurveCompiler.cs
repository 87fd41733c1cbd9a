using PdSim.Engine.Formulas;
using PdSim.Modeling.Curves;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;
using static PdSim.Engine.Formulas.Term;

namespace PdSim.Engine.Curves;

/// <summary>
/// Compiles the keys of one curve for one person, checks their bounds, and gives the curve's formulas.
/// </summary>
internal sealed class CurveCompiler<TPerson>(
    GraphCompiler<TPerson> compiler,
    Curve curve,
    Definition? within,
    TPerson person
)
{
    // Times within this many years are the same, as in a table's keys.
    private const double Allowance = 1e-9;

    private ExpressionGraph Graph => compiler.Graph;

    public CurveFormula Compile()
    {
        var formula = curve.Steps is { } steps ? KaplanMeier(steps) : Parametric().InYears(curve.Unit);
        return curve["cure"] is { } cure
            ? formula.WithCure(Checked(cure, "cure", NodeKind.Probability, "It must lie between 0 and 1."))
            : formula;
    }

    private CurveFormula Parametric() =>
        curve.Family switch
        {
            CurveFamily.Exponential => CurveFamilies.Exponential(NotNegative("rate")),
            CurveFamily.Weibull => CurveFamilies.Weibull(Positive("shape"), Positive("scale")),
            CurveFamily.WeibullPh => CurveFamilies.WeibullPh(Positive("shape"), Positive("scale")),
            CurveFamily.Gompertz => CurveFamilies.Gompertz(Finite("shape"), NotNegative("rate")),
            CurveFamily.Lognormal => CurveFamilies.Lognormal(Finite("meanlog"), Positive("sdlog")),
            CurveFamily.Loglogistic => CurveFamilies.Loglogistic(Positive("shape"), Positive("scale")),
            CurveFamily.Gamma => CurveFamilies.Gamma(Positive("shape"), Positive("rate")),
            CurveFamily.Gengamma => CurveFamilies.Gengamma(Finite("mu"), Positive("sigma"), Finite("q")),
            CurveFamily.Spline => CurveFamilies.Spline(Rising("knots"), Each("gamma", Finite), curve.Scale),
            _ => CurveFamilies.Piecewise(TimesFromZero(), Each("rates", NotNegative)),
        };

    private CurveFormula KaplanMeier(KaplanMeierSteps steps)
    {
        Term LookUp(TableColumn column, Term key) =>
            Graph.Term(Graph.Add(new TableLookup(column, column.Table.Parts[""], [key.Node], [])));
        var until = (curve["until"] is null ? Graph.Number(steps.LastTime) : NotNegative("until")) * curve.Unit;
        var atUntil = LookUp(steps.Hazards, until);
        var tail = curve["then"] is { } then ? compiler.CompileCurve(then, within, person) : null;
        Term Past(Term t) =>
            Fault(
                t > until + Allowance,
                t,
                "is read past its end, at {0} years",
                "Name the curve that follows it with then, or shorten the horizon."
            );
        Term Cumulative(Term t) =>
            If(
                t > until + Allowance,
                tail is null ? Past(t) : atUntil + (tail.Cumulative(t) - tail.Cumulative(until)),
                If(t < 0, 0, LookUp(steps.Hazards, t))
            );
        Term Hazard(Term t) =>
            If(
                t <= until + Allowance,
                Fault(
                    t <= until + Allowance,
                    t,
                    "has no hazard at {0} years, since it falls in steps",
                    "Give the move the curve itself, or use cumulative_hazard."
                ),
                tail?.Hazard(t) ?? Past(t)
            );
        Term Reached(Term h, Term from) =>
            If(
                h <= atUntil,
                LookUp(steps.Times, h - Allowance),
                tail?.TimeAt(Max(h - atUntil, 0) + tail.Cumulative(until), Max(from, until))
                    ?? Graph.Number(double.PositiveInfinity)
            );
        return new(Cumulative, Hazard, Reached);
    }

    /// <summary>0, or a fault where a condition holds.</summary>
    /// <param name="message">It follows the curve's name, and may show the value.</param>
    private Term Fault(Term holds, Term value, string message, string advice)
    {
        var rule = Graph.AddRule(
            (_, valueOf, _) =>
                curve.Location.Problem(
                    $"the curve \"{curve.Name}\" "
                        + message.Replace("{0}", FaultReport.Number(Graph.ValueOf(value.Node) ?? valueOf(value.Node))),
                    advice
                )
        );
        return Graph.Term(Graph.Check(NodeKind.Never, rule, holds.Node));
    }

    private Term Checked(Expression value, string key, NodeKind kind, string advice) =>
        Bounded(Graph.Term(compiler.Compile(value, within, person)), value, key, kind, advice);

    private Term Bounded(Term term, Expression written, string what, NodeKind kind, string advice) =>
        Graph.Term(compiler.Check(term.Node, written, kind, $"{what} in the curve \"{curve.Name}\"", advice));

    private Term Finite(Expression value, string key) => Checked(value, key, NodeKind.Finite, "It must be a number.");

    private Term NotNegative(Expression value, string key) =>
        Bounded(
            Finite(value, key),
            value,
            key,
            NodeKind.NotNegative,
            "It may not be negative. If it was fitted on the log scale, write exp(...)."
        );

    private Term Finite(string key) => Finite(curve[key]!, key);

    private Term NotNegative(string key) => NotNegative(curve[key]!, key);

    private Term Positive(string key) =>
        Checked(
            curve[key]!,
            key,
            NodeKind.Positive,
            "It must be above 0. If it was fitted on the log scale, write exp(...)."
        );

    private Term[] Each(string key, Func<Expression, string, Term> compile) =>
        Array.ConvertAll(curve.Keys[key], value => compile(value, $"one of the {key}"));

    private Term[] Rising(string key)
    {
        var values = Each(key, Finite);
        for (var i = 1; i < values.Length; i++)
        {
            values[i] += Fault(
                values[i] <= values[i - 1],
                values[i],
                $"has {key} that do not rise, at {{0}}",
                "List them in rising order, with none repeated."
            );
        }

        return values;
    }

    private Term[] TimesFromZero()
    {
        var times = Rising("times");
        times[0] += Fault(
            times[0].Truth,
            times[0],
            "has times that start at {0}",
            "Each time is when a rate begins, so the first is 0."
        );
        return times;
    }
}
