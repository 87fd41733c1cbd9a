namespace PdSim.Numerics.Distributions;

/// <summary>The natural cubic spline of Royston and Parmar (2002), as a function of log time.</summary>
/// <param name="knots">In rising order, the two ends included.</param>
/// <param name="gamma">A coefficient for each knot.</param>
internal readonly ref struct SurvivalSpline(ReadOnlySpan<double> knots, ReadOnlySpan<double> gamma)
{
    private const int PiecesBetweenKnots = 4;
    private readonly ReadOnlySpan<double> knots = knots;
    private readonly ReadOnlySpan<double> gamma = gamma;

    public double At(double x)
    {
        var sum = gamma[0] + (gamma[1] * x);
        for (var j = 1; j < knots.Length - 1; j++)
        {
            var share = ShareOfFirst(j);
            sum +=
                gamma[j + 1]
                * (Cube(x - knots[j]) - (share * Cube(x - knots[0])) - ((1 - share) * Cube(x - knots[^1])));
        }

        return sum;
    }

    public double SlopeAt(double x)
    {
        var sum = gamma[1];
        for (var j = 1; j < knots.Length - 1; j++)
        {
            var share = ShareOfFirst(j);
            sum +=
                3
                * gamma[j + 1]
                * (Square(x - knots[j]) - (share * Square(x - knots[0])) - ((1 - share) * Square(x - knots[^1])));
        }

        return sum;
    }

    /// <summary>
    /// The first x past <paramref name="from"/> at which it reaches a value; infinite if it never does.
    /// </summary>
    public double Reach(double value, double from)
    {
        if (from < knots[0] && gamma[1] > 0 && At(knots[0]) >= value)
        {
            return (value - gamma[0]) / gamma[1];
        }

        var low = Math.Max(from, knots[0]);
        for (var piece = 0; piece < (knots.Length - 1) * PiecesBetweenKnots; piece++)
        {
            var (knot, part) = Math.DivRem(piece, PiecesBetweenKnots);
            var high = double.Lerp(knots[knot], knots[knot + 1], (part + 1.0) / PiecesBetweenKnots);
            if (high > low && At(high) >= value)
            {
                return Solve(value, low, high);
            }
            low = Math.Max(low, high);
        }

        // It is a straight line past the last knot.
        var slope = SlopeAt(knots[^1]);
        return slope > 0 ? knots[^1] + ((value - At(knots[^1])) / slope) : double.PositiveInfinity;
    }

    private static double Square(double x) => x > 0 ? x * x : 0;

    private static double Cube(double x) => x > 0 ? x * x * x : 0;

    private double ShareOfFirst(int knot) => (knots[^1] - knots[knot]) / (knots[^1] - knots[0]);

    // Newton's method, which falls back on halving when it would leave the bracket.
    private double Solve(double value, double low, double high)
    {
        var x = (low + high) / 2;
        for (var step = 0; step < 100; step++)
        {
            var excess = At(x) - value;
            if (excess < 0)
            {
                low = x;
            }
            else
            {
                high = x;
            }
            var next = x - (excess / SlopeAt(x));
            next = next >= low && next <= high ? next : (low + high) / 2;
            if (Math.Abs(next - x) < 1e-13)
            {
                return next;
            }
            x = next;
        }

        return x;
    }
}
