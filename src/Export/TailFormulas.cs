using PdSim.Modeling.Expressions;
using static PdSim.Export.SheetFormula;

namespace PdSim.Export;

/// <summary>
/// The cumulative hazards of the normal and gamma distributions. Far into a tail a spreadsheet's own functions round to
/// 0 or 1, yet a low hazard ratio leaves people alive there. So the tail's logarithm is worked out directly.
/// </summary>
internal static class TailFormulas
{
    // Enough for twelve digits, where each continued fraction is used.
    private const int Terms = 10;

    // Below this ln x, the lower tail is its series' first term. Above the other, x stands for infinity.
    private const double LeastLog = -30;
    private const double MostLog = 231;

    /// <summary>-ln(1 - Φ(z)), by Laplace's continued fraction past 30.</summary>
    public static SheetFormula Normal(SheetFormula z)
    {
        var fraction = z + (One / (z + (Of(2) / (z + (Of(3) / (z + (Of(4) / z)))))));
        var far = (z * z / Of(2)) + Ln(fraction * Of(Math.Sqrt(2 * Math.PI)));
        return If(Compare(z, "<", Of(30)), -Ln(Call("NORMSDIST", -z)), far);
    }

    /// <summary>The x of the gamma's tails.</summary>
    public static SheetFormula FromLog(SheetFormula logX) => Call("EXP", Call("MIN", logX, Of(MostLog)));

    /// <summary>-ln of the chance of being above x, by Legendre's continued fraction once that is small.</summary>
    public static SheetFormula GammaAbove(SheetFormula logX, SheetFormula x, SheetFormula shape)
    {
        var fraction = x + Of((2 * Terms) + 1) - shape;
        for (var term = Terms; term > 0; term--)
        {
            fraction = x + Of((2 * term) - 1) - shape - (Of(term) * (Of(term) - shape) / fraction);
        }

        var below = If(
            Compare(logX, "<", Of(LeastLog)),
            Call("EXP", (shape * logX) - Call("GAMMALN", shape + One)),
            Apply(Operation.GammaCdf, x, shape)
        );
        var isFar = Compare(x, ">", shape + (Of(4) * Call("SQRT", shape)) + Of(4));
        return If(isFar, Ln(fraction) - LogFront(logX, x, shape), -Ln(One - below));
    }

    /// <summary>-ln of the chance of being below x, by Gauss's continued fraction before that underflows.</summary>
    public static SheetFormula GammaBelow(SheetFormula logX, SheetFormula x, SheetFormula shape)
    {
        var fraction = shape + Of(Terms);
        for (var term = Terms; term > 0; term--)
        {
            var whole = shape + Of(term - 1);
            fraction =
                term % 2 == 0 ? whole + (Of(term / 2) * x / fraction) : whole - ((shape + Of(term / 2)) * x / fraction);
        }

        var front = LogFront(logX, x, shape);
        var isFar = Apply(
            Operation.Or,
            Compare(logX, "<", Of(LeastLog)),
            Apply(Operation.And, Compare(x, "<", shape), Compare(front, "<", Of(-400)))
        );
        return If(isFar, Ln(fraction) - front, -Ln(Apply(Operation.GammaCdf, x, shape)));
    }

    private static SheetFormula LogFront(SheetFormula logX, SheetFormula x, SheetFormula shape) =>
        (shape * logX) - x - Call("GAMMALN", shape);

    private static SheetFormula Ln(SheetFormula value) => Apply(Operation.Log, value, Zero);
}
