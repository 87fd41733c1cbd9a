using PdSim.Engine.Formulas;
using static PdSim.Engine.Formulas.Term;

namespace PdSim.Engine.Curves;

/// <summary>One curve as formulas in a graph.</summary>
/// <param name="Cumulative">The cumulative hazard at a time.</param>
/// <param name="TimeAt">
/// The time at which the cumulative hazard reaches a value, searching from a second time; infinite if it never does.
/// </param>
internal sealed record CurveFormula(Func<Term, Term> Cumulative, Func<Term, Term> Hazard, Func<Term, Term, Term> TimeAt)
{
    public static CurveFormula If(Term condition, CurveFormula then, CurveFormula otherwise) =>
        new(
            time => Term.If(condition, then.Cumulative(time), otherwise.Cumulative(time)),
            time => Term.If(condition, then.Hazard(time), otherwise.Hazard(time)),
            (hazard, from) => Term.If(condition, then.TimeAt(hazard, from), otherwise.TimeAt(hazard, from))
        );

    /// <summary>
    /// This curve, whose own times are in another unit, for times in years. Nothing happens before time 0.
    /// </summary>
    public CurveFormula InYears(double unit) =>
        new(
            years => Term.If(years > 0, Cumulative(years / unit), 0),
            years => Term.If(years < 0, 0, Hazard(years / unit) / unit),
            (hazard, from) => TimeAt(hazard, Max(from, 0) / unit) * unit
        );

    /// <summary>cure + (1 - cure) × S.</summary>
    public CurveFormula WithCure(Term cure)
    {
        Term Cured(Term time)
        {
            var own = Cumulative(time);
            var mixed = Term.If(
                own < 1,
                ToHazard((1 - cure) * OneMinusExp(own)),
                -Log(cure + ((1 - cure) * Exp(-own)))
            );
            return Term.If(cure, mixed, own);
        }

        Term Reached(Term hazard, Term from)
        {
            var failed = OneMinusExp(hazard) / (1 - cure);
            var own = Term.If(cure, ToHazard(Min(failed, failed.Graph.Number(1))), hazard);
            return Term.If(cure.Truth & (failed >= 1), double.PositiveInfinity, TimeAt(own, from));
        }

        return new(
            Cured,
            time => Hazard(time) * Term.If(cure, (1 - cure) * Exp(Cured(time) - Cumulative(time)), 1),
            Reached
        );
    }
}
