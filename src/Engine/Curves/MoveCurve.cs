using PdSim.Engine.Formulas;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using static PdSim.Engine.Formulas.Term;

namespace PdSim.Engine.Curves;

/// <summary>The curve of one move for one person, with its offset and hazard ratio.</summary>
internal sealed class MoveCurve<TPerson>
{
    private readonly GraphCompiler<TPerson> compiler;
    private readonly Move move;
    private readonly TPerson person;
    private readonly CurveFormula curve;
    private readonly Term offset;
    private readonly Term ratio;

    public MoveCurve(GraphCompiler<TPerson> compiler, Move move, TPerson person)
    {
        this.compiler = compiler;
        this.move = move;
        this.person = person;
        curve = compiler.CompileCurve(Hazard.Curve, null, person);
        offset = Checked(Hazard.Offset, 0, NodeKind.Finite, "offset", "It is a number of years.");
        ratio = Checked(
            Hazard.Ratio,
            1,
            NodeKind.NotNegative,
            "hazard ratio",
            "It may not be negative. If it is a coefficient on the log scale, write exp(...)."
        );
    }

    /// <summary>The least that its rate may be.</summary>
    public Term Floor => Checked(Hazard.AtLeast, 0, NodeKind.NotNegative, "at_least", "A rate may not be negative.");

    private CurveHazard Hazard => move.Hazard!;

    private ExpressionGraph Graph => compiler.Graph;

    /// <summary>The hazard that builds up between two readings of its clock.</summary>
    public Term Between(Term from, Term to)
    {
        var rule = compiler.Rule(NodeKind.Rise, Hazard.Curve, "", (_, _, _) =>
            Hazard.Curve.Location.Problem(
                $"the cumulative hazard of \"{Hazard.Curve.Text}\" falls, so \"{move.Name}\" would have a "
                    + "negative rate",
                "Survival cannot rise. Look at the spline's coefficients, or fit it with fewer knots."
            )
        );
        return ratio.Weigh(
            Graph.Term(
                Graph.Check(
                    NodeKind.Rise,
                    rule,
                    curve.Cumulative(to + offset).Node,
                    curve.Cumulative(from + offset).Node
                )
            )
        );
    }

    /// <summary>Its mean rate over a cycle, before any floor.</summary>
    public Term MeanRate(Term clock) => Between(clock, clock + compiler.CycleLength) / compiler.CycleLength;

    /// <summary>Its rate as a move of a cycle.</summary>
    public Term RateInCycle(Term clock) => Hazard.AtLeast is null ? MeanRate(clock) : Max(MeanRate(clock), Floor);

    /// <summary>The years from a reading of its clock until this much more hazard has built up.</summary>
    public Term YearsUntil(Term clock, Term hazard)
    {
        var reached = curve.Cumulative(clock + offset);
        var wait = Max(curve.TimeAt(reached + (hazard / ratio), clock + offset) - (clock + offset), 0);
        return If(ratio, If(reached.Is(double.PositiveInfinity), 0, wait), double.PositiveInfinity);
    }

    /// <summary>Its clock as a cycle begins.</summary>
    /// <param name="age">The person's age on the model's clock.</param>
    /// <param name="cyclesIn">Gives the cycles that they have been in their state on an axis.</param>
    public Term ClockAtStart(Term cycle, Term age, Func<int, Term> cyclesIn) =>
        Hazard.Since switch
        {
            ClockOrigin.Start => (cycle - 1) * compiler.CycleLength,
            ClockOrigin.Birth => compiler.Resolved.Model.Time.ClockAtEnd ? age - compiler.CycleLength : age,
            _ => (cyclesIn(Hazard.Axis) - 1) * compiler.CycleLength,
        };

    private Term Checked(Expression? value, double otherwise, NodeKind kind, string key, string advice) =>
        value is null
            ? Graph.Number(otherwise)
            : Graph.Term(compiler.CompileChecked(value, person, kind, $"the {key} of \"{move.Name}\"", advice));
}
